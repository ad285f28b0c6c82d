// The timeline: a band per main-loop step, a mark per truncation, and a handle to scrub with.

import { h, replace } from "../dom.js";

const span = (left, right) => `left: ${100 * left}%; width: ${100 * (right - left)}%`;

export class Timeline {
  constructor(stepper) {
    this.stepper = stepper;
    this.marks = h("div.ll-marks");
    this.handle = h("i.ll-handle");
    this.element = h(
      "div.ll-timeline",
      { role: "slider", tabindex: 0, "aria-label": "Timeline", "data-panel": "timeline" },
      this.marks,
      this.handle,
    );
    const scrub = ({ clientX }) => {
      const { left, width } = this.element.getBoundingClientRect();
      stepper.request({ position: Math.max(0, Math.min(1, (clientX - left) / width)) });
    };
    this.element.addEventListener(
      "pointerdown",
      (event) => (this.element.setPointerCapture(event.pointerId), scrub(event)),
    );
    this.element.addEventListener(
      "pointermove",
      (event) => this.element.hasPointerCapture(event.pointerId) && scrub(event),
    );
  }

  show() {
    const {
      frame,
      window: { overview },
    } = this.stepper;
    if (overview !== this.overview) {
      this.overview = overview;
      const fits = (name, share) => share * 1100 > 7 * name.length + 10;
      replace(
        this.marks,
        overview.stages.map(([left, right, name]) =>
          h("span.ll-band", { style: span(left, right) }, fits(name, right - left) && name),
        ),
        overview.truncations.map(([left, right]) =>
          h("i.ll-cut", {
            style: span(left, right),
            "data-tip": left < right ? "Many truncated leaves" : "A truncated leaf",
          }),
        ),
      );
    }
    this.handle.style.left = `${100 * frame.position}%`;
    this.element.setAttribute("aria-valuenow", Math.round(100 * frame.position));
  }
}

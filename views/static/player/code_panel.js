// The pseudocode with its lit line, and the call stack.

import { lineage } from "./cost_tree.js";
import { h, revise, words } from "../dom.js";
import { panel } from "../pictures/panel.js";

export class CodePanel {
  /** `runTo(line, forward)` moves to the nearest step on a line. */
  constructor(stepper, procedures, runTo) {
    this.stepper = stepper;
    this.lines = new Map();
    const blocks = procedures.map(({ title, paper, lines }) => {
      const rows = lines.map(({ line, indent, text }) => {
        const onclick = (event) => runTo(line, !event.shiftKey);
        const row = h(
          "button.ll-line",
          { type: "button", "data-line": line, style: `--indent: ${indent}`, onclick },
          words(text),
        );
        // One stop per line is enough for the Tab key.
        for (const symbol of row.querySelectorAll("[tabindex]")) symbol.removeAttribute("tabindex");
        this.lines.set(line, row);
        return row;
      });
      return h("div.ll-procedure", {}, h("h3", {}, h("span", {}, words(title)), h("small", {}, paper)), rows);
    });
    this.stack = h("ol.ll-calls");
    const label = "Pseudocode. Click a line to run to it.";
    this.code = h("section.ll-panel.ll-code", { "data-panel": "code", "aria-label": label }, blocks);
    this.element = h(
      "div.ll-side",
      {},
      this.code,
      panel("stack", "Call stack", h("small.ll-soft", {}, "newest first"), this.stack),
    );
    this.observer = new ResizeObserver(() => this.measure());
    this.observer.observe(this.stack.parentElement);
    this.observer.observe(this.code);
  }

  destroy() {
    this.observer.disconnect();
  }

  measure() {
    this.cramped = this.code.scrollHeight > this.code.clientHeight;
    // Whole rows only: a row cut in half looks like a fault.
    const row = this.stack.firstChild?.offsetHeight || 18;
    const room = this.stack.parentElement.clientHeight - this.stack.offsetTop - 2;
    this.stack.style.maxHeight = `${Math.floor(room / row) * row}px`;
    this.follow();
  }

  follow() {
    const { code, lit } = this;
    if (this.cramped && lit) code.scrollTop = lit.offsetTop + 2 * lit.offsetHeight - code.clientHeight;
  }

  show() {
    const { frame, nodes } = this.stepper;
    this.lit?.removeAttribute("aria-current");
    this.lit = this.lines.get(frame.tags[0]);
    for (const block of this.code.children) block.classList.toggle("ll-running", block.contains(this.lit));
    this.lit.setAttribute("aria-current", "step");
    this.follow();

    const ids = frame.depth ? lineage(frame.tree) : [];
    const call = (id) => {
      const { label, target, refs } = nodes.get(id);
      const onclick = () => this.stepper.request({ go: id });
      return h(
        "li",
        { "data-ref": refs.join(" "), "data-id": id },
        h("button.ll-line", { type: "button", onclick }, `Recurse(${label}, ${target})`),
      );
    };
    const earlier = frame.tree?.hidden > 0 && h("li.ll-soft", {}, `… ${frame.tree.hidden} earlier calls`);
    const outer = frame.depth ? `Marginal(X, ${frame.tree.name}), from Count` : "Count";
    // Most steps stay within one call.
    const key = JSON.stringify([this.stepper.data.run, frame.depth > 1 && ids, frame.tree?.hidden, outer]);
    if (key === this.stackKey) return;
    this.stackKey = key;
    revise(this.stack, frame.depth > 1 && ids.toReversed().map(call), earlier, h("li", {}, outer));
  }
}

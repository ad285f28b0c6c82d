// Predict mode. It stands in for the narration while it asks; the questions, answers and reasons come from Python.

import { button, h, replace, words } from "../dom.js";

export class Quiz {
  /** `onDone` takes the step that was asked about. */
  constructor(onDone) {
    Object.assign(this, { onDone, pending: [], right: 0, asked: 0 });
    this.element = h("div.ll-quiz", { "data-testid": "quiz", "aria-live": "polite", hidden: true });
  }

  get active() {
    return this.pending.length > 0;
  }

  ask(questions) {
    [this.pending, this.answered] = [questions, false];
    this.element.toggleAttribute("hidden", !this.active);
    if (!this.active) return;
    const { ask, options, kind } = questions[0];
    const choices = options.map((option, at) =>
      h(
        "button.ll-button",
        { type: "button", onclick: () => this.answer(at) },
        h("kbd", {}, String(at + 1)),
        h("bdi", {}, option),
      ),
    );
    this.element.dataset.kind = kind;
    replace(
      this.element,
      h("p", {}, words(ask)),
      choices,
      button("Skip ›", "Skip this question (→)", () => this.next()),
    );
  }

  answer(given) {
    const { options, answer, reason } = this.pending[0];
    const right = given === answer;
    this.answered = true;
    this.asked += 1;
    this.right += right;
    const verdict = h(
      right ? "b.ll-right" : "b.ll-wrong",
      {},
      right ? "✓ Right. " : `✗ The answer is “${options[answer]}”. `,
    );
    replace(
      this.element,
      h("p", {}, verdict, words(reason)),
      h("span.ll-soft", {}, `${this.right} of ${this.asked}`),
      button("Go on ›", "Go on (→)", () => this.next()),
    );
  }

  next() {
    this.ask(this.pending.slice(1));
    if (!this.active) this.onDone();
  }

  onKey(key) {
    const choosing = this.active && !this.answered && /^[1-9]$/.test(key) && key <= this.pending[0].options.length;
    if (choosing) this.answer(key - 1);
    return choosing;
  }
}

// The pseudocode with its lit line, and the call stack.

import { lineage } from "./cost_tree.js";
import { h, replace, words } from "./dom.js";
import { panel } from "./panel.js";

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
    this.depth = h("small.ll-soft");
    this.element = h(
      "div.ll-side",
      {},
      h(
        "section.ll-panel.ll-code",
        { "data-panel": "code", "aria-label": "Pseudocode. Click a line to run to it." },
        blocks,
      ),
      panel("stack", "Call stack", this.depth, this.stack),
    );
  }

  show() {
    const { frame, nodes } = this.stepper;
    this.lit?.removeAttribute("aria-current");
    this.lit = this.lines.get(frame.tags[0]);
    this.lit.setAttribute("aria-current", "step");
    const code = this.lit.closest(".ll-code");
    code.scrollTop = this.lit.offsetTop + 2 * this.lit.offsetHeight - code.clientHeight;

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
    replace(this.stack, frame.depth > 1 && ids.toReversed().map(call), earlier, h("li", {}, outer));
    // Whole rows only: a row cut in half looks like a fault.
    const row = this.stack.firstChild.offsetHeight;
    this.stack.style.maxHeight = `${Math.floor((this.stack.parentElement.clientHeight - this.stack.offsetTop - 2) / row) * row}px`;
    this.depth.textContent = `${frame.depth + 1} deep, newest first`;
  }
}

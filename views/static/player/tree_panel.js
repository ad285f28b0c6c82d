// The middle panel: the tree while there is one, and otherwise the introduction, the enumeration or the result.

import { childIds, costTreeModel } from "./cost_tree.js";
import { h, replace, term, words } from "../dom.js";
import { legend, panel, viewTools } from "../pictures/panel.js";
import { TreeView } from "../pictures/tree_view.js";

const key = (name) => h("kbd", {}, name);

function introduction(constraints, hasLessons) {
  return [
    constraints.length > 0 &&
      h(
        "p",
        {},
        constraints.map(([name, text]) => [h("bdi.ll-name", {}, name), `: ${text}`, h("br")]),
      ),
    h(
      "p",
      {},
      "Each variable's ",
      term("μ", "marginal"),
      " is estimated by a recursion, and its tree of calls grows here.",
    ),
    h(
      "p",
      {},
      "A call ends in one of two ways. It is ",
      term("solved"),
      " ✓ when its part of the instance has come loose, or ",
      term("truncated"),
      " ✂ when it has spread too far.",
    ),
    h(
      "p",
      {},
      key("→"),
      " takes one step, and ",
      key("←"),
      " takes it back.",
      h("br"),
      key("t"),
      " jumps to the next truncation.",
      h("br"),
      key("?"),
      " lists every key.",
    ),
    h(
      "p.ll-soft",
      {},
      "Point at any dotted word for its meaning.",
      hasLessons && " New to this? Start with Lessons, above.",
    ),
  ];
}

function enumeration({ first, total, parts }) {
  if (!total) return h("p", {}, "No variable was skipped, so nothing is left to count. The final factor is 1.");
  const rows = parts.map((part, at) =>
    h(
      at === parts.length - 1 ? "tr.ll-now" : "tr",
      {},
      [`${first + at} of ${total}`, words(part.variables), words(part.constraints), part.solutions].map((cell) =>
        h("td", {}, cell),
      ),
    ),
  );
  return [
    h("p", {}, "The skipped variables fall into parts that share no constraint. Their counts multiply."),
    h(
      "table.ll-table",
      {},
      h(
        "tr",
        {},
        ["Part", "Variables", "Constraints", "Solutions"].map((name) => h("th", {}, name)),
      ),
      rows,
    ),
  ];
}

function result({ factors, estimate, interval, exact, note, digits }) {
  const row = (label, value, id) => [h("dt", {}, label), h("dd", { "data-testid": id }, value)];
  return [
    h(
      "dl.ll-result",
      {},
      row(["Estimate ", term("Ẑ")], estimate, "estimate"),
      row(term("certified interval", "Certified interval"), interval, "interval"),
      row(["Exact count ", term("Z")], exact, "exact"),
    ),
    h("p.ll-soft", {}, term("Ẑ"), ` = ${factors}`),
    h("p", { "data-testid": "accuracy" }, note),
    digits &&
      h(
        "details",
        {},
        h("summary", {}, "Every digit"),
        Object.entries(digits).map(([name, value]) => h("p.ll-digits", {}, `${name}: ${value}`)),
      ),
  ];
}

export class TreePanel {
  constructor(stepper) {
    this.stepper = stepper;
    this.folds = new Map();
    this.view = new TreeView({
      onPick: (id) => stepper.request({ go: stepper.nodes.get(id).go }),
      onFold: (id) => this.toggle(id),
    });
    this.title = h("span");
    this.text = h("div.ll-text");
    this.tools = viewTools(this.view, "whole tree", "SVG", () => this.save());
    this.legend = legend("star-call", "solved", "truncated", "infeasible", "shares", "weight");
    this.element = panel("tree", this.title, this.tools, this.view.element, this.text, this.legend);
  }

  show(follow, subject) {
    const { frame, nodes, data } = this.stepper;
    if (data.run !== this.run) [this.run, this.folds] = [data.run, new Map()];
    const isNew = frame !== this.frame;
    this.frame = frame;
    for (const part of [this.view.element, this.tools, this.legend]) part.hidden = !frame.tree;
    this.text.hidden = Boolean(frame.tree);
    if (frame.tree) {
      const { name, hidden } = frame.tree;
      this.title.textContent = `Recursive cost tree of ${name}${hidden ? `, from depth ${hidden}` : ""}`;
      this.view.show(costTreeModel(nodes, frame.tree, this.folds), follow, subject);
      return;
    }
    if (!isNew) return;
    const skipped = h(
      "p",
      {},
      "This variable lies in a ",
      term("frozen"),
      " constraint. Giving it a value could break that constraint, so it gets no marginal and no tree.",
    );
    const [title, body] = frame.result
      ? ["The result", result(frame.result)]
      : frame.enumeration
        ? ["The final enumeration", enumeration(frame.enumeration)]
        : [
            "Recursive cost tree",
            frame.tags.includes("start")
              ? introduction(this.stepper.window.overview.constraints, this.stepper.send && !data.lesson)
              : skipped,
          ];
    this.title.textContent = title;
    replace(this.text, body);
  }

  toggle(id) {
    const { nodes } = this.stepper;
    const open = !this.view.model.isOpen(id);
    this.folds.set(id, open);
    const children = childIds(id, nodes.get(id));
    const reveal = () => this.show(open, children[0]);
    if (open && !children.every((child) => nodes.has(child))) this.stepper.request({ unfold: id, then: reveal });
    else reveal();
  }

  save() {
    const { stepper } = this;
    const write = () => this.view.save("recursive-cost-tree", costTreeModel(stepper.nodes, place, this.folds, true));
    const place = stepper.frame.tree;
    if (stepper.send && !place.small) stepper.request({ unfold: this.view.model.root, whole: true, then: write });
    else write();
  }
}

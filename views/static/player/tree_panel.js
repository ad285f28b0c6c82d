// The middle panel: the tree while there is one, and otherwise the introduction, the enumeration or the result.

import { childIds, costTreeModel } from "./cost_tree.js";
import { h, replace, revise, term, words } from "../dom.js";
import { valueLabel } from "../panels/parts.js";
import { legend, panel, viewTools } from "../pictures/panel.js";
import { TreeView } from "../pictures/tree_view.js";

const PLAN = [
  "Take the first variable, and estimate what share of the solutions has each of its values.",
  "To do so, ask the same about its neighbours, and theirs. The questions grow here, as a tree.",
  "A question that spreads too far is cut short, or truncated ✂, and gets a guess. That is the only source of error.",
  "Give the variable a value, divide by its share, and go on to the next.",
];

function introduction() {
  const steps = PLAN.map((text) => h("li", {}, text));
  const picture =
    "In the graph, circles are variables, and boxes or lines are constraints. " +
    "The fraction in a box is its chance of failing if the variables take random values.";
  const notes = [picture, "Step shows one move at a time, and Back undoes it."];
  return [h("ol.ll-plan", {}, steps), notes.map((note) => h("p.ll-soft", {}, note))];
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

/** A way back to the choice that left the solutions, and the values that would not have. */
function offers({ go, name, others }, stepper) {
  const offer = (onclick, ...label) => h("button.ll-button", { type: "button", onclick }, label);
  const retry = (value) => [{ go }, { force: value }].forEach((action) => stepper.request(action));
  return h(
    "p.ll-offers",
    { "data-testid": "offers" },
    stepper.send &&
      others.map(({ value, label, colour }) =>
        offer(() => retry(value), "Try ", h("bdi", {}, name), " = ", valueLabel(label, colour), " there"),
      ),
    offer(() => stepper.request({ go }), "Go to that choice"),
  );
}

function result({ factors, estimate, interval, exact, note, departure, digits }, stepper) {
  const row = (label, value, id) => [h("dt", {}, label), h("dd", { "data-testid": id }, value)];
  return [
    h(
      "dl.ll-result",
      {},
      row(["Estimate ", term("Ẑ")], estimate, "estimate"),
      row(term("certified interval", "Certified interval"), interval, "interval"),
      row(["Exact count ", term("Z")], exact, "exact"),
    ),
    h("p", { "data-testid": "accuracy" }, note),
    departure && offers(departure, stepper),
    h("p.ll-soft", {}, term("Ẑ"), ` = ${factors}`),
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
      onPick: (id) => stepper.nodes.has(id) && stepper.request({ go: stepper.nodes.get(id).go }),
      onFold: (id) => this.toggle(id),
    });
    this.title = h("span");
    this.text = h("div.ll-text", { tabindex: 0, role: "group", "aria-label": "About this step" });
    this.tools = viewTools(this.view, "whole tree", "SVG", () => this.save(), "Whole tree");
    this.legend = h("div.ll-tree-legend");
    this.element = panel("tree", this.title, this.tools, this.view.element, this.text, this.legend);
  }

  show(follow, subject) {
    const { frame, nodes, data } = this.stepper;
    if (data.run !== this.run) [this.run, this.folds] = [data.run, new Map()];
    const isNew = frame !== this.frame;
    this.frame = frame;
    for (const part of [this.view.element, this.tools, this.legend]) part.toggleAttribute("hidden", !frame.tree);
    this.text.toggleAttribute("hidden", Boolean(frame.tree));
    if (frame.tree) {
      const { name, size, inHand } = frame.tree;
      const note = inHand ? "size not known yet" : size && !frame.tree.small && `${size} nodes`;
      const title = `Recursive cost tree of ${name}${note ? `: ${note}` : ""}`;
      if (title !== this.title.textContent) this.title.textContent = title;
      this.view.show(costTreeModel(nodes, frame.tree, this.folds), follow, subject);
      this.showLegend();
      return;
    }
    if (!isNew) return;
    const skipped = h(
      "p",
      {},
      "This variable lies in a ",
      term("frozen"),
      " or violated constraint. The main loop gives such a variable no value, so it has no marginal and no tree.",
    );
    const [title, body] = frame.result
      ? ["The result", result(frame.result, this.stepper)]
      : frame.enumeration
        ? ["The final enumeration", enumeration(frame.enumeration)]
        : frame.tags.includes("start")
          ? ["How the count goes", introduction()]
          : ["Recursive cost tree", skipped];
    this.title.textContent = title;
    replace(this.text, body);
  }

  /** Only what the tree shows at this step. */
  showLegend() {
    const boxes = this.view.layout.placed.map(({ box }) => box).filter((box) => !box.future);
    const names = [
      boxes.some((box) => box.star) && "star-call",
      ...["solved", "truncated", "infeasible"].filter((kind) => boxes.some((box) => box.kind === kind)),
      boxes.some((box) => box.shares) && "shares",
      boxes.length > 0 && "weight",
    ].filter(Boolean);
    if (names.join() !== this.legendKey) revise(this.legend, legend(...names));
    this.legendKey = names.join();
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

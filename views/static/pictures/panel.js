// What the graph and the tree share: a heading with view buttons, a legend, and panning by keyboard.

import { button, h, term } from "../dom.js";

const PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

export function panel(name, title, tools, ...body) {
  return h(`section.ll-panel.ll-${name}`, { "data-panel": name }, h("header", {}, h("h2", {}, title), tools), body);
}

/** `view` has zoom(factor), pan(x, y) and fit(). */
export function viewTools(view, noun, format, save, label = format) {
  view.element.tabIndex = 0;
  view.element.addEventListener("keydown", (event) => {
    if (!event.shiftKey || !PANS[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    view.pan(...PANS[event.key]);
  });
  return h(
    "span.ll-tools",
    {},
    button("−", `Zoom the ${noun} out`, () => view.zoom(1 / 1.25)),
    button("+", `Zoom the ${noun} in`, () => view.zoom(1.25)),
    button("Fit", `Fit the ${noun} to its panel`, () => view.fit()),
    format && button(label, `Save the ${noun} as ${format}`, save),
  );
}

const ENTRIES = {
  value: ["has a value"],
  unaccessed: ["no value yet"],
  star: [["⋆", "star"]],
  fixed: [["fixed"]],
  live: [
    "live",
    "An unsatisfied constraint. It shows its chance of failing. On its bar, if it has one, the tick is α.",
  ],
  frozen: [["frozen"]],
  violated: [["violated"]],
  satisfied: ["satisfied"],
  taken: ["in T: must fail"],
  guard: [["guard", "guard: must hold"]],
  rejected: ["in R: ignored"],
  plain: ["other constraint"],
  negated: ["negated", "The clause has this variable under a “not”, so making it false satisfies the clause."],
  wires: ["tap or point at a node for its edges", "There are too many edges to draw at once."],
  region: [["⋆-component"]],
  boundary: [["boundary"]],
  next: [["NextVar"]],
  witness: ["witness", "Stars and frozen constraints, joined by arcs. Point at an arc to see what it hops over."],
  smallest: ["smallest witness", "All that the paper's lemma needs: every star, and a size of at least L."],
  largest: ["largest witness", "The smallest one, with more frozen constraints for as long as they fit."],
  distance: ["distance", "The steps from constraint to constraint, through shared variables, that an arc spans."],
  thin: ["distance 0", "A thin arc joins two stars that share a constraint. Point at it to see which."],
  dropped: [
    "left out",
    "A frozen constraint that overlaps one in the witness, or has no room. Point at it to see which.",
  ],
  shading: [["Ϝ", "share of Ϝ"]],
  focus: ["in focus", "What this step is about, such as the variable whose marginal is asked for."],
  "star-call": ["⋆ branch", "A call that works out the weights for its siblings."],
  solved: [["solved"]],
  truncated: [["truncated"]],
  infeasible: [["infeasible"]],
  weight: [["ρ", "ρ weight"]],
  shares: ["returned μ̂", "The bar under a call splits in the shares that it returned, one per value."],
};

export function legend(...names) {
  const items = names.map((name) => {
    const [label, tip] = ENTRIES[name];
    const text = Array.isArray(label)
      ? term(...label)
      : h(tip ? "span.ll-term" : "span", { "data-tip": tip, tabindex: tip && 0 }, label);
    return h("li", { "data-id": name }, name !== "weight" && h(`i.ll-key.ll-key-${name}`), text);
  });
  return h("ul.ll-legend", { "aria-label": "Legend" }, items);
}

// Under the graph: a witness's weight F as a product, and a legend of what the scene shows.

import { h, revise, term } from "../dom.js";
import { thinArcs } from "./graph_overlay.js";
import { legend } from "./panel.js";

const STATES = ["unaccessed", "value", "star", "fixed", "live", "frozen", "violated", "satisfied"];
const EXPANSION_STATES = ["taken", "guard", "rejected", "plain"];

function entriesOf(graph, scene, negated) {
  const states = new Set(Object.values(scene.looks).map((look) => graph.looks[look][0]));
  const larger = scene.marked.length > scene.core.length;
  const plain = (id) => !scene.marked.includes(id);
  const thin = thinArcs(scene).size;
  const extras = {
    negated,
    region: scene.regions.length,
    boundary: scene.boundary.some((id) => plain(id) && id !== scene.next && !scene.focus.includes(id)),
    next: scene.next !== null,
    focus: scene.focus.some((id) => plain(id) && id !== scene.next),
    witness: scene.marked.length && !larger,
    smallest: larger,
    largest: larger,
    distance: scene.arcs.length > thin,
    thin,
    dropped: scene.dropped.length,
    shading: Object.keys(scene.shading).length,
    wires: graph.dense,
  };
  return [
    ...[...STATES, ...EXPANSION_STATES].filter((state) => states.has(state)),
    ...Object.keys(extras).filter((name) => extras[name]),
  ];
}

const nodesOf = (factor) => factor?.dataset.ref.split(" ").map(Number) ?? [];

export class GraphFooter {
  /** `onPoint` hears the nodes of the factor that is pointed at. Past `mostFactors`, the stars share one factor. */
  constructor(onPoint, mostFactors) {
    this.mostFactors = mostFactors;
    this.product = h("p.ll-weight", { hidden: true, "data-testid": "witness-product" });
    this.key = h("div");
    this.element = h("div.ll-graph-footer", {}, this.product, this.key);
    const point = ({ target }) => onPoint(nodesOf(target.closest("[data-ref]")));
    for (const type of ["mouseover", "focusin"]) this.product.addEventListener(type, point);
    for (const type of ["mouseleave", "focusout"]) this.product.addEventListener(type, () => onPoint([]));
    // It never shrinks under one graph, or the picture above would change its size at every step.
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      const height = contentRect.width === this.width ? `${contentRect.height}px` : "";
      this.width = contentRect.width;
      requestAnimationFrame(() => this.element.style.setProperty("--reached", height));
    });
    this.observer.observe(this.element);
  }

  destroy() {
    this.observer.disconnect();
  }

  show(graph, scene, negated) {
    if (graph.key !== this.graphKey) this.element.style.removeProperty("--reached");
    const [entries, product] = [entriesOf(graph, scene, negated), JSON.stringify(scene.product)];
    if (entries.join() !== this.entries) revise(this.key, legend(...entries));
    if (product !== this.shown) this.showProduct(scene.product);
    [this.graphKey, this.entries, this.shown] = [graph.key, entries.join(), product];
  }

  showProduct(product) {
    this.product.hidden = !product;
    if (!product) return revise(this.product);
    const { stars } = product;
    const total = product.factors.length + product.more;
    const merged = total > this.mostFactors && stars?.count > 1;
    const single = product.factors.filter(({ star }) => !(merged && star)).slice(0, this.mostFactors - merged);
    const factors = [...single, ...(merged ? [stars] : [])].map(({ node, nodes, name, value, count, story }, at) => {
      const attributes = { tabindex: 0, "data-ref": nodes?.join(" ") ?? node, "data-tip": story };
      const parts = [value, count && h("sup", {}, count), " ", h("bdi", {}, name)];
      return [at ? " × " : "", h("span.ll-weight-part", attributes, parts)];
    });
    const more = total - single.length - (merged ? stars.count : 0);
    const rest = more ? ` × ${more.toLocaleString("en")} more` : "";
    const opening = [term("witness", "Witness"), `, ${product.size}: `, term("F"), " = "];
    revise(this.product, opening, factors, rest, h("b", {}, ` =\u00a0${product.weight}`));
  }

  light(ids) {
    for (const factor of this.product.querySelectorAll("[data-ref]"))
      factor.classList.toggle(
        "ll-lit",
        nodesOf(factor).some((id) => ids.includes(id)),
      );
  }
}

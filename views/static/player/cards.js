// The strip of small panels: a marginal, the truncation gauge, Ϝ with its ledger, and the telescoping product.

import { h, revised, term, words } from "../dom.js";
import { guideCard } from "../panels/guide_card.js";
import { ledgerCard } from "../panels/ledger_card.js";
import { marginalCard } from "../panels/marginal_card.js";
import { percent } from "../panels/parts.js";
import { panel } from "../pictures/panel.js";

function gaugeCard(node, { degree, sizeLimit, gaugeLimit }) {
  const { stars, frozen, gauge } = node ?? { stars: 0, frozen: 0, gauge: 0 };
  const scale = Math.max(gaugeLimit, gauge);
  const part = (kind, count, size, mark) =>
    scale <= 12
      ? Array.from({ length: count }, () => h(`i.ll-${kind}`, { style: `width: ${percent(size / scale)}` }, mark))
      : count > 0 &&
        h(
          `i.ll-${kind}`,
          { style: `width: ${percent((count * size) / scale)}` },
          (count * size) / scale > 0.08 && mark,
        );
  const limit = gaugeLimit.toLocaleString("en");
  return panel(
    "gauge",
    term("gauge", "Gauge"),
    h("b.ll-figure", { "data-testid": "gauge" }, `${gauge >= gaugeLimit ? "✂ " : ""}${gauge} of ${limit}`),
    h(
      "div.ll-meter",
      {
        role: "meter",
        "aria-label": "Truncation gauge",
        "aria-valuenow": Math.min(gauge, gaugeLimit),
        "aria-valuemax": gaugeLimit,
      },
      part("stars", stars, 1, "⋆"),
      part("frozens", frozen, degree, "❄"),
      h("u", { style: `left: ${percent(gaugeLimit / scale)}` }),
    ),
    h(
      "p",
      {},
      node ? [`${stars} `, term("⋆"), ` + ${degree} × ${frozen} `, term("⋆-frozen")] : "Empty outside the recursion.",
    ),
    h(
      "p.ll-soft",
      {},
      gaugeLimit % degree
        ? [`Full at ${limit}, so `, term("L"), ` = ${sizeLimit}`]
        : ["Full at ", term("L"), "·", term("Δ"), ` = ${sizeLimit} × ${degree}`],
    ),
  );
}

function productCard({ value, factors, earlier, rest }) {
  const fraction = ({ of, share, forced }) =>
    h(
      "span.ll-factor",
      {},
      h("span", {}, "1"),
      h("span.ll-under", {}, share),
      h("small", {}, words(of), forced && "*"),
    );
  const items = [
    earlier && h("span", {}, "…"),
    ...factors.map(fraction),
    rest !== null && h("span.ll-factor", {}, h("b", {}, rest), h("small", {}, "the rest")),
  ].filter(Boolean);
  const body = items.length
    ? h(
        "div.ll-factors",
        {},
        items.map((item, at) => [at > 0 && h("span", {}, "×"), item]),
      )
    : h("p.ll-soft", {}, "Each variable that gets a value adds a factor 1/", term("μ̂"), ".");
  return panel(
    "product",
    [term("Ẑ"), rest === null ? " so far" : ""],
    h("b.ll-figure", { "data-testid": "product" }, value),
    body,
  );
}

export class Cards {
  /** `redraw` draws the step again, so that the graph can show `scene`. */
  constructor(stepper, redraw) {
    Object.assign(this, { stepper, redraw, showing: [], open: null, unfolded: false });
    this.element = h("div.ll-cards", {}, h("section"), h("section"), h("section"), h("section"));
    this.actions = {
      open: (bucket) => this.change({ open: bucket?.key ?? null }),
      fold: () => this.change({ unfolded: !this.unfolded }),
      go: (token) => (this.close(), stepper.request({ go: token })),
    };
  }

  /** Where in the pool the picture of the open bucket is. Undefined if none is open. */
  get scene() {
    const { frame, window: frames } = this.stepper;
    const buckets = frames.pool[frame.ledger]?.rows.map((row) => frames.pool[row.bucket]);
    return buckets?.find((bucket) => bucket.key === this.open)?.scene;
  }

  /** Whether there was an open bucket to close. */
  close() {
    if (!this.open) return false;
    this.change({ open: null });
    return true;
  }

  change(state) {
    const [card, key] = [this.element.children[2], state.open ?? this.open];
    const focused = card.contains(document.activeElement);
    Object.assign(this, state);
    this.redraw();
    if (focused) this.element.querySelector(key ? `[data-bucket="${key}"]` : ".ll-rest")?.focus();
  }

  show() {
    const { frame, window: frames, nodes, send } = this.stepper;
    const { pool, overview } = frames;
    const moved = frame.at !== this.at;
    if (moved || this.scene === undefined) [this.at, this.open] = [frame.at, null];
    const [guide, ledger] = [pool[frame.guide], pool[frame.ledger]];
    const state = { open: this.open, unfolded: this.unfolded, pouring: frame.tags.includes("truncate") };
    const force = send ? (value) => this.stepper.request({ force: value }) : null;
    const node = frame.depth > 1 ? nodes.get(frame.tree.node) : null;
    const [marginal, product] = [pool[frame.marginal], pool[frame.product]];
    [
      [() => marginalCard(marginal), marginal],
      [() => gaugeCard(node, overview), overview, node?.stars, node?.frozen],
      ledger
        ? [() => ledgerCard(ledger, guide, frames, state, this.actions), ledger, guide, ...Object.values(state)]
        : [() => guideCard(guide, overview, force), guide, overview],
      [() => productCard(product), product],
    ].forEach(([make, ...parts], at) => {
      if (parts.every((part, index) => part === this.showing[at]?.[index])) return;
      this.showing[at] = parts;
      revised(this.element.children[at], make());
    });
  }
}

// The strip of small panels: a marginal, the truncation gauge, Ϝ, and the telescoping product.

import { h, palette, svg, term, words } from "../dom.js";
import { panel } from "../pictures/panel.js";

const percent = (share) => `${Math.max(0, Math.min(100, 100 * share))}%`;

export function marginalCard(card) {
  if (card.note) return panel("marginal", "Marginal", null, h("p.ll-soft", {}, words(card.note)));
  const tallest = Math.max(0.62, ...card.bars.flatMap((bar) => [bar.estimate?.[0] ?? 0, bar.exact?.[0] ?? 0]));
  const piece = (kind, share) => h(`i.ll-${kind}`, { style: `height: ${percent(share / tallest)}` });
  const column = (text, ...pieces) => h("div.ll-column", {}, h("span", {}, text), pieces);
  const pairs = card.bars.map(({ label, estimate, exact }) => {
    const share = estimate?.[0] ?? card.floor;
    const top = share < card.floor ? piece("shortfall", card.floor - share) : piece("overflow", share - card.floor);
    const columns = [
      column(estimate?.[1] ?? "?", top, piece("floor", Math.min(share, card.floor))),
      exact && column(exact[1], piece("exact", exact[0])),
    ];
    return h("div.ll-pair", {}, h("div.ll-columns", {}, columns), h("bdi", {}, label));
  });
  const short = card.bars.some(({ estimate }) => estimate && estimate[0] < card.floor);
  const entry = (kind, ...text) => h("li", {}, h(`i.ll-key.ll-${kind}`), text);
  const key = h(
    "ul.ll-legend.ll-stacked",
    {},
    entry("overflow", term("D̂", "overflow")),
    short && entry("shortfall", "below the floor"),
    entry("floor", term("θ", "floor θ"), ` = ${card.floorText}`),
    card.exactNote ? h("li", {}, `exact: ${card.exactNote}`) : entry("exact", term("μ", "exact μ")),
  );
  const more = card.more > 0 && h("span.ll-soft", {}, `and ${card.more} more`);
  return panel("marginal", words(card.title), null, h("div.ll-row", {}, h("div.ll-bars", {}, pairs, more), key));
}

export function gaugeCard(node, { degree, sizeLimit, gaugeLimit }) {
  const { stars, frozen, gauge } = node ?? { stars: 0, frozen: 0, gauge: 0 };
  const scale = Math.max(gaugeLimit, gauge);
  const part = (kind, count, size, mark) =>
    scale <= 16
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
    Math.max(gauge, gaugeLimit) < 10 ? ["Truncation ", term("gauge")] : term("gauge", "Gauge"),
    h("b.ll-figure", { "data-testid": "gauge" }, `${gauge >= gaugeLimit ? "✂ " : ""}${gauge} of ${limit}`),
    h(
      "div.ll-meter",
      { role: "meter", "aria-label": "Truncation gauge", "aria-valuenow": gauge, "aria-valuemax": gaugeLimit },
      part("stars", stars, 1, "⋆"),
      part("frozens", frozen, degree, "❄"),
      h("u", { style: `left: ${percent(gaugeLimit / scale)}` }),
    ),
    h(
      "p",
      {},
      node ? [`${stars} `, term("⋆"), ` + ${degree} × ${frozen} `, term("⋆-frozen")] : "Empty outside the recursion.",
    ),
    h("p.ll-soft", {}, "Full at ", term("L"), "·", term("Δ"), ` = ${sizeLimit.toLocaleString("en")} × ${degree}`),
  );
}

function history(points, reached, variables) {
  const drawn = points
    .filter(([at]) => at <= reached)
    .map(([at, height]) => [2 + (96 * at) / Math.max(variables, 1), 96 - 88 * height]);
  const line = (d, width) =>
    svg("path", {
      d,
      fill: "none",
      stroke: palette.witness,
      "stroke-width": width,
      "stroke-linecap": "round",
      "vector-effect": "non-scaling-stroke",
    });
  return svg(
    "svg",
    {
      class: "ll-history",
      viewBox: "0 0 100 100",
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": "Ϝ after each main-loop step so far",
    },
    line(`M${drawn.join("L")}`, 2),
    line((variables <= 30 ? drawn : drawn.slice(-1)).map((point) => `M${point}h0`).join(""), 7),
  );
}

/** `force(value)` is null where there is no engine to run again. */
export function guideCard(card, overview, force) {
  const figure = h("b.ll-figure", { "data-testid": "digamma" }, card.now ?? "unknown");
  const title = [term("Ϝ"), " (digamma)"];
  const past =
    card.now === null
      ? h("p.ll-soft", {}, overview.noDigamma)
      : h(
          "div.ll-past",
          {},
          history(overview.history, card.reached, overview.variables),
          h(
            "span.ll-soft",
            {},
            card.reached ? "Its history, variable by variable" : "It changes when a variable gets a value",
          ),
        );
  if (!card.candidates) return panel("guide", title, figure, past);
  const candidates = card.candidates.map(({ label, score, guided, taken, possible }, value) => {
    const tip = !possible
      ? "Its estimated marginal is 0, so it cannot be taken"
      : taken
        ? "The value taken"
        : guided
          ? "Give the choice back to the guide"
          : "What if? Force this value, and run on from here";
    const note = taken ? (guided ? "✓ chosen" : "✓ forced") : guided ? "guide's" : possible && force ? "what if?" : "";
    const attributes = {
      type: "button",
      "data-tip": tip,
      "data-value": value,
      "aria-pressed": String(taken),
      disabled: !possible || !force,
      onclick: () => taken || force(value),
    };
    return h(
      "button.ll-candidate",
      attributes,
      h("bdi", {}, `${card.name} = ${label}`),
      h("b", {}, score),
      h("small", {}, note),
    );
  });
  const fallback = card.now === null && h("p.ll-soft", {}, "Not Ϝ: sums of chances to fail.");
  return panel("guide", title, figure, h("div.ll-candidates", {}, candidates), fallback);
}

export function productCard({ value, factors, earlier, rest }) {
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

// The Ϝ card inside a recursion. Each witness is a bucket of size F, and each truncated leaf pours its ρ into one.

import { h, term } from "../dom.js";
import { guidePanel } from "./guide_card.js";
import { NOT_KNOWN, percent } from "./parts.js";

const SHOWN = 3;

function totals({ root, total, rooted, poured }, guide, overview, pouring) {
  const figure = (id, text, missing) => h(text === null ? "span" : "b", { "data-testid": id }, text ?? missing);
  return h(
    "p.ll-totals",
    {},
    h(
      "span",
      {},
      term("λ"),
      " so far ",
      figure("lambda", total, NOT_KNOWN),
      pouring && poured !== null && h("span.ll-pour", {}, poured === "0" ? " this ρ is 0" : ` up ${poured}`),
    ),
    guide.now === null
      ? h("span", { "data-tip": overview.noDigamma }, overview.noDigamma.split(".")[0])
      : h("span", {}, "Ϝ at the root ", h("bdi", {}, root), ": ", figure("rooted", rooted, NOT_KNOWN)),
  );
}

function members({ members, more }) {
  const [root, ...last] = members.map(([name, square]) => h(square ? "bdi.ll-square" : "bdi.ll-round", {}, name));
  return h("span.ll-members", {}, root, more > 0 && h("span.ll-soft", {}, `+${more} `), last);
}

function bucketRow(row, bucket, pouring, { isOpen, onclick }) {
  const isLatest = pouring && row.poured !== null;
  const held = row.charged === null ? row.count : `${row.whole ? "" : "≥ "}${row.charged}`;
  const names = bucket.members.map(([name]) => name).join(", ") + (bucket.more ? ` and ${bucket.more} more` : "");
  const weight = row.charged === null ? ", whose ρ is not known yet" : "";
  const tip = `The witness ${names} holds ${row.count}${weight}.${row.overflows ? " It overflows." : ""}`;
  return h(
    `button.ll-bucket${isLatest ? ".ll-latest" : ""}${row.overflows ? ".ll-overflows" : ""}`,
    {
      type: "button",
      "data-bucket": bucket.key,
      "data-ref": bucket.refs.join(" "),
      "data-id": bucket.key,
      "data-tip": !isOpen && `${tip} Click to draw it and list its leaves.`,
      "aria-expanded": String(isOpen),
      onclick,
    },
    members(bucket),
    h(
      "span.ll-pail",
      {},
      h("i", { style: `width: ${percent(row.level - (isLatest ? row.poured : 0))}` }),
      // Each leaf has an element of its own, so that it pours once.
      isLatest && row.poured > 0 && h("i.ll-poured", { "data-id": row.count, style: `width: ${percent(row.poured)}` }),
    ),
    h(
      "span.ll-held",
      {},
      row.overflows && "⚠ ",
      h("b", {}, held),
      row.charged === null ? ", F = " : " of F = ",
      bucket.size,
    ),
  );
}

function leafList(row, pool, go) {
  const items = row.leaves.map((at) => {
    const { go: token, text, weight } = pool[at];
    const parts = [h("bdi", {}, `✂ ${text}`), h("span", {}, `ρ = ${weight ?? "?"}`)];
    return h("li", {}, h("button.ll-leaf", { type: "button", onclick: () => go(token) }, parts));
  });
  const earlier = row.earlier > 0 && h("li.ll-soft", {}, `and ${row.earlier.toLocaleString("en")} earlier`);
  return h("ul.ll-leaves", { "data-testid": "bucket-leaves" }, items.reverse(), earlier);
}

function footer(ledger, state, actions) {
  const rest = ledger.rest[Number(state.unfolded)];
  const label = rest ? `${rest.text}${rest.held === null ? "" : `: ${rest.held}`}` : "";
  const button = (text, onclick) => h("button.ll-rest", { type: "button", onclick }, text);
  const folding = state.unfolded ? `${label && `${label}. `}Show fewer` : `${label} ›`;
  if (state.open) {
    const back = button("‹ All buckets", () => actions.open(null));
    return h("p.ll-foot", {}, back, h("span", {}, "The graph shows this witness, at its first leaf"));
  }
  return h(
    "p.ll-foot",
    {},
    ledger.rows.length > SHOWN ? button(folding, actions.fold) : h("span", {}, label),
    !ledger.uniform &&
      h(
        "span",
        { "data-testid": "overflow-warning" },
        "⚠ ",
        term("local uniformity", "Local uniformity"),
        " fails: a bucket may overflow",
      ),
  );
}

/** `state` has the key of the `open` bucket, whether the list is `unfolded`, and whether a leaf is `pouring` now. */
export function ledgerCard(ledger, guide, { pool, overview }, state, actions) {
  const title = [" and its ", term("ledger")];
  const sums = totals(ledger, guide, overview, state.pouring);
  if (!ledger.rows.length) {
    const text =
      ledger.total === null
        ? "The leaves before this step are not known yet."
        : [
            "No leaf of this tree is truncated so far. Each that is will pour its weight ",
            term("ρ"),
            " into the ",
            term("bucket"),
            " of its ",
            term("witness"),
            ". Ϝ adds up the buckets' sizes, so it bounds the error.",
          ];
    return guidePanel(guide, title, sums, h("p.ll-soft", {}, text));
  }
  const opened = ledger.rows.find((row) => pool[row.bucket].key === state.open);
  const rows = (opened ? [opened] : ledger.rows.slice(0, state.unfolded ? undefined : SHOWN)).map((row) => {
    const bucket = pool[row.bucket];
    const onclick = () => actions.open(opened ? null : bucket);
    return bucketRow(row, bucket, state.pouring, { isOpen: Boolean(opened), onclick });
  });
  const list = h("div.ll-buckets", { "data-testid": "buckets" }, rows, opened && leafList(opened, pool, actions.go));
  return guidePanel(guide, title, sums, list, footer(ledger, state, actions));
}

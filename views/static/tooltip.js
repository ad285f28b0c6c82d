// One tooltip for the whole page: a definition for [data-term], and plain text for [data-tip]. On hover or focus.

import { h, replace, terms } from "./dom.js";

const tip = h("div.ll-tooltip", { role: "tooltip", id: "ll-tooltip", hidden: true });

export function hideTip() {
  tip.hidden = true;
}

/** Show `content` beside a rectangle of the viewport. */
export function showTip(content, { left, right, top, bottom }) {
  (document.fullscreenElement ?? document.body).append(tip);
  replace(tip, content);
  tip.hidden = false;
  const { width, height } = tip.getBoundingClientRect();
  tip.style.left = `${Math.max(6, Math.min((left + right - width) / 2, innerWidth - width - 6))}px`;
  tip.style.top = `${bottom + height + 12 < innerHeight ? bottom + 6 : Math.max(6, top - height - 6)}px`;
}

function explain(event) {
  if (event.target.tagName === "CANVAS") return;
  const owner = event.target.closest?.("[data-term], [data-tip]");
  if (!owner || (event.type === "focusin" && !owner.matches(":focus-visible"))) return hideTip();
  const entry = terms[owner.dataset.term];
  owner.setAttribute("aria-describedby", tip.id);
  const content = entry
    ? [h("b", {}, `${entry.name[0].toUpperCase()}${entry.name.slice(1)}. `), entry.meaning]
    : owner.dataset.tip;
  showTip(content, owner.getBoundingClientRect());
}

export function installTooltips() {
  for (const type of ["mouseover", "focusin"]) document.addEventListener(type, explain);
  for (const type of ["pointerdown", "keydown", "scroll"]) document.addEventListener(type, hideTip, true);
}

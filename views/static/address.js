// The address bar always holds the share link, so a reload returns to the same place. It replaces the current
// history entry: Streamlit's own way would add one for every step.

import { button, h } from "./dom.js";

const state = { query: null, cursor: null, timer: null };

function currentLink() {
  const query = new URLSearchParams({ ...state.query, ...(state.cursor && { at: state.cursor }) });
  return `${location.origin}${location.pathname}?${query}`;
}

function write() {
  state.timer = null;
  if (state.query) history.replaceState(history.state, "", currentLink());
}

/** The player's place, which is ahead of what Python knows. Browsers limit how often history may change. */
export function setCursor(cursor) {
  state.cursor = cursor;
  if (cursor) state.timer ??= setTimeout(write, 120);
}

export class Address {
  update({ query }) {
    state.query = query;
    write();
  }
}

export class LinkField {
  constructor(parent) {
    this.field = h("input", {
      readonly: true,
      "aria-label": "Share link",
      "data-testid": "share-link",
      onfocus: () => this.select(),
    });
    this.copy = button("Copy link", "Copy link", () => this.copyLink(), { "data-tip": null });
    parent.append(h("div.ll-widget.ll-link", {}, this.field, this.copy));
  }

  update() {
    this.field.value = currentLink();
  }

  select() {
    this.update();
    this.field.select();
  }

  async copyLink() {
    this.select();
    // A classroom server on plain http has no clipboard API.
    const copied = await (navigator.clipboard?.writeText(this.field.value).then(
      () => true,
      () => false,
    ) ?? document.execCommand("copy"));
    this.copy.textContent = copied ? "✓ Copied" : "Press Ctrl+C";
  }
}

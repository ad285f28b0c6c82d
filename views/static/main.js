// The entry point. A widget lives on its Streamlit element, which calls `show` again for new data or a new theme.

import { Address, LinkField } from "./address.js";
import { h } from "./dom.js";
import { Editor } from "./editor.js";
import { GraphFigure, TreeFigure } from "./figures.js";
import { Player } from "./player.js";
import { installTooltips } from "./tooltip.js";

const WIDGETS = {
  player: Player,
  graph: GraphFigure,
  tree: TreeFigure,
  address: Address,
  link: LinkField,
  editor: Editor,
};
const mounted = new Map();

document.head.append(h("style", {}, window.lllabConstants.css));
installTooltips();
// A canvas does not wait for fonts.
const fonts = Promise.allSettled([
  document.fonts.load("16px 'Lab Symbols'", "⋆"),
  document.fonts.load("16px 'Source Sans'"),
]);

export async function show({ parentElement, data, setStateValue }) {
  await fonts;
  for (const [element, entry] of mounted) {
    if (!element.isConnected) {
      entry.widget.destroy?.();
      mounted.delete(element);
    }
  }
  if (!parentElement.isConnected) return;
  const entry = mounted.get(parentElement) ?? {};
  entry.setStateValue = setStateValue;
  const send = setStateValue ? (request) => entry.setStateValue("request", request) : null;
  entry.widget ??= new WIDGETS[data.kind](parentElement, send);
  mounted.set(parentElement, entry);
  entry.widget.update(data);
}

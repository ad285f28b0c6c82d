// Building elements. Text only ever enters a page as a text node, so users' names stay text.

export const palette = window.lllabConstants.palette;
export const terms = window.lllabConstants.terms;
export const FONT = "'Lab Symbols', 'Source Sans', 'Source Sans 3', 'Segoe UI', Helvetica, Arial, sans-serif";

const isShown = (child) => child || child === 0;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else if (value !== null && value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(isShown));
  return element;
}

/** h("button.wide", {onclick}, "text") */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  return fill(element, attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function replace(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

function isAlike(one, other) {
  if (one.nodeName !== other.nodeName) return false;
  return (
    one instanceof Text || ["class", "data-id"].every((name) => one.getAttribute(name) === other.getAttribute(name))
  );
}

/**
 * Like `replace`, but a node stays if there is a new one with its tag, class and `data-id`, and is changed to match.
 * What stays keeps its focus and its animation, and needs no new layout. The only handler here is a button's `onclick`.
 */
export function revise(element, ...children) {
  const fresh = children.flat(Infinity).filter(isShown);
  reviseNodes(
    element,
    fresh.map((child) => (child instanceof Node ? child : new Text(child))),
  );
}

function nodesIn(element) {
  const nodes = [];
  for (let node = element.firstChild; node; node = node.nextSibling) nodes.push(node);
  return nodes;
}

function reviseNodes(element, fresh) {
  const spare = nodesIn(element);
  const wanted = fresh.map((node) => {
    const at = spare.findIndex((old) => isAlike(old, node));
    return at < 0 ? node : revised(spare.splice(at, 1)[0], node);
  });
  for (const node of spare) node.remove();
  let next = element.firstChild;
  for (const node of wanted) {
    if (node === next) next = next.nextSibling;
    else element.insertBefore(node, next);
  }
}

/** `old`, changed to match `fresh`. */
export function revised(old, fresh) {
  if (old instanceof Text) return old.data === fresh.data ? old : Object.assign(old, { data: fresh.data });
  if (fresh.onclick) old.onclick = fresh.onclick;
  if (old.isEqualNode(fresh) && !fresh.querySelector("button")) return old;
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const name of fresh.getAttributeNames()) {
    const value = fresh.getAttribute(name);
    if (value !== old.getAttribute(name)) old.setAttribute(name, value);
  }
  reviseNodes(old, nodesIn(fresh));
  return old;
}

export function term(symbol, text = symbol) {
  return h("span.ll-term", { tabindex: 0, "data-term": symbol }, text);
}

/** A sentence from Python: strings, and [kind, key, text] for a term, a variable or a constraint. */
export function words(parts) {
  return parts.map((part) => {
    if (typeof part === "string") return part;
    const [kind, key, text] = part;
    return kind === "t" ? term(key, text) : h("bdi.ll-name", { "data-ref": key }, text);
  });
}

/** Its accessible name starts with the words that it shows, so that voice control finds it. */
export function button(label, tip, onclick, attributes = {}) {
  const name = typeof label === "string" && label !== tip && /[\p{L}\p{N}]/u.test(label) ? `${label}: ${tip}` : tip;
  return h("button.ll-button", { type: "button", "aria-label": name, "data-tip": tip, onclick, ...attributes }, label);
}

const probe = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

function channels(colour) {
  probe.clearRect(0, 0, 1, 1);
  probe.fillStyle = colour;
  probe.fillRect(0, 0, 1, 1);
  return [...probe.getImageData(0, 0, 1, 1).data].slice(0, 3);
}

const themes = new Map();

/** The theme's colours where `element` is, for drawings that CSS cannot reach. One theme is always one object. */
export function themeAt(element) {
  const style = getComputedStyle(element);
  const background = style.getPropertyValue("--st-background-color").trim() || "#ffffff";
  const text = style.getPropertyValue("--st-text-color").trim() || "#222222";
  const key = `${background} ${text}`;
  if (!themes.has(key)) themes.set(key, themeOf(background, text));
  return themes.get(key);
}

function themeOf(background, text) {
  const tints = new Map();
  const tint = (colour, share) => {
    const key = `${colour}${share}`;
    if (!tints.has(key)) {
      const [over, under] = [channels(colour), channels(background)];
      tints.set(key, `rgb(${over.map((value, at) => Math.round(value * share + under[at] * (1 - share))).join(",")})`);
    }
    return tints.get(key);
  };
  return { background, text, tint, soft: tint(text, 0.72), line: tint(text, 0.4) };
}

// Every step measures all the labels of its tree again.
const widths = new Map();
const MOST_WIDTHS = 5000;
document.fonts.addEventListener("loadingdone", () => widths.clear());

export function textWidth(text, font) {
  const key = `${font}\n${text}`;
  if (!widths.has(key)) {
    if (widths.size >= MOST_WIDTHS) widths.clear();
    probe.font = `${font} ${FONT}`;
    widths.set(key, probe.measureText(text).width);
  }
  return widths.get(key);
}

export function download(blob, name) {
  const link = h("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

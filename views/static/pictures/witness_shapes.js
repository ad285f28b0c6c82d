// What a witness adds to the graph: arcs with their distances, the way that an arc hops over, and short notes.

import { palette, textWidth } from "../dom.js";
import { covers, enlargement, fill, outline, stroke, write } from "./graph_shapes.js";

const FONT_SIZE = 13;
const BULGES = [0.35, -0.35, 0.22, -0.22, 0.55, -0.55, 0.1, -0.1, 0.7, -0.7, 0.9, -0.9, 1.3, -1.3];

function curve(from, to, bulge) {
  const bend = { x: (from.x + to.x) / 2 + (to.y - from.y) * bulge, y: (from.y + to.y) / 2 - (to.x - from.x) * bulge };
  const between = (t, start, middle, end) => (1 - t) * (1 - t) * start + 2 * t * (1 - t) * middle + t * t * end;
  return (t) => [between(t, from.x, bend.x, to.x), between(t, from.y, bend.y, to.y)];
}

function least(options, cost) {
  const costs = options.map(cost);
  return options[costs.indexOf(Math.min(...costs))];
}

function sharedLength(apart, one, other) {
  return Math.max(Math.min((one + other) / 2 - Math.abs(apart), one, other), 0);
}

function sharedArea(first, second) {
  const across = sharedLength(first.x - second.x, first.span[0], second.span[0]);
  return across && across * sharedLength(first.y - second.y, first.span[1], second.span[1]);
}

/** Places labels so that they cover as little as they can, and stay inside `frame` if there is one. */
export class Labeller {
  constructor(nodes, frame, scale) {
    [this.taken, this.frame, this.scale] = [[...nodes], frame, scale];
  }

  /** `spots` gives centres for a label of a given size, the preferred ones first. */
  find(text, spots) {
    const size = FONT_SIZE * enlargement(this.scale);
    const span = [Math.max(textWidth(text, `600 ${size}px`) + 10, size + 4), size + 4];
    const options = spots(span).map(([x, y], rank) => {
      const box = { x, y, span, text, size, kind: "v" };
      const outside = this.frame ? span[0] * span[1] - sharedArea(box, this.frame) : 0;
      return { ...box, cost: this.taken.reduce((sum, other) => sum + sharedArea(box, other), 5 * outside + 6 * rank) };
    });
    return least(options, ({ cost }) => cost);
  }

  keep(label) {
    this.taken.push(label, label);
    return label;
  }

  /** Touching the node's top or bottom, so that it is clear whose label it is. */
  beside({ x, y, span }, text, side) {
    const spots = ([width, height]) => {
      const [up, out] = [(span[1] + height) / 2, Math.abs(width - span[0]) / 2 + 8];
      return [side, -side].flatMap((sign) => [0, out, -out].map((shift) => [x + shift, y + sign * up]));
    };
    return this.keep(this.find(text, spots));
  }

  /** An arc bends, so that it neither hides behind an edge nor seems to touch another node. */
  arc(from, to, text) {
    const others = this.taken.filter((node) => node !== from && node !== to);
    const hidden = (point) =>
      3 * Boolean(this.frame && !covers(this.frame, point, -4)) + others.some((node) => covers(node, point, 7));
    const touching = (point) => others.some((node) => node.kind === "c" && !node.link && covers(node, point, 9));
    let best;
    for (const [rank, bulge] of BULGES.entries()) {
      if (best?.cost <= rank / 10) break;
      const at = curve(from, to, bulge);
      const points = Array.from({ length: 21 }, (_, step) => at(step / 20));
      const label = this.find(text, () => [0.5, 0.42, 0.58, 0.33, 0.67].map(at));
      let [start, end] = [0, 1];
      while (start < 0.4 && covers(from, at(start), -4)) start += 0.01;
      while (end > 0.6 && covers(to, at(end), 3)) end -= 0.01;
      const cost = points.reduce(
        (sum, point) => sum + hidden(point) + 3 * touching(point),
        label.cost / 60 + rank / 10,
      );
      if (!best || cost < best.cost) best = { at, start, end, points, label, cost };
    }
    return best;
  }
}

/** Solid in the smallest witness, and dashed in the rest of the largest. */
export function drawArc(context, { at, start, end, core, thin }, lit) {
  const [width, head] = lit ? [5.5, 15] : thin ? [1.6, 9] : [3.5, 15];
  context.beginPath();
  for (let step = 0; step <= 24; step++) context.lineTo(...at(start + ((end - start - 0.04) * step) / 24));
  stroke(context, palette.witness, width, core ? [] : [9, 5]);
  const [[tipX, tipY], [backX, backY]] = [at(end), at(end - 0.1)];
  const angle = Math.atan2(tipY - backY, tipX - backX);
  context.beginPath();
  context.moveTo(tipX, tipY);
  for (const turn of [-0.45, 0.45])
    context.lineTo(tipX - head * Math.cos(angle + turn), tipY - head * Math.sin(angle + turn));
  fill(context, palette.witness);
}

/** The way from an arc's tail to its head, as a band under the edges. */
export function drawRoute(context, nodes, theme) {
  context.beginPath();
  for (const { x, y } of nodes) context.lineTo(x, y);
  stroke(context, theme.tint(palette.current, 0.6), 10);
}

/** `hue` is a name in the palette. */
export function drawLabel(context, label, hue, theme) {
  outline(context, label);
  fill(context, theme.tint(palette[hue], 0.24));
  stroke(context, palette[hue], 1.3);
  write(context, label.text, label.x, label.y + 0.5, `600 ${label.size ?? FONT_SIZE}px`, theme.text);
}

// The constraint graph's shapes, on a canvas. Variables are round and constraints are square.

import { FONT, palette } from "../dom.js";

function outline(context, { x, y, span, kind }, grow = 0) {
  const [width, height] = [span[0] + 2 * grow, span[1] + 2 * grow];
  context.beginPath();
  context.roundRect(x - width / 2, y - height / 2, width, height, kind === "v" ? height / 2 : 3 + grow);
}

function stroke(context, colour, width, dash = []) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

function write(context, text, x, y, font, colour, room) {
  context.font = `${font} ${FONT}`;
  context.fillStyle = colour;
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.fillText(text, x, y, room);
}

function styleOf(state, theme) {
  return {
    unaccessed: [theme.background, theme.soft, 1.3, [3, 3]],
    value: [theme.tint(theme.text, 0.16), theme.soft, 1.3],
    star: [theme.tint(palette.star, 0.55), palette.star, 2.5],
    fixed: [theme.tint(palette.frozen, 0.14), palette.frozen, 2],
    live: [theme.background, theme.text, 1.5],
    frozen: [theme.tint(palette.frozen, 0.32), palette.frozen, 3],
    satisfied: [theme.tint(palette.solved, 0.1), theme.tint(palette.solved, 0.6), 1.3],
  }[state];
}

/** `flags` says how the step singles the node out: focus, boundary, next, marked, lit. */
export function drawNode(context, node, [state, text, level], flags, theme) {
  const [fill, ...border] = styleOf(state, theme);
  const { x, y, span } = node;
  if (flags.lit) {
    outline(context, node, 9);
    context.fillStyle = theme.tint(palette.current, 0.45);
    context.fill();
  }
  outline(context, node, 4);
  if (flags.marked) stroke(context, palette.witness, 4);
  else if (flags.next) stroke(context, palette.current, 4);
  else if (flags.focus) stroke(context, theme.text, 1.5);
  else if (flags.boundary) stroke(context, palette.star, 3, [2, 4]);
  outline(context, node);
  context.fillStyle = fill;
  context.fill();
  stroke(context, ...border);

  const room = span[0] - 6;
  const second = text || (flags.next ? "next" : "");
  const metered = state === "live" || state === "frozen";
  const name = state === "frozen" ? `❄ ${node.label}` : node.label;
  write(context, name, x, y - (metered ? 11 : second ? 7 : 0), "600 15px", theme.text, room);
  write(context, second, x, y + (metered ? 4 : 9), text === "⋆" ? "17px" : "13px", theme.text, room);
  if (metered) {
    const [left, width] = [x - span[0] / 2 + 6, span[0] - 12];
    context.fillStyle = theme.tint(theme.text, 0.2);
    context.fillRect(left, y + 13, width, 4);
    context.fillStyle = state === "frozen" ? palette.frozen : theme.soft;
    context.fillRect(left, y + 13, width * level, 4);
    context.fillStyle = theme.text;
    context.fillRect(x - 0.75, y + 11, 1.5, 8);
  }
}

/** A ⋆-component: one outlined blob under its nodes and the edges between them. */
export function drawRegion(context, nodes, edges, theme) {
  for (const [colour, grow] of [
    [palette.star, 10.5],
    [theme.tint(palette.star, 0.15), 9],
  ]) {
    context.fillStyle = colour;
    for (const node of nodes) {
      outline(context, node, grow);
      context.fill();
    }
    for (const [from, to] of edges) {
      context.beginPath();
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
      stroke(context, colour, 2 * grow + 12);
    }
  }
}

function covers(box, [x, y], grow = 5) {
  return Math.abs(x - box.x) < box.span[0] / 2 + grow && Math.abs(y - box.y) < box.span[1] / 2 + grow;
}

function curve(from, to, bulge) {
  const bend = { x: (from.x + to.x) / 2 + (to.y - from.y) * bulge, y: (from.y + to.y) / 2 - (to.x - from.x) * bulge };
  return (t) => ["x", "y"].map((axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * bend[axis] + t ** 2 * to[axis]);
}

/**
 * An arc of a witness. It bends, so that it neither hides behind an edge nor seems to touch another of `nodes`.
 * It keeps inside `frame`, the box that the fitted view shows, if there is one.
 */
export function drawArc(context, from, to, nodes, frame) {
  const others = nodes.filter((node) => node !== from && node !== to);
  const points = (path) => Array.from({ length: 20 }, (_, step) => path(step / 20));
  const hidden = (point) => (frame && !covers(frame, point, -4)) || others.some((node) => covers(node, point));
  const crossings = (path) => points(path).filter(hidden).length;
  const paths = [0.35, -0.35, 0.22, -0.22, 0.55, -0.55, 0.1, -0.1].map((bulge) => curve(from, to, bulge));
  const at = paths.reduce((best, path) => (crossings(path) < crossings(best) ? path : best));
  let end = 1;
  while (end > 0.3 && covers(to, at(end))) end -= 0.01;
  context.beginPath();
  for (let step = 0; step <= 24; step++) context.lineTo(...at(((end - 0.04) * step) / 24));
  stroke(context, palette.witness, 3.5);
  const [[tipX, tipY], [backX, backY]] = [at(end), at(end - 0.1)];
  const angle = Math.atan2(tipY - backY, tipX - backX);
  context.beginPath();
  context.moveTo(tipX, tipY);
  for (const turn of [-0.45, 0.45])
    context.lineTo(tipX - 15 * Math.cos(angle + turn), tipY - 15 * Math.sin(angle + turn));
  context.fillStyle = palette.witness;
  context.fill();
}

// The constraint graph's shapes, on a canvas. Variables are round and constraints are square.

import { FONT, palette } from "../dom.js";

const FAR = 0.6;

/** Text shrinks less than the picture does. */
export function enlargement(scale = 1) {
  return Math.min(Math.max(0.9 / scale, 1), 1.2);
}

export function outline(context, { x, y, span, kind }, grow = 0) {
  const [width, height] = [span[0] + 2 * grow, span[1] + 2 * grow];
  context.beginPath();
  context.roundRect(x - width / 2, y - height / 2, width, height, kind === "v" ? height / 2 : 3 + grow);
}

export function covers(box, point, grow = 5) {
  return Math.abs(point[0] - box.x) < box.span[0] / 2 + grow && Math.abs(point[1] - box.y) < box.span[1] / 2 + grow;
}

export function stroke(context, colour, width, dash = []) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

export function fill(context, colour) {
  context.fillStyle = colour;
  context.fill();
}

export function write(context, text, x, y, font, colour, room) {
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
    violated: [theme.tint(palette.violated, 0.36), palette.violated, 3],
    satisfied: [theme.tint(palette.solved, 0.1), theme.tint(palette.solved, 0.6), 1.3],
    taken: [theme.tint(palette.witness, 0.35), palette.witness, 3],
    guard: [theme.tint(palette.solved, 0.25), palette.solved, 2.5],
    rejected: [theme.background, theme.soft, 1.3, [3, 3]],
    plain: [theme.background, theme.text, 1.5],
  }[state];
}

/** An edge as vis-network takes it. A constraint that is drawn as an edge gives the edge its own state. */
export function edgeStyle(link, constraint, variable, theme) {
  const done = constraint === "satisfied" || (!link && variable === "value");
  let [color, width, dashes] = done ? [theme.line, 1, [2, 4]] : [theme.soft, 1.8, false];
  if (link && constraint === "satisfied") [color, width, dashes] = [theme.tint(palette.solved, 0.6), 1.5, [4, 3]];
  if (link && constraint === "frozen") [color, width] = [palette.frozen, 3.5];
  if (constraint === "violated") [color, width, dashes] = [palette.violated, link ? 4.5 : 2, false];
  return { color: { color }, width, dashes };
}

/** `flags` says how the step singles the node out: focus, boundary, next, marked, core, lit, faded, shade, scale. */
export function drawNode(context, node, [state, text, level, , paint], flags, theme) {
  const [ground, ...border] = styleOf(state, theme);
  const [colour, ink] = paint ?? [ground, theme.text];
  const { x, y, span, link } = node;
  context.save();
  if (flags.faded) context.globalAlpha = 0.3;
  if (flags.lit || flags.shade) {
    outline(context, node, link ? 6 : 9);
    fill(context, flags.lit ? theme.tint(palette.current, 0.5) : theme.tint(palette.witness, 0.12 + 0.7 * flags.shade));
  }
  outline(context, node, 4);
  if (flags.marked) stroke(context, palette.witness, flags.core ? 4 : 3.5, flags.core ? [] : [7, 4]);
  else if (flags.next) stroke(context, palette.current, 4);
  else if (flags.focus) stroke(context, theme.text, 1.5);
  else if (flags.boundary) stroke(context, palette.star, 3, [2, 4]);
  outline(context, node);
  fill(context, colour);
  stroke(context, border[0], link ? Math.min(border[1], 2) : border[1], border[2]);

  const [room, boost] = [span[0] - 5, enlargement(flags.scale)];
  if (link) {
    const sign = { frozen: "❄", violated: "✗" }[state] ?? "";
    if (span[0] < 20) write(context, sign, x, y + 0.5, "9px", ink);
    else write(context, state === "violated" ? sign : node.label, x, y + 0.5, `600 ${13 * boost}px`, ink, room);
  } else {
    const metered = level !== null && (state === "live" || state === "frozen");
    // From afar, the bar stands for the chance and the colour for "fixed", which leaves room for a larger name.
    const brief = flags.scale < FAR && (metered || state === "fixed");
    const second = brief ? "" : text || (flags.next ? "next" : "");
    const name = state === "frozen" && !brief ? `❄ ${node.label}` : node.label;
    const [size, raised] = second ? [16 * boost, metered ? 11 : 8] : [16 * boost ** 1.7, metered ? 5 : 0];
    write(context, name, x, y - raised, `600 ${size}px`, ink, room);
    write(context, second, x, y + (metered ? 5 : 9), `${(text === "⋆" ? 17 : 14) * boost}px`, ink, room);
    if (metered) drawMeter(context, node, level, state === "frozen" ? palette.frozen : theme.soft, theme);
  }
  context.restore();
}

function drawMeter(context, { x, y, span }, level, colour, theme) {
  const [left, width] = [x - span[0] / 2 + 6, span[0] - 12];
  context.fillStyle = theme.tint(theme.text, 0.2);
  context.fillRect(left, y + 14, width, 4);
  context.fillStyle = colour;
  context.fillRect(left, y + 14, width * level, 4);
  context.fillStyle = theme.text;
  context.fillRect(x - 0.75, y + 12, 1.5, 8);
}

/** The sign of a negated literal, on its edge just outside the constraint. */
export function drawNegation(context, variable, constraint, faint, theme) {
  const [across, down] = [variable.x - constraint.x, variable.y - constraint.y];
  const toBorder = Math.min(constraint.span[0] / 2 / Math.abs(across), constraint.span[1] / 2 / Math.abs(down));
  const share = toBorder + 7 / Math.hypot(across, down);
  const [x, y, colour] = [constraint.x + across * share, constraint.y + down * share, faint ? theme.line : theme.text];
  context.beginPath();
  context.arc(x, y, constraint.link ? 5.5 : 6.5, 0, 2 * Math.PI);
  fill(context, theme.background);
  stroke(context, colour, 1);
  context.beginPath();
  for (const [right, below] of [
    [-3.5, -1.3],
    [3, -1.3],
    [3, 2.5],
  ])
    context.lineTo(x + right, y + below);
  stroke(context, colour, 1.6);
}

/** A ⋆-component: one blob under its nodes and the edges between them. Under a witness it has no `rim`. */
export function drawRegion(context, nodes, edges, theme, reach, rim) {
  const inside = [theme.tint(palette.star, 0.16), reach];
  for (const [colour, grow] of rim ? [[theme.tint(palette.star, 0.6), reach + 1.2], inside] : [inside]) {
    for (const node of nodes) {
      outline(context, node, node.link ? grow - 3 : grow);
      fill(context, colour);
    }
    context.beginPath();
    for (const [from, to] of edges) {
      context.moveTo(from.x, from.y);
      context.lineTo(to.x, to.y);
    }
    stroke(context, colour, edges[0]?.[1].link ? 2 * grow - 4 : 2 * grow + 12);
  }
}

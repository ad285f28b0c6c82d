// The constraint graph in vis-network, with physics off. It keeps its layout and the user's zoom from step to step.

import { download, h, revise, themeAt } from "../dom.js";
import { GraphFooter } from "./graph_footer.js";
import { Overlay } from "./graph_overlay.js";
import { drawNode, edgeStyle } from "./graph_shapes.js";
import { hideTip, showTip } from "../tooltip.js";

const MARGINS = [14, 19];
const READABLE = 0.8;
const LEAST_SIZE = 24;
const SAVED_RATIO = 3;
const REACH = { mouse: 6, touch: 22 };

function bounds(nodes) {
  return ["x", "y"].map((axis, at) => [
    Math.min(...nodes.map((node) => node[axis] - node.span[at] / 2)) - MARGINS[at],
    Math.max(...nodes.map((node) => node[axis] + node.span[at] / 2)) + MARGINS[at],
  ]);
}

export class GraphView {
  /** `onHover` hears the nodes that are pointed at, and `onPick` the node that is clicked or tapped. */
  constructor(onHover = (ids) => this.light(ids), mostFactors = 4) {
    [this.onHover, this.onPick, this.lit] = [onHover, () => {}, []];
    this.canvas = h("div.ll-fill");
    this.detail = h("p.ll-detail", { hidden: true, role: "status", "data-testid": "graph-detail" });
    this.note = h("p.ll-corner");
    const attributes = { role: "group", "aria-label": "Constraint graph" };
    this.element = h("div.ll-stage.ll-graph-stage", attributes, this.canvas, this.note, this.detail);
    this.element.graphView = this;
    this.below = new GraphFooter(onHover, mostFactors);
    this.footer = this.below.element;
    this.nodes = new window.vis.DataSet();
    this.edges = new window.vis.DataSet();
    this.network = new window.vis.Network(
      this.canvas,
      { nodes: this.nodes, edges: this.edges },
      {
        physics: false,
        autoResize: false,
        layout: { improvedLayout: false },
        interaction: { dragNodes: false, selectable: false },
        nodes: { ctxRenderer: (drawing) => this.renderer(drawing) },
        edges: { smooth: false, chosen: false },
      },
    );
    this.canvas.querySelector("[tabindex]")?.removeAttribute("tabindex");
    this.network.on("beforeDrawing", (context) => this.paint(context, "drawBelow"));
    this.network.on("afterDrawing", (context) => this.paint(context, "drawAbove"));
    this.listen();
    this.observer = new ResizeObserver(() => this.resize());
    this.observer.observe(this.element);
  }

  listen() {
    this.network.on("click", ({ pointer }) => {
      const id = this.under(pointer.DOM);
      this.select(this.touching && id === this.selected ? undefined : id);
      if (this.touching) this.onHover(this.nodesOf(this.selected));
      if (typeof id === "number") this.onPick(id);
    });
    this.network.on("zoom", () => (this.moved = true));
    this.network.on("dragging", () => (this.moved ||= this.draggable));
    const on = (type, handler) => this.canvas.addEventListener(type, handler, { capture: true, passive: false });
    on("pointerdown", ({ pointerType, isPrimary }) => {
      this.touching = pointerType === "touch";
      // One finger on a picture that is all in view belongs to the page.
      this.draggable = !this.touching || !isPrimary || Boolean(this.moved) || !this.graph?.whole;
      this.network.interactionHandler.options.dragView = this.draggable;
    });
    on("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
    on("pointermove", ({ pointerType, buttons, offsetX: x, offsetY: y }) => {
      if (pointerType === "touch" || buttons) return;
      this.touching = false;
      this.point(this.under({ x, y }));
    });
    on("pointerleave", () => this.point(undefined));
  }

  destroy() {
    this.observer.disconnect();
    this.below.destroy();
    this.network.destroy();
  }

  retheme() {
    const before = this.theme;
    this.theme = themeAt(this.element);
    if (this.scene && this.theme !== before) this.wire();
  }

  show(graph, scene) {
    const isNew = graph.key !== this.graph?.key;
    if (isNew) {
      this.edges.clear();
      this.nodes.clear();
      [this.moved, this.selected, this.pointed] = [false, undefined, undefined];
    }
    [this.graph, this.scene] = [graph, scene];
    if (isNew) this.turned = this.fitsBetterTurned();
    const placed = (node, [x, y] = this.turned ? [node.y, node.x] : [node.x, node.y]) => ({ ...node, x, y });
    this.shown = graph.nodes.filter(({ id }) => id in scene.looks).map((node) => placed(node, scene.places?.[node.id]));
    const before = isNew ? null : this.places;
    this.places = new Map(this.shown.map((node) => [node.id, node]));
    const drawn = (id) => this.places.has(id);
    this.links = graph.edges.filter((edge) => drawn(edge.from) && drawn(edge.to));
    this.edges.remove(this.edges.getIds({ filter: (edge) => !drawn(edge.from) || !drawn(edge.to) }));
    this.nodes.remove(this.nodes.getIds().filter((id) => !drawn(id)));
    const stale = ({ id, x, y }) => before?.get(id)?.x !== x || before.get(id).y !== y;
    this.nodes.update(this.shown.filter(stale));
    const part = `A neighbourhood: ${this.shown.length} of ${graph.total.toLocaleString("en")} nodes. Drag to see more.`;
    revise(this.note, !graph.total ? "There are no variables." : !graph.whole && part);
    const negated = this.links.some((edge) => edge.negated);
    this.below.show(graph, scene, negated);
    // Placing labels is the dearest part of a step, and most steps leave them as they are.
    const labelled = graph.whole && JSON.stringify([graph.key, this.turned, scene.arcs, scene.dropped, scene.shading]);
    if (labelled && labelled === this.labelled && this.placed) this.placed.scene = scene;
    else [this.labelled, this.placed] = [labelled, null];
    if (isNew || (scene.places && !this.moved)) this.fit();
    else this.follow();
    this.select(this.selected);
  }

  /** Made when first needed, since its labels depend on the scene and on the fitted view. */
  get overlay() {
    return (this.placed ??= new Overlay(this.graph, this.scene, this.places, this.frame, this.network.getScale()));
  }

  look(id) {
    return this.graph.looks[this.scene.looks[id]];
  }

  /** What pointing at a node or an arc says. */
  story(id) {
    if (typeof id === "string") return this.overlay.arc(id)?.story;
    if (!this.places.has(id)) return undefined;
    const { dropped, product, shading } = this.scene;
    const factor = product?.factors.find(({ node }) => node === id);
    const lines = [
      this.look(id)[3],
      dropped.find(({ node }) => node === id)?.story,
      factor && `In the witness, it multiplies F by ${factor.value}.`,
      shading[id] && `It is in terms that make up ${shading[id][1]} of Ϝ.`,
    ];
    return lines.filter(Boolean).join("\n");
  }

  nodesOf(id) {
    return typeof id === "string" ? (this.overlay.arc(id)?.route ?? []) : this.places.has(id) ? [id] : [];
  }

  under(position) {
    if (!this.scene) return undefined;
    const { x, y } = this.network.DOMtoCanvas(position);
    return this.overlay.at([x, y], REACH[this.touching ? "touch" : "mouse"] / this.network.getScale(), this.wires);
  }

  light(ids) {
    this.lit = ids;
    this.below.light(ids);
    if (this.scene) this.wire();
  }

  point(id) {
    if (id === this.pointed) return;
    this.pointed = id;
    this.element.style.cursor = id === undefined ? "" : "pointer";
    this.onHover(this.nodesOf(id));
    this.wire();
    if (id === undefined || id === this.selected) return hideTip();
    const box = this.places.get(id) ?? this.overlay.arc(id).label;
    const [{ x, y }, frame] = [this.network.canvasToDOM(box), this.canvas.getBoundingClientRect()];
    const [left, top, reach] = [frame.left + x, frame.top + y, (box.span[1] / 2 + 4) * this.network.getScale()];
    // An arc's tip keeps clear of the way that it lights, and a dense graph's of the edges.
    const { top: above, bottom: below } =
      typeof id === "string" || this.graph.dense ? frame : { top: top - reach, bottom: top + reach };
    showTip(this.story(id), { left, right: left, top: above, bottom: below });
  }

  select(id) {
    const story = this.story(id);
    this.selected = story ? id : undefined;
    this.detail.toggleAttribute("hidden", !story);
    revise(this.detail, story);
    if (story) {
      const { y } = this.network.canvasToDOM(this.places.get(id) ?? this.overlay.arc(id).label);
      this.detail.classList.toggle("ll-above", y > this.element.clientHeight / 2);
    }
    this.wire();
  }

  /** Inspect the nodes and arcs in turn, without a mouse. One past the last closes the description. */
  selectNext(forward) {
    const ids = [undefined, ...[...this.shown, ...this.overlay.arcs].map(({ id }) => id)];
    this.select(ids.at((Math.max(ids.indexOf(this.selected), 0) + (forward ? 1 : -1)) % ids.length));
  }

  /** Bring the edges up to date. A dense graph has only those of what is pointed at, or else of the step's subject. */
  wire() {
    const chosen = this.pointed ?? this.selected;
    this.bright = new Set([...this.lit, ...this.nodesOf(this.selected), ...this.nodesOf(this.pointed)]);
    const ends = new Set(this.bright.size ? this.bright : this.scene.wired);
    const wanted = ({ from, to }) =>
      typeof chosen === "string" ? ends.has(from) && ends.has(to) : ends.has(from) || ends.has(to);
    const asEdge = (id) => this.places.get(id).link;
    const troubled = ({ to }) => !this.bright.size && ["frozen", "violated"].includes(this.look(to)[0]);
    // A constraint that is drawn as an edge comes whole or not at all.
    const whole = new Set(this.links.filter((edge) => wanted(edge) || troubled(edge)).map(({ to }) => to));
    const shown = (edge) => !this.graph.dense || (asEdge(edge.to) ? whole.has(edge.to) : wanted(edge));
    this.hidden = new Set(this.links.filter((edge) => asEdge(edge.to) && !shown(edge)).map(({ to }) => to));
    this.wires = this.links.filter(shown).map((edge) => ({
      ...edge,
      ...edgeStyle(asEdge(edge.to), this.look(edge.to)[0], this.look(edge.from)[0], this.theme),
    }));
    const joined = [...this.bright, ...this.wires.flatMap(({ from, to }) => [from, to])];
    this.unfaded = this.graph.dense && this.bright.size ? new Set(joined) : null;
    const kept = new Set(this.wires.map(({ id }) => id));
    this.edges.remove(this.edges.getIds().filter((id) => !kept.has(id)));
    const drawn = this.network.body.edges;
    this.edges.add(this.wires.filter(({ id }) => !(id in drawn)));
    // Restyled in place: an update through the data set takes a tenth of a step.
    for (const { id, color, width, dashes } of this.wires) {
      Object.assign(drawn[id].options, { width, dashes });
      drawn[id].options.color.color = color.color;
    }
    this.redraw();
  }

  /** Once, in the next frame. vis-network asks for the same when its data changes, and merges the requests. */
  redraw() {
    this.network.body.emitter.emit("_requestRedraw");
  }

  renderer({ ctx, id }) {
    const [node, scene] = [this.places.get(id), this.scene];
    if (!node || this.hidden?.has(id)) return { drawNode() {}, nodeDimensions: { width: 1, height: 1 } };
    const flags = {
      focus: scene.focus.includes(id),
      boundary: scene.boundary.includes(id),
      next: scene.next === id,
      marked: scene.marked.includes(id),
      core: scene.core.includes(id),
      lit: this.bright?.has(id),
      faded: this.unfaded && !this.unfaded.has(id),
      scale: this.network.getScale(),
      shade: scene.shading[id]?.[0],
    };
    return {
      drawNode: () => drawNode(ctx, node, this.look(id), flags, this.theme),
      nodeDimensions: { width: node.span[0], height: node.span[1] },
    };
  }

  paint(context, layer) {
    if (!this.wires || !this.roomy) return;
    if (layer === "drawBelow") {
      context.save();
      context.resetTransform();
      context.fillStyle = this.theme.background;
      context.fillRect(0, 0, context.canvas.width, context.canvas.height);
      context.restore();
    }
    this.overlay[layer](context, this.wires, this.pointed ?? this.selected, this.theme);
  }

  /** A hidden or squeezed panel gives a scale of 0, which vis-network refuses. */
  get roomy() {
    return this.size?.every((pixels) => pixels >= LEAST_SIZE);
  }

  resize() {
    const width = this.roomy && this.size[0];
    this.size = [this.element.clientWidth, this.element.clientHeight];
    if (!this.roomy) return;
    // Not for a new height alone: that changes with the legend, and the picture must not turn in the middle of a run.
    if (this.scene && width !== this.size[0] && this.turned !== this.fitsBetterTurned()) {
      [this.turned, this.moved] = [!this.turned, false];
      this.show(this.graph, this.scene);
    }
    const view = { position: this.network.getViewPosition(), scale: this.network.getScale() };
    this.network.setSize(...this.size.map((pixels) => `${pixels}px`));
    // vis-network would scale the user's own zoom with the panel.
    if (this.moved) this.network.moveTo(view);
    else this.fit();
    this.network.redraw();
  }

  fitsBetterTurned() {
    if (!this.graph.turnable || !this.roomy) return false;
    const [wide, high] = bounds(this.graph.nodes).map(([low, top]) => top - low);
    const scale = (across, down) => Math.min(this.size[0] / across, this.size[1] / down, 1);
    return scale(high, wide) > 1.12 * scale(wide, high);
  }

  framing(nodes) {
    const [[left, right], [top, bottom]] = bounds(nodes);
    const scale = Math.min(this.size[0] / (right - left), this.size[1] / (bottom - top));
    return { scale, middle: { x: (left + right) / 2, y: (top + bottom) / 2 } };
  }

  /** All of a small graph. Of a large one, the active nodes, but never too small to read. */
  fit() {
    [this.moved, this.frame, this.placed] = [false, null, null];
    if (!this.scene || !this.roomy) return;
    const active = this.scene.active.map((id) => this.places.get(id)).filter(Boolean);
    const nodes = this.graph.whole || !active.length ? this.shown : active;
    if (!nodes.length) return;
    const { scale, middle } = this.framing(nodes);
    // Presenting enlarges the text around the picture, and the picture follows.
    const magnified = Math.max(parseFloat(getComputedStyle(this.element).fontSize) / 14, 1);
    const readable = READABLE * magnified;
    if (this.graph.whole) {
      const capped = Math.min(scale, 1.7 * magnified);
      this.frame = { ...middle, span: this.size.map((pixels) => pixels / capped) };
      return this.network.moveTo({ position: middle, scale: capped });
    }
    // Centre on them, on the witness, or on the first, as far as that shows no empty space beyond the drawn nodes.
    const [xs, half] = [this.shown.map((node) => node.x), this.size[0] / readable / 2 - 60];
    const witness = this.scene.marked.map((id) => this.places.get(id)).filter(Boolean);
    const framings = [nodes, witness].filter((some) => some.length).map((some) => this.framing(some));
    const { x, y } = framings.find((framing) => framing.scale >= readable)?.middle ?? nodes[0];
    const position = { x: Math.max(Math.min(x, Math.max(...xs) - half), Math.min(...xs) + half), y };
    this.network.moveTo({ position, scale: readable });
  }

  /** On a large graph, bring the step's subject into view at the user's own zoom. */
  follow() {
    const subject = this.places.get(this.scene.next ?? this.scene.active[0]);
    if (this.graph.whole || !subject || !this.roomy) return;
    const { x, y } = this.network.canvasToDOM(subject);
    if (![x, y].every((at, axis) => at > 50 && at < this.size[axis] - 50)) this.network.moveTo({ position: subject });
  }

  zoom(factor) {
    this.moved = true;
    this.network.moveTo({ scale: this.network.getScale() * factor });
  }

  pan(x, y) {
    this.moved = true;
    this.network.moveTo({ offset: { x, y } });
  }

  /** At a resolution that suits a slide, whatever the screen's. */
  save(name) {
    const [{ canvas, renderer }, picture] = [this.network, this.canvas.querySelector("canvas")];
    const draw = (ratio) => {
      canvas.pixelRatio = ratio;
      [picture.width, picture.height] = [picture.clientWidth * ratio, picture.clientHeight * ratio].map(Math.round);
      renderer._redraw();
    };
    const usual = canvas.pixelRatio;
    draw(Math.max(usual, SAVED_RATIO));
    picture.toBlob((blob) => blob && download(blob, `${name}.png`));
    draw(usual);
  }
}

// The constraint graph in vis-network, with physics off. It keeps its layout and the user's zoom from step to step.

import { download, h, replace, themeAt } from "../dom.js";
import { drawArc, drawNode, drawRegion } from "./graph_shapes.js";
import { hideTip, showTip } from "../tooltip.js";

const MARGIN = 14;
const READABLE = 0.8;

export class GraphView {
  constructor(onHover = () => {}) {
    this.canvas = h("div.ll-fill");
    this.detail = h("p.ll-detail", { hidden: true, role: "status", "data-testid": "graph-detail" });
    this.note = h("p.ll-corner");
    this.element = h(
      "div.ll-stage",
      { role: "group", "aria-label": "Constraint graph" },
      this.canvas,
      this.note,
      this.detail,
    );
    this.element.graphView = this;
    this.nodes = new window.vis.DataSet();
    this.edges = new window.vis.DataSet();
    this.network = new window.vis.Network(
      this.canvas,
      { nodes: this.nodes, edges: this.edges },
      {
        physics: false,
        autoResize: false,
        layout: { improvedLayout: false },
        interaction: {
          hover: true,
          dragNodes: false,
          selectable: true,
          hoverConnectedEdges: false,
          selectConnectedEdges: false,
        },
        nodes: { ctxRenderer: (drawing) => this.renderer(drawing) },
        edges: { smooth: false, chosen: false },
      },
    );
    this.network.on("beforeDrawing", (context) => this.underlay(context));
    this.network.on("click", ({ nodes }) => this.select(nodes[0]));
    this.network.on("hoverNode", ({ node }) => (onHover([node]), this.tip(node)));
    this.network.on("blurNode", () => (onHover([]), hideTip()));
    for (const event of ["zoom", "dragging"]) this.network.on(event, () => (this.moved = true));
    this.lit = [];
    this.observer = new ResizeObserver(() => this.resize());
    this.observer.observe(this.element);
  }

  destroy() {
    this.observer.disconnect();
    this.network.destroy();
  }

  retheme() {
    this.theme = themeAt(this.element);
    this.edges.clear();
  }

  show(graph, scene) {
    const isNew = graph.key !== this.graph?.key;
    if (isNew) {
      this.edges.clear();
      this.nodes.clear();
      [this.moved, this.selected] = [false, undefined];
    }
    if (graph !== this.graph) this.places = new Map(graph.nodes.map((node) => [node.id, node]));
    [this.graph, this.scene] = [graph, scene];
    const drawn = (id) => id in scene.looks;
    this.shown = graph.nodes.filter((node) => drawn(node.id));
    this.links = graph.edges.filter((edge) => drawn(edge.from) && drawn(edge.to));
    this.edges.remove(this.edges.getIds({ filter: (edge) => !drawn(edge.from) || !drawn(edge.to) }));
    this.nodes.remove(this.nodes.getIds().filter((id) => !drawn(id)));
    this.nodes.add(this.shown.filter((node) => !this.nodes.get(node.id)));
    const styled = this.links.map((edge) => {
      const done = this.look(edge.to)[0] === "satisfied" || this.look(edge.from)[0] === "value";
      return {
        ...edge,
        dashes: done && [2, 4],
        width: done ? 1 : 1.8,
        color: { color: done ? this.theme.line : this.theme.soft },
      };
    });
    this.edges.update(styled.filter((edge) => this.edges.get(edge.id)?.width !== edge.width));
    const part = `A neighbourhood: ${this.shown.length} of ${graph.total.toLocaleString("en")} nodes`;
    replace(this.note, !graph.total ? "There are no variables." : !graph.whole && part);
    if (isNew) this.fit();
    else this.follow();
    this.select(this.selected);
  }

  look(id) {
    return this.graph.looks[this.scene.looks[id]];
  }

  light(ids) {
    this.lit = ids;
    this.redraw();
  }

  select(id) {
    this.selected = id;
    const look = id === undefined ? null : this.look(id);
    this.detail.hidden = !look;
    this.detail.textContent = look?.[3] ?? "";
    this.redraw();
  }

  /** Once, in the next frame. vis-network asks for the same when its data changes, and merges the requests. */
  redraw() {
    this.network.body.emitter.emit("_requestRedraw");
  }

  /** Inspect the nodes in turn, without a mouse. One past the last closes the description. */
  selectNext(forward) {
    const ids = [undefined, ...this.shown.map((node) => node.id)];
    this.select(ids.at((Math.max(ids.indexOf(this.selected), 0) + (forward ? 1 : -1)) % ids.length));
  }

  tip(id) {
    const { x, y } = this.network.canvasToDOM(this.places.get(id));
    const frame = this.canvas.getBoundingClientRect();
    const [left, top, reach] = [frame.left + x, frame.top + y, 26 * this.network.getScale()];
    if (id !== this.selected) showTip(this.look(id)[3], { left, right: left, top: top - reach, bottom: top + reach });
  }

  renderer({ ctx, id }) {
    const [node, scene] = [this.places.get(id), this.scene];
    if (!node || !(id in scene.looks)) return { drawNode() {}, nodeDimensions: { width: 1, height: 1 } };
    const flags = {
      focus: scene.focus.includes(id),
      boundary: scene.boundary.includes(id),
      next: scene.next === id,
      marked: scene.marked.includes(id),
      lit: this.lit.includes(id) || this.selected === id,
    };
    return {
      drawNode: () => drawNode(ctx, node, this.look(id), flags, this.theme),
      nodeDimensions: { width: node.span[0], height: node.span[1] },
    };
  }

  underlay(context) {
    if (!this.scene) return;
    context.save();
    context.resetTransform();
    context.fillStyle = this.theme.background;
    context.fillRect(0, 0, context.canvas.width, context.canvas.height);
    context.restore();
    for (const region of this.scene.regions) {
      const inside = new Set(region);
      const edges = this.links.filter(({ from, to }) => inside.has(from) && inside.has(to));
      const ends = edges.map(({ from, to }) => [this.places.get(from), this.places.get(to)]);
      drawRegion(
        context,
        this.shown.filter((node) => inside.has(node.id)),
        ends,
        this.theme,
      );
    }
    for (const arc of this.scene.arcs) {
      if (arc.every((id) => id in this.scene.looks))
        drawArc(context, ...arc.map((id) => this.places.get(id)), this.shown, this.frame);
    }
  }

  resize() {
    if (!this.element.clientWidth) return;
    this.network.setSize(`${this.element.clientWidth}px`, `${this.element.clientHeight}px`);
    if (this.scene && !this.moved) this.fit();
    this.network.redraw();
  }

  /** All of a small graph. Of a large one, the active nodes, but never too small to read. */
  fit() {
    [this.moved, this.frame] = [false, null];
    const active = this.scene.active.filter((id) => id in this.scene.looks).map((id) => this.places.get(id));
    const nodes = this.graph.whole || !active.length ? this.shown : active;
    if (!nodes.length || !this.element.clientWidth) return;
    const [[left, right], [top, bottom]] = ["x", "y"].map((axis, at) => [
      Math.min(...nodes.map((node) => node[axis] - node.span[at] / 2)) - MARGIN,
      Math.max(...nodes.map((node) => node[axis] + node.span[at] / 2)) + MARGIN,
    ]);
    const scale = Math.min(this.element.clientWidth / (right - left), this.element.clientHeight / (bottom - top));
    const middle = { x: (left + right) / 2, y: (top + bottom) / 2 };
    if (this.graph.whole) {
      const capped = Math.min(scale, 1.7);
      const span = [this.element.clientWidth, this.element.clientHeight].map((pixels) => pixels / capped);
      this.frame = { ...middle, span };
      return this.network.moveTo({ position: middle, scale: capped });
    }
    // Centre on the first of them, as far as that shows no empty space beyond the nodes that are drawn.
    const [xs, half] = [this.shown.map((node) => node.x), this.element.clientWidth / READABLE / 2 - 60];
    const { x, y } = scale >= READABLE ? middle : nodes[0];
    const position = { x: Math.max(Math.min(x, Math.max(...xs) - half), Math.min(...xs) + half), y };
    this.network.moveTo({ position, scale: READABLE });
  }

  /** On a large graph, bring the step's subject into view at the user's own zoom. */
  follow() {
    const subject = this.places.get(this.scene.next ?? this.scene.active[0]);
    if (this.graph.whole || !subject) return;
    const { x, y } = this.network.canvasToDOM(subject);
    const inside = (at, size) => at > 50 && at < size - 50;
    if (!inside(x, this.element.clientWidth) || !inside(y, this.element.clientHeight))
      this.network.moveTo({ position: subject });
  }

  zoom(factor) {
    this.moved = true;
    this.network.moveTo({ scale: this.network.getScale() * factor });
  }

  pan(x, y) {
    this.moved = true;
    this.network.moveTo({ offset: { x, y } });
  }

  save(name) {
    this.network.redraw();
    this.canvas.querySelector("canvas").toBlob((blob) => download(blob, `${name}.png`));
  }
}

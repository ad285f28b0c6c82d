// The graph and a tree on their own, for the pages other than the player.

import { h, replace } from "../dom.js";
import { GraphView } from "./graph_view.js";
import { legend, panel, viewTools } from "./panel.js";
import { TreeView } from "./tree_view.js";

class Figure {
  mount(parent, kind, format, view) {
    [this.view, this.title, this.key] = [view, h("span"), h("div")];
    const tools = viewTools(view, kind, format, () => view.save(this.name.replace(/[^\p{L}\p{N}]+/gu, "-")));
    this.element = h(
      "div.ll-widget.ll-figure-frame",
      { "data-testid": `${kind}-figure` },
      panel(kind, this.title, tools, view.element, this.key),
    );
    parent.append(this.element);
  }

  dress({ name, height }, entries) {
    this.title.textContent = this.name = name;
    this.element.style.height = `${height}px`;
    replace(this.key, legend(...entries));
    this.view.retheme();
  }

  destroy() {
    this.view.destroy();
  }
}

export class GraphFigure extends Figure {
  constructor(parent) {
    super();
    this.mount(parent, "graph", "PNG", new GraphView());
  }

  update(data) {
    const { graph, scene } = data;
    const states = new Set(Object.values(scene.looks).map((look) => graph.looks[look][0]));
    const extras = [
      scene.regions.length && "region",
      scene.boundary.length && "boundary",
      scene.marked.length && "witness",
    ];
    this.dress(data, [...states, ...extras.filter(Boolean)]);
    this.view.show(graph, scene);
  }
}

export class TreeFigure extends Figure {
  constructor(parent) {
    super();
    const onFold = (id) => {
      if (!this.folded.delete(Number(id))) this.folded.add(Number(id));
      this.view.show(this.view.model, false);
    };
    this.mount(parent, "tree", "SVG", new TreeView({ onFold }));
  }

  update(data) {
    const { boxes } = data;
    const shape = JSON.stringify(boxes.map((box) => [box.parent, box.title]));
    if (shape !== this.shape) [this.shape, this.folded] = [shape, new Set()];
    const children = boxes.map(() => []);
    boxes.forEach((box, id) => box.parent !== null && children[box.parent].push(id));
    const kinds = ["solved", "truncated", "infeasible"].filter((kind) => boxes.some((box) => box.kind === kind));
    this.dress(data, [...kinds, ...(boxes.some((box) => box.shares.length) ? ["shares"] : [])]);
    const lastLit = boxes.findLastIndex((box) => box.lit);
    this.view.show({
      root: 0,
      compact: boxes.length <= 30,
      children: (id) => (this.folded.has(id) ? [] : children[id]),
      box: (id) => ({
        ...boxes[id],
        story: boxes[id].story || boxes[id].title,
        current: id === lastLit,
        foldable: children[id].length > 0,
        folded: this.folded.has(id),
      }),
    });
  }
}

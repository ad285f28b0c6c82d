// A tree that pans, zooms and folds. Only the boxes in view are drawn, so its size does not matter.

import { download, h, replace, revised, svg, themeAt } from "../dom.js";
import { arrange, BOX_HEIGHT, drawBox, drawEdge } from "./tree_drawing.js";

const MARGIN = 8;
const READABLE = 0.88;
// A small tree may shrink further, if that shows all of it.
const WHOLE = 0.66;
// At this scale a row is as high as a fingertip.
const FINGER = 1.08;
const TRAIL_BUTTON = 125;
const coarse = matchMedia("(pointer: coarse)");
// No XML file can hold these, escaped or not.
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function edgesOf(items) {
  return items.filter((item) => item.parent).sort((a, b) => Boolean(a.box.lit) - Boolean(b.box.lit));
}

export class TreeView {
  constructor({ onPick = () => {}, onFold }) {
    [this.edges, this.boxes] = [svg("g"), svg("g")];
    this.layer = svg("g", {}, this.edges, this.boxes);
    this.trail = h("nav.ll-trail", { "aria-label": "The calls above", "data-testid": "trail", hidden: true });
    this.picture = svg("svg", { class: "ll-fill" }, this.layer);
    this.element = h("div.ll-stage.ll-tree-stage", { role: "group", "aria-label": "Tree" }, this.picture, this.trail);
    this.camera = { x: MARGIN, y: MARGIN, scale: 1 };
    const activate = (target) => {
      const { pick, fold } = target.closest("[data-pick], [data-fold]")?.dataset ?? {};
      if (fold !== undefined) onFold(fold);
      else if (pick !== undefined) onPick(pick);
    };
    this.onPick = onPick;
    this.element.addEventListener("keydown", (event) => event.key === "Enter" && activate(event.target));
    this.element.addEventListener("pointerdown", (event) => this.drag(event, activate));
    for (const type of ["touchstart", "touchmove", "touchend", "touchcancel"])
      this.element.addEventListener(type, (event) => this.pinch(event), { passive: false });
    this.element.addEventListener("wheel", (event) => {
      event.preventDefault();
      const frame = this.element.getBoundingClientRect();
      this.zoom(event.deltaY < 0 ? 1.12 : 1 / 1.12, event.clientX - frame.left, event.clientY - frame.top);
    });
    // Measured here and not at each step: reading a size after a change makes the browser lay the page out early.
    this.room = { width: 0, height: 0, text: 1 };
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width) return;
      const text = parseFloat(getComputedStyle(this.element).fontSize) / 14;
      this.room = { width: contentRect.width, height: contentRect.height, text };
      if (this.model) this.show(this.model);
    });
    this.observer.observe(this.element);
  }

  destroy() {
    this.observer.disconnect();
  }

  retheme() {
    const theme = themeAt(this.element);
    if (theme !== this.theme) [this.edges, this.boxes].forEach((group) => replace(group));
    this.theme = theme;
  }

  /** With `follow`, the current box is kept in view, or the box `subject` if one is given. */
  show(model, follow = true, subject = undefined) {
    [this.model, this.layout] = [model, arrange(model)];
    const { width, height, text } = this.room;
    const camera = this.camera;
    if (follow && !this.zoomed && subject === undefined) {
      const least = (model.compact && this.fittingScale() > WHOLE * text ? WHOLE : READABLE) * text;
      const most = (this.element.closest("[data-solo=tree]") ? 1.6 : 1.1) * text;
      camera.scale = Math.max(coarse.matches ? FINGER : least, Math.min(this.fittingScale(), most));
    }
    const current = this.layout.placed.find((item) => (subject === undefined ? item.box.current : item.id === subject));
    if (follow && width) {
      const along = (at, size, whole, start, end) => {
        if (whole * camera.scale <= size - 2 * MARGIN + 1) return MARGIN;
        const kept = current
          ? Math.max(Math.min(at, size - MARGIN - end * camera.scale), MARGIN - start * camera.scale)
          : at;
        return Math.min(MARGIN, Math.max(kept, size - MARGIN - whole * camera.scale));
      };
      const { x = 0, y = 0, width: span = 0 } = current ?? {};
      // In a narrow panel the box itself comes first, and then its surroundings.
      const spare = Math.max(0, (width - 2 * MARGIN) / camera.scale - span);
      camera.x = along(camera.x, width, this.layout.width, x - Math.min(60, spare / 3), x + span + 130);
      const above = model.trail && (camera.x < 0 || model.trail[0].id !== model.root) ? this.trailHeight : 0;
      // The calls that led here lie above the box, and say more than those to come.
      const over = Math.max(45, (height - above) / 2 / camera.scale - BOX_HEIGHT);
      camera.y = above + along(camera.y - above, height - above, this.layout.height, y - over, y + 3.4 * BOX_HEIGHT);
    }
    this.draw();
  }

  get trailHeight() {
    return coarse.matches ? 48 : 27 * this.room.text;
  }

  /** Once the root is out of view, it stays at the top, with as many of the last calls as there is room for. */
  drawTrail() {
    const { trail, skipped, root } = this.model;
    const lost = Boolean(trail) && (this.camera.x < 0 || this.camera.y < 0 || trail[0].id !== root);
    const room = Math.max(0, Math.floor(this.room.width / (TRAIL_BUTTON * this.room.text)) - 1);
    const last = lost ? trail.slice(Math.max(1, trail.length - room)) : [];
    const between = lost ? trail.length - 1 - last.length + skipped : 0;
    const key = lost && `${trail[0].label} ${between} ${last.map(({ id, label }) => id + label)}`;
    if (key === this.trailKey) return;
    [this.trailKey, this.trail.hidden] = [key, !lost];
    const call = ({ id, label, star }) =>
      h(star ? "button.ll-starred" : "button", { type: "button", onclick: () => this.onPick(id) }, h("bdi", {}, label));
    replace(
      this.trail,
      lost && [
        "root",
        call(trail[0]),
        between > 0 && `› ${between} more`,
        last.map((each) => [h("span", {}, "›"), call(each)]),
      ],
    );
  }

  fittingScale() {
    const { width, height } = this.room;
    return Math.min((width - 2 * MARGIN) / this.layout.width, (height - 2 * MARGIN) / this.layout.height);
  }

  draw() {
    const { x, y, scale } = this.camera;
    const [top, bottom] = [-y / scale - BOX_HEIGHT, (this.room.height - y) / scale];
    const [left, right] = [-x / scale - 320, (this.room.width - x) / scale + 30];
    const near = this.layout.placed.filter(
      (item) => item.y > top && (item.parent ?? item).y < bottom && item.x > left && item.x < right,
    );
    const focused = this.layer.contains(document.activeElement) && document.activeElement.dataset;
    this.drawTrail();
    // The picture starts below the trail, so that no box lies hidden under it.
    const inset = this.trail.hidden ? 0 : this.trailHeight;
    const transform = `translate(${x} ${y - inset}) scale(${scale})`;
    this.picture.style.top = `${inset}px`;
    if (transform !== this.layer.getAttribute("transform")) this.layer.setAttribute("transform", transform);
    this.sync(
      this.edges,
      edgesOf(near),
      ({ parent, x, y, box }) => [parent.x, parent.y, parent.width, x, y, box.lit, box.star, box.future],
      drawEdge,
    );
    this.sync(
      this.boxes,
      near.filter((item) => item.y < bottom),
      ({ id, x, y, width, box }) => [id, x, y, width, box],
      drawBox,
    );
    if (focused && !this.layer.contains(document.activeElement)) {
      const [name, id] = focused.fold ? ["fold", focused.fold] : ["pick", focused.pick];
      (this.layer.querySelector(`[data-${name}="${id}"]`) ?? this.element).focus({ preventScroll: true });
    }
  }

  /** Make `group` hold a drawing of each item. Those whose `looks` have not changed stay, and need no new paint. */
  sync(group, items, looks, drawItem) {
    const drawn = new Map([...group.children].map((child) => [child.item, child]));
    for (const item of items) {
      const [old, key] = [drawn.get(item.id), JSON.stringify(looks(item))];
      drawn.delete(item.id);
      if (key === old?.looks) continue;
      const fresh = drawItem(item, this.theme);
      const drawing = Object.assign(old ? revised(old, fresh) : fresh, { item: item.id, looks: key });
      // Plain edges go underneath the lit ones that share their line.
      if (drawItem === drawEdge && !item.box.lit) group.prepend(drawing);
      else if (drawItem === drawEdge || !old) group.append(drawing);
    }
    // A finger's events go to the element that it first touched, so during a pinch none is taken away.
    if (!this.fingers) for (const child of drawn.values()) child.remove();
  }

  drag(down, activate) {
    if (down.button || !down.isPrimary || this.trail.contains(down.target)) return;
    const [from, listening] = [{ ...this.camera }, new AbortController()];
    let dragged = false;
    this.pinched = false;
    const move = ({ clientX, clientY, pointerId }) => {
      if (pointerId !== down.pointerId || this.pinched) return;
      dragged ||= Math.hypot(clientX - down.clientX, clientY - down.clientY) > (down.pointerType === "touch" ? 10 : 4);
      if (dragged)
        this.pan(from.x + clientX - down.clientX - this.camera.x, from.y + clientY - down.clientY - this.camera.y);
    };
    const end = ({ type }) => {
      listening.abort();
      if (!dragged && !this.pinched && type === "pointerup") activate(down.target);
    };
    addEventListener("pointermove", move, { signal: listening.signal });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, end, { signal: listening.signal });
  }

  /** Two fingers zoom and pan. One that moves up or down is left to scroll the page. */
  pinch(event) {
    const before = this.fingers;
    this.fingers = null;
    if (event.touches.length !== 2) return before && this.pan(0, 0);
    if (event.cancelable) event.preventDefault();
    const [[a, b], frame] = [event.touches, this.element.getBoundingClientRect()];
    const [x, y] = [(a.clientX + b.clientX) / 2 - frame.left, (a.clientY + b.clientY) / 2 - frame.top];
    const apart = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    [this.fingers, this.pinched] = [{ x, y, apart }, true];
    if (!before) return;
    this.camera.x += x - before.x;
    this.camera.y += y - before.y;
    this.zoom(apart / before.apart, x, y);
  }

  /** Some of the tree always stays in view. */
  pan(x, y) {
    if (!this.layout) return;
    const { camera, layout, room } = this;
    const within = (at, size, whole) => Math.max(BOX_HEIGHT - whole * camera.scale, Math.min(size - BOX_HEIGHT, at));
    camera.x = within(camera.x + x, room.width, layout.width);
    camera.y = within(camera.y + y, room.height, layout.height);
    this.draw();
  }

  zoom(factor, x = this.room.width / 2, y = this.room.height / 2) {
    const camera = this.camera;
    const change = Math.max(0.08, Math.min(4, camera.scale * factor)) / camera.scale;
    this.zoomed = true;
    camera.scale *= change;
    this.pan((x - camera.x) * (1 - change), (y - camera.y) * (1 - change));
  }

  fit() {
    if (!this.layout || !this.room.width) return;
    this.zoomed = this.fittingScale() < READABLE;
    this.camera = { x: MARGIN, y: MARGIN, scale: Math.max(0.08, this.fittingScale()) };
    this.show(this.model, !this.zoomed);
  }

  /** Everything in `model`, in view or not, as a file that needs nothing else. */
  save(name, model = this.model) {
    const { placed, width, height } = arrange(model);
    const picture = svg(
      "svg",
      { viewBox: `-10 -10 ${width + 20} ${height + 20}`, width: width + 20, height: height + 20 },
      svg("style", {}, window.lllabConstants.css.split("\n")[0]),
      svg("rect", { x: -10, y: -10, width: "100%", height: "100%", fill: this.theme.background }),
      edgesOf(placed).map((item) => drawEdge(item, this.theme)),
      placed.map((item) => drawBox(item, this.theme)),
    );
    const text = new XMLSerializer().serializeToString(picture).replace(NOT_XML, "\ufffd");
    download(new Blob([text], { type: "image/svg+xml" }), `${name}.svg`);
  }
}

// The player: it shows one frame in every panel, and turns keys and clicks into moves.

import { setCursor } from "../address.js";
import { Cards } from "./cards.js";
import { CodePanel } from "./code_panel.js";
import { Commands } from "./commands.js";
import { ConstraintsPanel } from "./constraints.js";
import { button, h, replace, revise, words } from "../dom.js";
import { GraphView } from "../pictures/graph_view.js";
import { Layout } from "./layout.js";
import { panel, viewTools } from "../pictures/panel.js";
import { Quiz } from "./quiz.js";
import { Stepper, windowOf } from "./stepper.js";
import { Timeline } from "./timeline.js";
import { TreePanel } from "./tree_panel.js";

export class Player {
  /** `send` posts a request to Python; it is null in an exported file. */
  constructor(parent, send) {
    this.element = h("div.ll-player.ll-widget", {
      "data-testid": "player",
      tabindex: -1,
      role: "application",
      "aria-label": "Algorithm player",
    });
    const [onChange, onMessage] = [() => this.draw(), (text) => this.tell(text)];
    this.stepper = new Stepper({ send, onChange, onMessage, root: this.element });
    this.narration = h("p.ll-narration", { "aria-live": "polite", "aria-atomic": "true", "data-testid": "narration" });
    this.actions = h("span.ll-actions");
    this.message = h("p.ll-message", { role: "status", hidden: true });
    this.cards = new Cards(this.stepper, () => this.redraw());
    this.showing = new Map();
    this.predicting = false;
    this.quiz = new Quiz(() => this.move("step", true));
    this.layout = new Layout(this.element);
    this.constraints = new ConstraintsPanel();
    this.commands = new Commands(this);
    this.timeline = new Timeline(this.stepper);
    this.graph = new GraphView((ids) => this.light(ids));
    this.tree = new TreePanel(this.stepper);
    parent.append(this.element);
    this.listen();
  }

  listen() {
    this.listening = new AbortController();
    const on = (target, type, handler, capture = false) =>
      target.addEventListener(type, handler, { signal: this.listening.signal, capture });
    on(document, "keydown", (event) => (this.element.isConnected ? this.commands.onKey(event) : this.destroy()));
    on(document, "pointerdown", (event) => this.element.contains(event.target) || this.stepper.yieldToPage(), true);
    on(window, "ll-presenting", () => this.code && (this.layout.measure(), this.commands.show()));
    on(window, "resize", () => this.layout.measure());
    on(this.commands.element, "click", () => requestAnimationFrame(() => this.layout.bringIntoView()));
    // After a mouse click, Space should play and not press the same button again.
    on(
      this.element,
      "click",
      (event) => event.detail && event.target.closest("button") && !this.commands.help.open && this.element.focus(),
    );
    for (const type of ["mouseover", "focusin"]) {
      on(this.element, type, ({ target }) => {
        const owner = target.closest("[data-ref]");
        if (!this.graph.element.contains(target))
          this.light(owner?.dataset.ref.split(" ").map(Number) ?? [], owner?.dataset.id);
      });
    }
    this.observer = new ResizeObserver(() =>
      requestAnimationFrame(() => this.element.isConnected && this.layout.measure()),
    );
    this.observer.observe(this.element.closest(".block-container") ?? document.body);
    this.observer.observe(this.element.parentElement);
  }

  destroy() {
    this.listening.abort();
    this.observer.disconnect();
    this.commands.togglePlay(false);
    for (const part of [this.stepper, this.graph, this.tree.view, this.code, this.constraints]) part?.destroy();
    if (!this.layout.lesson) setCursor(null);
  }

  update(data) {
    if (!this.code) this.assemble(windowOf(data).overview.pseudocode);
    const graphKey = this.stepper.window?.graph.key;
    this.graph.retheme();
    this.tree.view.retheme();
    this.drawn = null;
    this.layout.setLesson(data.lesson);
    this.stepper.receive(data);
    // The picker that chose a new instance would otherwise keep the arrow keys.
    if (graphKey && graphKey !== this.stepper.window.graph.key) this.element.focus({ preventScroll: true });
  }

  assemble(pseudocode) {
    this.code = new CodePanel(this.stepper, pseudocode, (line, forward) =>
      this.move(line, forward, "step on that line"),
    );
    const graphPanel = panel(
      "graph",
      "Variables and constraints",
      viewTools(this.graph, "graph", "PNG", () => this.graph.save("constraint-graph")),
      this.graph.element,
      this.graph.footer,
    );
    const story = h("div.ll-story", {}, this.quiz.element, this.narration, this.actions);
    const panels = h(
      "div.ll-panels",
      {},
      graphPanel,
      this.constraints.element,
      this.tree.element,
      this.code.element,
      this.cards.element,
    );
    replace(
      this.element,
      this.commands.element,
      this.timeline.element,
      story,
      this.layout.element,
      panels,
      this.message,
    );
  }

  draw() {
    const { frame, window: frames, data, waiting } = this.stepper;
    this.element.classList.toggle("ll-busy", Boolean(waiting));
    if (frame === this.drawn) return;
    const moved = frame.at !== this.at;
    [this.drawn, this.at, this.litKey] = [frame, frame.at, null];
    const { pool, overview } = frames;
    if (moved) {
      this.quiz.ask([]);
      this.message.toggleAttribute("hidden", true);
      if (frame.gap) this.tell(frame.gap);
    }
    // Every reply from Python draws the step again. Rebuilding what has not changed would drop the focus, the light or
    // a click under way, and make a live region speak twice.
    const changed = (name, ...parts) => {
      const before = this.showing.get(name);
      this.showing.set(name, parts);
      return !before || parts.some((part, at) => part !== before[at]);
    };
    if (changed("narration", JSON.stringify(frame.say))) revise(this.narration, words(frame.say));
    const canAsk = Boolean(this.stepper.send);
    const canExplain = canAsk && !data.lesson && frame.tags.includes("truncate");
    if (changed("actions", canExplain, overview.forced.join())) this.showActions(canExplain, overview.forced);
    this.cards.show();
    const scene = pool[this.cards.scene ?? frame.scene];
    if (changed("graph", scene)) this.graph.show(frames.graph, scene);
    if (changed("constraints", overview)) this.constraints.show(overview);
    this.layout.follow(frame);
    this.tree.show(moved);
    this.timeline.show();
    this.element.classList.toggle("ll-predicting", this.predicting);
    Object.assign(this.element.dataset, {
      step: frame.number ?? frame.at,
      cursor: frame.at,
      line: frame.tags[0],
      running: data.running,
    });
    // These come last, because they make the browser work out the styles.
    if (changed("code", frame)) this.code.show();
    this.commands.show();
    if (!data.lesson) setCursor(data.awaited ? null : frame.at);
  }

  redraw() {
    this.drawn = null;
    this.draw();
  }

  showActions(canExplain, forced) {
    replace(
      this.actions,
      canExplain &&
        button("Why truncated?", "Explain this leaf (y)", () => this.explain(), { class: "ll-button ll-why" }),
      forced.length > 0 &&
        button(
          `* Forced: ${forced.slice(0, 2).join(", ")}${forced.length > 2 ? "…" : ""} ×`,
          "Give every choice back to the guide",
          () => this.stepper.request({ force: null }),
        ),
    );
  }

  move(goal, forward, what) {
    const where = forward
      ? this.stepper.window.overview.finished
        ? "after this step"
        : "in the part that is done"
      : "before this step";
    this.stepper.request({ goal, forward, otherwise: () => what && this.tell(`There is no ${what} ${where}.`) });
  }

  /** One step forward, by way of its questions in predict mode. */
  advance() {
    const { window: frames, index, waiting } = this.stepper;
    if (this.quiz.active) return this.quiz.next();
    const questions = this.predicting && !waiting ? (frames.frames[index + 1]?.quiz ?? []) : [];
    if (questions.length) this.quiz.ask(questions);
    else this.move("step", true);
  }

  togglePredict() {
    this.predicting = !this.predicting;
    this.quiz.ask([]);
    this.redraw();
    this.tell(
      this.predicting ? "Predict mode: step on, and you will be asked before each decision." : "Predict mode is off.",
    );
  }

  forceNext() {
    const { candidates } = this.stepper.window.pool[this.stepper.frame.guide];
    if (!candidates) return this.move("choose", true, "choice");
    this.layout.reveal("guide");
    const taken = candidates.findIndex((candidate) => candidate.taken);
    const others = candidates
      .map((_, at) => (taken + 1 + at) % candidates.length)
      .filter((value) => value !== taken && candidates[value].possible);
    if (others.length) this.stepper.request({ force: others[0] });
    else this.tell("No other value is possible here.");
  }

  explain() {
    if (this.stepper.data.lesson) this.tell("To ask that, open this run on the page “Step through”.");
    else if (this.stepper.frame.tags.includes("truncate")) this.stepper.request({ explain: true });
    else this.tell("Go to a truncated leaf first: press t.");
  }

  /** Undo the innermost thing that is open. False if there is none, and presenting may end. */
  escape() {
    if (this.cards.close()) return true;
    if (this.graph.selected !== undefined) this.graph.select(undefined);
    else if (this.layout.solo && !this.layout.isSmall) this.layout.choose("all");
    else return false;
    return true;
  }

  /** Light graph nodes wherever they are named. A `call` is lit alone in the tree and the stack. */
  light(ids, call) {
    const key = `${ids} ${call}`;
    if (key === this.litKey) return;
    this.litKey = key;
    this.graph.light(ids);
    for (const element of this.element.querySelectorAll("[data-ref]")) {
      const { ref, id } = element.dataset;
      element.classList.toggle(
        "ll-lit",
        call && id ? id === call : ref.split(" ").some((node) => ids.includes(Number(node))),
      );
    }
  }

  tell(text) {
    clearTimeout(this.telling);
    Object.assign(this.message, { textContent: text, hidden: false });
    this.telling = setTimeout(() => (this.message.hidden = true), 4000);
  }
}

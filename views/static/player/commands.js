// Every command once: its key, its button and its line in the help.

import { isPresenting, setPresenting, themeButton, toggleTheme } from "../display.js";
import { button, h } from "../dom.js";

const GROUPING = new Intl.NumberFormat("en");
const SPEEDS = [0.5, 1, 2, 4, 8, 16];

// [goal, key, button, what lies there]. Shift with the key goes back.
const JUMPS = [
  ["test", "i", "into", "call"],
  ["over", "o", "over", "step that is not inside a deeper call"],
  ["out", "u", "out", "step of the caller"],
  ["variable", "v", "variable", "main-loop variable"],
  ["truncate", "t", "✂ truncated", "truncated leaf"],
  ["freeze", "f", "❄ freeze", "freeze"],
  ["solve", "s", "✓ solved", "solved leaf"],
];

export class Commands {
  constructor(player) {
    this.player = player;
    const { stepper, layout } = player;
    const jump = (goal, what) => (forward) => player.move(goal, forward, what);
    const speedBy = (change) => {
      this.speed.selectedIndex = Math.max(0, Math.min(SPEEDS.length - 1, this.speed.selectedIndex + change));
      if (!layout.full) player.tell(`Speed: ${this.speed.value}`);
    };
    const setFull = (full) => (layout.setFull(full), this.show());
    const present = () => layout.lesson || setPresenting(!isPresenting());
    const [first, last] = [() => stepper.request({ position: 0 }), () => stepper.request({ position: 1 })];
    this.list = [
      { keys: ["ArrowRight", "PageDown"], shown: "→", help: "Next step", run: () => player.advance() },
      { keys: ["ArrowLeft", "PageUp"], shown: "←", help: "Previous step", run: () => player.move("step", false) },
      { keys: [" "], shown: "Space", help: "Play or pause", run: () => this.togglePlay() },
      { keys: ["+", "="], shown: "+", help: "Play faster", run: () => speedBy(1) },
      { keys: ["-"], shown: "−", help: "Play slower", run: () => speedBy(-1) },
      { keys: ["Home"], shown: "Home", help: "First step", run: first },
      { keys: ["End"], shown: "End", help: "Last step, with the result", run: last },
      { keys: ["g"], shown: "g", help: "Go to a step by its number", run: () => (setFull(true), this.number.select()) },
      ...JUMPS.map(([goal, key, label, what]) => ({
        keys: [key],
        shown: key,
        help: `${label}: next ${what}`,
        run: jump(goal, what),
      })),
      { keys: ["w"], shown: "w", help: "What if? Force the next value at a choice", run: () => player.forceNext() },
      { keys: ["y"], shown: "y", help: "Why was this leaf truncated?", run: () => player.explain() },
      {
        keys: ["n"],
        shown: "n",
        help: "Describe the next node of the graph",
        run: (forward) => (layout.reveal("graph"), player.graph.selectNext(forward)),
      },
      {
        keys: ["q"],
        shown: "q",
        help: "Predict mode: be asked before each decision",
        run: () => player.togglePredict(),
      },
      { keys: ["d"], shown: "d", help: "The full debugger, or the calm view", run: () => setFull(!layout.full) },
      { keys: ["p"], shown: "p", help: "Present: full screen, large type", run: present },
      {
        keys: ["z"],
        shown: "z",
        help: "Fill the player with the next panel",
        run: (forward) => layout.chooseNext(forward),
      },
      { keys: ["m"], shown: "m", help: "Light or dark mode", run: toggleTheme },
      {
        keys: ["?"],
        shown: "?",
        help: "This list",
        run: () => (this.help.open ? this.help.close() : this.help.showModal()),
      },
    ];

    const named = (classes) => ({ class: `ll-button ${classes}` });
    this.play = button("Play", "Play or pause (Space)", () => this.togglePlay(), {
      ...named("ll-play"),
      "aria-label": null,
    });
    this.speed = h(
      "select",
      { class: "ll-extra", "aria-label": "Steps per second" },
      SPEEDS.map((speed) => h("option", { selected: speed === 1 }, `${speed}×`)),
    );
    this.speed.addEventListener("change", () => this.speed.matches(":hover") && player.element.focus());
    this.number = h("input", {
      "aria-label": "Step number",
      inputmode: "numeric",
      onkeydown: (event) => this.typeNumber(event),
    });
    this.length = h("span");
    this.predict = button(
      "Predict",
      "Be asked before each decision (q)",
      () => player.togglePredict(),
      named("ll-extra"),
    );
    this.present = button("Present", "Full screen with large type (p)", present, named("ll-present"));
    this.switch = button(
      "Full debugger",
      "Pseudocode, parameters and every move (d)",
      () => setFull(!layout.full),
      named("ll-switch"),
    );
    this.help = this.helpDialog();
    const pair = ([goal, key, label, what]) =>
      h(
        "span.ll-group.ll-extra",
        {},
        button("‹", `Previous ${what} (Shift+${key})`, () => jump(goal, what)(false)),
        button(`${label} ›`, `Next ${what} (${key})`, () => jump(goal, what)(true)),
      );
    this.element = h(
      "div.ll-controls",
      { role: "toolbar", "aria-label": "Player controls" },
      h(
        "span.ll-basic",
        {},
        button("‹ Back", "Previous step (←)", () => player.move("step", false)),
        button("Step ›", "Next step (→)", () => player.advance(), named("ll-primary ll-step")),
        this.play,
        button(
          "✂ Next truncation",
          "Jump to where the recursion is next cut short (t)",
          () => jump("truncate", "truncated leaf")(true),
          named("ll-calm-only"),
        ),
        this.switch,
      ),
      this.speed,
      h("span.ll-group.ll-extra", {}, button("|‹", "First step (Home)", first), button("›|", "Last step (End)", last)),
      JUMPS.map(pair),
      h("label.ll-counter.ll-extra", {}, this.number, this.length),
      this.predict,
      this.present,
      themeButton(),
      button("?", "All keys (?)", () => this.help.showModal(), named("ll-extra ll-keys")),
      this.help,
    );
  }

  show() {
    const {
      frame,
      window: { overview },
    } = this.player.stepper;
    const grouped = (digits) => GROUPING.format(BigInt(digits));
    const total = overview.length && BigInt(overview.length) - 1n;
    const length = overview.length
      ? `of ${grouped(total)}${overview.finished ? "" : "+"}`
      : overview.finished
        ? "steps not counted"
        : "of ?";
    if (length !== this.length.textContent) this.length.textContent = length;
    this.predict.setAttribute("aria-pressed", this.player.predicting);
    this.present.setAttribute("aria-pressed", isPresenting());
    this.switch.setAttribute("aria-pressed", this.player.layout.full);
    if (document.activeElement === this.number) return;
    const number = frame.number === null ? "" : grouped(frame.number);
    this.number.style.width = `${Math.min(Math.max(number.length, 3), 17) + 1.5}ch`;
    this.number.value = number;
  }

  typeNumber(event) {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    const digits = this.number.value.replace(/[\s,]/g, "");
    this.player.element.focus();
    if (event.key === "Enter" && /^\d+$/.test(digits))
      this.player.stepper.request({ number: BigInt(digits).toString() });
    else this.show();
  }

  togglePlay(playing = !this.timer) {
    clearTimeout(this.timer);
    this.timer = null;
    this.play.textContent = playing ? "Pause" : "Play";
    if (!playing) return;
    const { stepper, quiz } = this.player;
    if (stepper.atEnd && !stepper.data.running) return this.togglePlay(false);
    if (!stepper.waiting && !stepper.atEnd && !quiz.active) this.player.advance();
    this.timer = setTimeout(() => this.togglePlay(true), 1000 / SPEEDS[this.speed.selectedIndex]);
  }

  /** Keys work with no click first, but never while the user types or has one of the page's own menus open. */
  onKey(event) {
    // A closed picker has no use for the sideways arrows, and it keeps the focus after a choice.
    if (/^Arrow(Left|Right)$/.test(event.key) && event.target.matches?.("[role=combobox][aria-expanded=false]")) {
      this.player.element.focus();
    }
    const target = document.activeElement;
    const foreign =
      !this.player.element.contains(target) &&
      target.closest?.("[role=dialog], [role=listbox], [role=slider], [role=radiogroup], [role=tablist]");
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      foreign ||
      target.closest?.("input, textarea, select, [contenteditable]")
    )
      return;
    if (event.key === " " && target.closest?.("button, a, summary")) return;
    if (event.key === "Escape" && !this.help.open) return this.player.escape() && event.preventDefault();
    if (this.player.quiz.onKey(event.key)) return event.preventDefault();
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const command = this.list.find(({ keys }) => keys.includes(key));
    if (!command) return;
    event.preventDefault();
    command.run(!event.shiftKey);
  }

  helpDialog() {
    const rows = this.list.map(({ shown, help }) => h("li", {}, h("kbd", {}, shown), help));
    const more =
      "Shift with a letter goes backwards. Click a tree node to go there, a pseudocode line to run to it, or a graph node to see what is left of it. " +
      "Drag or scroll a picture to pan or zoom; from the keyboard, Tab to it and use Shift with the arrows. " +
      "Double-click a panel's title to see it alone.";
    const close = button("Close", "Close (Esc)", () => this.help.close(), { "data-tip": null });
    return h(
      "dialog.ll-help",
      { "aria-label": "Keys" },
      h("h2", {}, "Keys"),
      h("ul", {}, rows),
      h("p", {}, more),
      close,
    );
  }
}

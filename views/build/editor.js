// A text area with line numbers that sends its text after a pause in typing. Streamlit's own sends it only on blur.

const PAUSE = 600;

class Editor {
  constructor(parent) {
    parent.insertAdjacentHTML(
      "beforeend",
      `<div class="ll-editor"><div class="ll-gutter" aria-hidden="true"></div>
       <textarea aria-label="Instance text" wrap="off" spellcheck="false" autocapitalize="off"></textarea></div>`,
    );
    [this.gutter, this.area] = parent.lastElementChild.children;
    this.sendNow = () => this.flush();
    this.area.addEventListener("focus", () => (this.burst = Math.random()));
    this.area.addEventListener("blur", this.sendNow);
    this.area.addEventListener("scroll", () => (this.gutter.scrollTop = this.area.scrollTop));
    this.area.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.flush();
    });
    this.area.addEventListener("input", () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(this.sendNow, PAUSE);
      // Sent only on blur, the text would race with the click that caused the blur, and could undo a page switch.
      document.addEventListener("pointermove", this.sendNow, { once: true });
      this.number(null);
    });
  }

  // While the revision stays, Python only echoes what was typed here, and the user may have typed on since.
  update({ text, revision, line }, send) {
    this.send = send;
    if (revision !== this.revision) {
      clearTimeout(this.timer);
      [this.revision, this.area.value, this.burst] = [revision, text, Math.random()];
      this.sent = this.area.value;
    }
    this.number(text === this.area.value ? line : null);
  }

  flush() {
    clearTimeout(this.timer);
    if (this.area.value === this.sent) return;
    this.sent = this.area.value;
    this.send("typed", { text: this.sent, revision: this.revision, burst: this.burst });
  }

  number(faulty) {
    const count = this.area.value.split("\n").length;
    const numbers = Array.from({ length: count }, (_, at) => (at + 1 === faulty ? `<mark>${faulty}</mark>` : at + 1));
    this.gutter.innerHTML = numbers.join("\n");
    this.gutter.scrollTop = this.area.scrollTop;
    this.area.setAttribute("aria-invalid", Boolean(faulty));
  }
}

export default function ({ parentElement, data, setStateValue }) {
  parentElement.editor ??= new Editor(parentElement);
  parentElement.editor.update(data, setStateValue);
}

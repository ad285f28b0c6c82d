// The cursor. It moves within the window of frames that Python sent, and asks Python for whatever lies outside.
// Actions wait their turn in a queue, so a burst of keys moves exactly as far as slow ones would.

const START = "0.start.0.";
const PREFETCH_WITHIN = 35;
const REPORT_AFTER = 200;
const POLL_EVERY = 1200;
const MOST_NODES = 20_000;

// The page may change before a report arrives, so the last place outlives the player.
const lastPlace = { visit: null, at: null };

export class Stepper {
  /** `send` posts a request to Python; it is null in an exported file. */
  constructor({ send, onChange, onMessage }) {
    Object.assign(this, { send, onChange, onMessage, queue: [], nodes: new Map(), sent: 0 });
    this.name = Math.random().toString(36).slice(2);
  }

  get frame() {
    return this.window.frames[this.index];
  }

  get atEnd() {
    return this.frame.at === this.window.overview.last;
  }

  destroy() {
    clearTimeout(this.reporting);
    clearTimeout(this.polling);
  }

  receive(data) {
    const answered = this.waiting?.id === data.reply.id ? this.waiting : null;
    const [isFirst, isNewVisit] = [!this.data, data.visit !== this.data?.visit];
    const offered = `${data.run}/${data.serial}`;
    if (offered !== this.offered?.key) {
      this.offered = { key: offered, ...JSON.parse(data.window) };
      this.offered.indexOf = new Map(this.offered.frames.map((frame, index) => [frame.at, index]));
      if (data.run !== this.data?.run || this.nodes.size > MOST_NODES) this.nodes = new Map();
      this.learn(this.offered.nodes);
    }
    const adopt = isNewVisit || this.data.awaited || (answered && !answered.action.unfold);
    const at = adopt ? data.cursor : this.frame.at;
    this.data = data;
    if (this.offered.indexOf.has(at)) [this.window, this.index] = [this.offered, this.offered.indexOf.get(at)];
    if (isNewVisit) {
      [this.waiting, this.reported] = [null, at];
      this.queue = isFirst && lastPlace.visit === data.visit && lastPlace.at !== at ? [{ go: lastPlace.at }] : [];
    }
    if (answered) this.finish(answered.action, data.reply);
    this.pollLater();
    this.drain();
  }

  pollLater() {
    clearTimeout(this.polling);
    if (this.data.running) this.polling = setTimeout(() => this.waiting || this.post({}), POLL_EVERY);
  }

  /** The user is about to use the rest of the page. A request sent after a click on a link could undo the click. */
  yieldToPage() {
    this.report();
    this.pollLater();
  }

  learn(nodes) {
    for (const [id, node] of Object.entries(nodes)) {
      // A node that came without its exact extras does not replace one that has them.
      if (node.lost !== null || !this.nodes.has(id)) this.nodes.set(id, node);
    }
  }

  finish(action, reply) {
    this.waiting = null;
    this.learn(reply.nodes ?? {});
    if (reply.message) this.onMessage(reply.message);
    else if (reply.found === false) action.otherwise?.();
    else action.then?.();
  }

  /** One of {goal, forward}, {go}, {position}, {number}, {unfold}, {force} or {explain}. */
  request(action) {
    // While scrubbing, only the latest position matters.
    if ("position" in action) this.queue = this.queue.filter((queued) => !("position" in queued));
    this.queue.push(action);
    this.drain();
  }

  drain() {
    while (this.queue.length && !this.waiting) {
      const action = this.queue.shift();
      const index = this.locate(action);
      if (index === null) action.otherwise?.();
      else if (index !== undefined) [this.index, this.data.awaited] = [index, false];
      else if (this.send) this.waiting = { action, id: this.post(action) };
      else this.onMessage("This file leaves that out. The app has all of it.");
    }
    Object.assign(lastPlace, { visit: this.data.visit, at: this.frame.at });
    this.onChange();
    if (!this.send || this.waiting) return;
    clearTimeout(this.reporting);
    if (this.needsMore()) this.post({ ahead: true });
    else this.reporting = setTimeout(() => this.report(), REPORT_AFTER);
  }

  needsMore() {
    const { frames, overview, key } = this.window;
    const early = this.index < PREFETCH_WITHIN && frames[0].at !== START;
    const late = this.index >= frames.length - PREFETCH_WITHIN && frames.at(-1).at !== overview.last;
    const asked = `${key} ${this.offered.key}`;
    if (!(early || late || key !== this.offered.key) || this.askedAt === asked || frames.length === 1) return false;
    this.askedAt = asked;
    return true;
  }

  report() {
    if (this.send && !this.waiting && !this.data.awaited && this.frame.at !== this.reported) this.post({});
  }

  post(action) {
    const id = `${this.name}-${++this.sent}`;
    this.reported = this.frame.at;
    const at = this.data.awaited && !Object.keys(action).length ? undefined : this.frame.at;
    this.send(JSON.parse(JSON.stringify({ ...action, id, visit: this.data.visit, at })));
    return id;
  }

  /** The index that an action leads to: null if there is no such step, undefined if the window cannot tell. */
  locate(action) {
    const { frames, overview, indexOf } = this.window;
    const [fromStart, toEnd] = [frames[0].at === START, frames.at(-1).at === overview.last];
    if ("go" in action) return indexOf.get(action.go);
    if ("number" in action) {
      const index = frames.findIndex((frame) => frame.number === action.number);
      return index < 0 ? undefined : index;
    }
    if ("position" in action) {
      const { position } = action;
      if ((position < frames[0].position && !fromStart) || (position > frames.at(-1).position && !toEnd))
        return undefined;
      const away = (frame) => Math.abs(frame.position - position);
      return frames.reduce((best, frame, index) => (away(frame) < away(frames[best]) ? index : best), 0);
    }
    if (!action.goal) return undefined;
    const deepest = { step: Infinity, over: this.frame.depth, out: this.frame.depth - 1 }[action.goal];
    const meets = (frame) => (deepest === undefined ? frame.tags.includes(action.goal) : frame.depth <= deepest);
    const direction = action.forward ? 1 : -1;
    for (let index = this.index + direction; frames[index]; index += direction) if (meets(frames[index])) return index;
    return (action.forward ? toEnd : fromStart) || deepest < 0 ? null : undefined;
  }
}

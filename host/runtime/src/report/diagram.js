// The space-time diagram: a lane for each federate, and a line from each send to each receipt.

/* global Draw */
/* exported Diagram */

/**
 * @typedef {[time: number, round: number]} Place
 * @typedef {{ class: number, lane: number | null, at: Place, to: [number, Place][], stamp: string | null,
 *   values: string, object?: string, tag?: string, retracted?: boolean }} Message
 * @typedef {{ lane: number, name: string, at: Place, kind: string, text: string }} Mark
 * @typedef {{ names: string[], messages: Message[], grants: Place[][], marks: Mark[] }} Scene
 */

class Diagram {
  static LEFT = 112;
  static RIGHT = 18;
  static TOP = 22;
  /** More lines than this take long to draw, and make a blur. */
  static MOST_LINES = 5000;
  /** @type {Record<string, [symbol: string, colour: string]>} */
  static MARKS = {
    refused: ["▲", "#e08a00"],
    failed: ["✖", "#e0314b"],
    "rolled back": ["↺", "#9463dc"],
    finished: ["■", "#7c8699"],
    stopped: ["□", "#7c8699"],
  };

  /** @type {0 | 1} Which number of a place is drawn. */
  axis = 0;
  whole = { low: 0, high: 1 };
  view = { low: 0, high: 1 };
  /** @type {Set<number>} */
  hiddenClasses = new Set();
  /** @type {Message | Mark | undefined} */
  selected;
  /** @type {Message[]} Those on the canvas now. */
  drawn = [];
  /** One in so many of the messages in view is drawn. */
  every = 1;
  frame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLCanvasElement} overview
   * @param {Scene} scene
   * @param {() => void} changed is called after each drawing
   */
  constructor(canvas, overview, scene, changed) {
    this.canvas = canvas;
    this.overview = overview;
    this.scene = scene;
    this.changed = changed;
    this.laneHeight = Math.max(14, Math.min(150, 350 / Math.max(1, scene.names.length)));
    canvas.style.height = `${Diagram.TOP + this.laneHeight * scene.names.length}px`;
    this.listen();
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** @param {0 | 1} axis */
  extent(axis) {
    const { messages, grants, marks } = this.scene;
    const receipts = messages.flatMap(({ to }) => to.map(([, at]) => at));
    const places = [...messages, ...marks].map(({ at }) => at).concat(receipts, grants.flat());
    // A grant of the final time would leave no room for the rest.
    return places.reduce((high, place) => (place[axis] < 9e18 ? Math.max(high, place[axis]) : high), 0);
  }

  /**
   * Starts with as much as can be told apart.
   * @param {0 | 1} axis
   */
  setAxis(axis) {
    this.axis = axis;
    this.whole = { low: 0, high: this.extent(axis) || 1 };
    const starts = this.scene.messages.flatMap(({ at, to }) => to.map(() => at[axis])).sort((a, b) => a - b);
    this.show(0, (starts.length > 400 && starts.slice(300).find((start) => start > starts[0])) || this.whole.high);
  }

  /**
   * @param {number} low
   * @param {number} high
   */
  show(low, high) {
    const span = Math.min(this.whole.high, Math.max(high - low, this.whole.high * 1e-12));
    const start = Math.max(0, Math.min(low, this.whole.high - span));
    this.view = { low: start, high: start + span };
    this.redraw();
  }

  /** @param {number} factor above 1 shows more */
  zoom(factor, around = (this.view.low + this.view.high) / 2) {
    this.show(around - (around - this.view.low) * factor, around + (this.view.high - around) * factor);
  }

  /** @param {number} value */
  centre(value) {
    const half = (this.view.high - this.view.low) / 2;
    this.show(value - half, value + half);
  }

  /** @param {Message | Mark | undefined} item */
  select(item) {
    this.selected = item;
    const value = item?.at[this.axis] ?? this.view.low;
    const seen = item && "to" in item && this.drawn.includes(item);
    if (!seen && (value < this.view.low || value > this.view.high)) this.centre(value);
    this.redraw();
  }

  /** Pixels for one unit. */
  get scale() {
    return (this.canvas.clientWidth - Diagram.LEFT - Diagram.RIGHT) / (this.view.high - this.view.low);
  }

  /** Gives the position on the canvas of a place in a lane. The host's messages come from above all lanes. */
  locator(scale = this.scale) {
    return (/** @type {number | null} */ lane, /** @type {Place} */ place) => [
      Math.max(-1e7, Math.min(1e7, Diagram.LEFT + (place[this.axis] - this.view.low) * scale)),
      Diagram.TOP + (lane === null ? 0 : (lane + 0.5) * this.laneHeight),
    ];
  }

  /** @param {{ offsetX: number, offsetY: number }} pointer */
  itemAt({ offsetX: x, offsetY: y }) {
    const locate = this.locator();
    const away = (/** @type {number[]} */ [px, py]) => Math.hypot(px - x, py - y);
    const mark = this.scene.marks.findLast(({ lane, at }) => away(locate(lane, at)) < 7);
    if (mark) return mark;
    let [nearest, least] = [/** @type {Message | undefined} */ (undefined), 6];
    for (const message of this.drawn) {
      const [x0, y0] = locate(message.lane, message.at);
      for (const [x1, y1] of [[x0, y0], ...message.to.map(([lane, at]) => locate(lane, at))]) {
        const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2) || 0;
        const share = Math.max(0, Math.min(1, along));
        const distance = away([x0 + share * (x1 - x0), y0 + share * (y1 - y0)]);
        if (distance < least) [nearest, least] = [message, distance];
      }
    }
    return nearest;
  }

  listen() {
    const { canvas, overview } = this;
    let [lastX, dragged] = [0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      [lastX, dragged] = [event.clientX, 0];
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!event.buttons) return void (canvas.style.cursor = this.itemAt(event) ? "pointer" : "grab");
      const shift = (lastX - event.clientX) / this.scale;
      [lastX, dragged] = [event.clientX, dragged + Math.abs(lastX - event.clientX)];
      this.show(this.view.low + shift, this.view.high + shift);
    });
    canvas.addEventListener("click", (event) => dragged < 4 && this.select(this.itemAt(event)));
    const valueAt = (/** @type {MouseEvent} */ event) => this.view.low + (event.offsetX - Diagram.LEFT) / this.scale;
    canvas.addEventListener("dblclick", (event) => this.zoom(0.4, valueAt(event)));
    canvas.addEventListener("wheel", (event) => {
      // The wheel alone scrolls the page. A pinch on a touchpad comes with Ctrl too.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 100))), valueAt(event));
    });
    /** @param {PointerEvent} event */
    const jump = ({ buttons, offsetX }) => {
      const width = overview.clientWidth - Diagram.LEFT - Diagram.RIGHT;
      if (buttons) this.centre(((offsetX - Diagram.LEFT) / width) * this.whole.high);
    };
    overview.addEventListener("pointerdown", jump);
    overview.addEventListener("pointermove", jump);
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
      this.drawOverview();
      this.changed();
    });
  }

  draw() {
    const { context, width, height } = Draw.surface(this.canvas);
    const [{ LEFT, RIGHT, TOP }, { names, grants, marks }, locate] = [Diagram, this.scene, this.locator()];
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    for (const value of Draw.ticks(this.view.low, this.view.high, Math.floor(width / 80))) {
      const [x] = locate(0, [value, value]);
      context.globalAlpha = 1;
      context.fillText(String(Number(value.toPrecision(13))), x, 9);
      context.globalAlpha = 0.1;
      context.fillRect(x - 0.5, TOP, 1, height);
    }
    Object.assign(context, { textAlign: "right", font: `600 ${Math.min(12, this.laneHeight - 4)}px system-ui, sans-serif` });
    names.forEach((name, lane) => {
      const [, y] = locate(lane, [0, 0]);
      context.globalAlpha = 1;
      context.fillText(name.length > 15 ? `${name.slice(0, 14)}…` : name, LEFT - 14, y, LEFT - 16);
      context.globalAlpha = 0.4;
      context.fillRect(LEFT, y - 0.5, width - LEFT - RIGHT, 1);
    });

    context.rect(LEFT - 8, 0, width - LEFT - RIGHT + 16, height);
    context.clip();
    context.globalAlpha = 0.75;
    grants.forEach((places, lane) => {
      let last = -Infinity;
      for (const [x, y] of places.map((place) => locate(lane, place))) {
        if (x > 0 && x < width && Math.abs(x - last) > 3) context.fillRect((last = x) - 0.75, y - 5, 1.5, 10);
      }
    });
    this.drawMessages(context);
    Object.assign(context, { globalAlpha: 1, textAlign: "center" });
    for (const mark of marks) {
      const [[x, y], [symbol, colour]] = [locate(mark.lane, mark.at), Diagram.MARKS[mark.kind]];
      Object.assign(context, { fillStyle: colour, font: `${mark === this.selected ? 20 : 13}px system-ui, sans-serif` });
      context.fillText(symbol, x, y);
    }
  }

  /** @param {CanvasRenderingContext2D} context */
  drawMessages(context) {
    const [{ low, high }, axis, locate] = [this.view, this.axis, this.locator()];
    const inView = this.scene.messages.filter(({ class: kind, at, to }) => {
      const reaches = (at[axis] <= high || to.some(([, end]) => end[axis] <= high));
      return reaches && (at[axis] >= low || to.some(([, end]) => end[axis] >= low)) && !this.hiddenClasses.has(kind);
    });
    /** @type {Map<number, Message[]>} */
    const byClass = new Map();
    for (const message of inView) byClass.get(message.class)?.push(message) ?? byClass.set(message.class, [message]);

    // Rare classes are drawn whole, last and strongest.
    [this.drawn, this.every] = [[], 1];
    for (const messages of [...byClass.values()].sort((a, b) => b.length - a.length)) {
      const lines = messages.reduce((sum, { to }) => sum + Math.max(1, to.length), 0);
      const every = Math.ceil((lines * byClass.size) / Diagram.MOST_LINES);
      this.every = Math.max(this.every, every);
      Object.assign(context, { globalAlpha: Math.max(0.16, Math.min(0.95, 5 / Math.sqrt(lines / every))), lineWidth: 1.2 });
      for (const message of messages.filter((_, index) => ((index * 0.618034) % 1) * every < 1)) {
        this.drawn.push(message);
        this.drawMessage(context, locate, message, lines < 1000);
      }
    }
    if (this.selected && "to" in this.selected) {
      Object.assign(context, { globalAlpha: 1, lineWidth: 2.75 });
      this.drawMessage(context, locate, this.selected, true);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {ReturnType<Diagram["locator"]>} locate
   * @param {Message} message
   * @param {boolean} withHeads
   */
  drawMessage(context, locate, message, withHeads) {
    const [[x0, y0], head] = [locate(message.lane, message.at), 3 + 2.2 * context.lineWidth];
    context.strokeStyle = context.fillStyle = Draw.colour(message.class);
    context.setLineDash(message.retracted ? [4, 3] : []);
    context.beginPath();
    context.arc(x0, y0, context.lineWidth + (message.retracted ? 3 : 0.4), 0, 2 * Math.PI);
    for (const [x1, y1] of message.to.map(([lane, at]) => locate(lane, at))) {
      context.moveTo(x0, y0);
      context.lineTo(x1, y1);
      const angle = Math.atan2(y1 - y0, x1 - x0);
      for (const turn of withHeads ? [-0.4, 0.4] : []) {
        context.moveTo(x1 - head * Math.cos(angle + turn), y1 - head * Math.sin(angle + turn));
        context.lineTo(x1, y1);
      }
    }
    context.stroke();
  }

  /** The whole run, with how busy it is, and the part that is in view. */
  drawOverview() {
    const { context, width, height } = Draw.surface(this.overview);
    const span = width - Diagram.LEFT - Diagram.RIGHT;
    const x = (/** @type {number} */ value) => Diagram.LEFT + Math.min(1, value / this.whole.high) * span;
    Object.assign(context, { textAlign: "right", textBaseline: "middle" });
    context.fillText("whole run", Diagram.LEFT - 14, height / 2);
    const columns = Array.from({ length: Math.max(1, Math.floor(span / 5)) }, () => 0);
    for (const { at } of this.scene.messages) {
      columns[Math.min(columns.length - 1, Math.floor((at[this.axis] / this.whole.high) * columns.length))] += 1;
    }
    const most = Math.max(1, ...columns);
    context.globalAlpha = 0.3;
    columns.forEach((count, index) => context.fillRect(Diagram.LEFT + (index * span) / columns.length, height - 2, 4, (-count / most) * (height - 8) - 1));
    const window = /** @type {const} */ ([x(this.view.low), 1, Math.max(3, x(this.view.high) - x(this.view.low)), height - 2]);
    context.fillStyle = context.strokeStyle = Draw.colour(0);
    context.fillRect(...window);
    context.globalAlpha = 1;
    context.strokeRect(...window);
  }
}

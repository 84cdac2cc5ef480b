// What the report and the server's console both draw with. Strings become text nodes or pixels, never markup.

/**
 * @typedef {{ colour: string, points: [x: number, y: number][] }} Series
 * @typedef {{ context: CanvasRenderingContext2D, width: number, height: number }} Surface
 */

/* exported Draw */
const Draw = (() => {
  /** Each can be read as text on a light page and on a dark one. */
  const PALETTE = ["#5b6ee8", "#d9662b", "#1a9c78", "#c94f9c", "#2a96c9", "#a8861a", "#9463dc", "#d84f5f", "#5c9c33", "#7c8699"];

  /** @param {number} index a federate's place in the manifest */
  const colour = (index) => PALETTE[index % PALETTE.length];

  /** @param {number} value shown without the noise of binary fractions */
  const number = (value) => String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(7)));

  /**
   * About `count` round values from `low` to `high`.
   * @param {number} low
   * @param {number} high
   * @param {number} count
   */
  function ticks(low, high, count) {
    const rough = (high - low) / Math.max(1, count);
    if (!(rough > 0 && rough < Infinity)) return [low];
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
    const first = Math.ceil(low / step);
    const length = Math.min(Math.floor(high / step) - first + 1, count + 2);
    return Array.from({ length }, (_, index) => (first + index) * step);
  }

  /**
   * Clears a canvas, and makes it as sharp as the screen. Its coordinates are CSS pixels, and its ink is its CSS colour.
   * @param {HTMLCanvasElement} canvas
   * @returns {Surface}
   */
  function surface(canvas) {
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = "11px system-ui, sans-serif";
    context.fillStyle = context.strokeStyle = getComputedStyle(canvas).color;
    return { context, width, height };
  }

  /**
   * @param {Series[]} series
   * @param {0 | 1} axis
   * @returns {[low: number, high: number]}
   */
  function extent(series, axis) {
    const values = series.flatMap(({ points }) => points.map((point) => point[axis])).filter(Number.isFinite);
    const low = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0);
    const high = values.reduce((most, value) => Math.max(most, value), low);
    return [low, high > low ? high : low + Math.max(1, Math.abs(low) / 100)];
  }

  /**
   * Lines over a grid that fits them.
   * @param {HTMLCanvasElement} canvas
   * @param {Series[]} series
   */
  function plot(canvas, series) {
    const { context, width, height } = surface(canvas);
    const [[x0, x1], [y0, y1]] = [extent(series, 0), extent(series, 1)];
    const rows = ticks(y0, y1, Math.floor(height / 45));
    const left = 10 + Math.max(0, ...rows.map((value) => context.measureText(number(value)).width));
    const [right, top, bottom] = [width - 14, 8, height - 22];
    const x = (/** @type {number} */ value) => left + ((value - x0) / (x1 - x0)) * (right - left);
    const y = (/** @type {number} */ value) => bottom - ((value - y0) / (y1 - y0)) * (bottom - top);

    Object.assign(context, { textAlign: "right", textBaseline: "middle" });
    for (const value of rows) context.fillText(number(value), left - 8, y(value));
    context.textAlign = "center";
    for (const value of ticks(x0, x1, Math.floor(width / 70))) context.fillText(number(value), x(value), bottom + 14);
    context.globalAlpha = 0.2;
    for (const value of rows) context.fillRect(left, Math.round(y(value)), right - left, 1);

    Object.assign(context, { globalAlpha: 0.9, lineWidth: 1.75, lineJoin: "round" });
    for (const { colour, points } of series) {
      context.strokeStyle = colour;
      context.beginPath();
      for (const point of points) context.lineTo(x(point[0]), y(point[1]));
      if (points.length === 1) context.arc(x(points[0][0]), y(points[0][1]), 2, 0, 2 * Math.PI);
      context.stroke();
    }
  }

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {string} className
   * @param {(Node | string)[]} children
   */
  function make(tag, className = "", ...children) {
    const element = document.createElement(tag);
    element.className = className;
    element.append(...children);
    return element;
  }

  /**
   * @param {string} text
   * @param {string} state decides the colour
   */
  function pill(text, state = text) {
    const element = make("span", "pill", text);
    element.dataset.state = state;
    return element;
  }

  /** @param {number} share from 0 to 1 */
  function bar(share) {
    const element = make("i");
    element.style.width = `${100 * Math.min(1, Math.max(0, share || 0))}%`;
    return element;
  }

  /**
   * @param {string} label
   * @param {string} value
   * @param {Node[]} more
   */
  function figure(label, value, ...more) {
    return make("div", "card", make("dt", "", label), Object.assign(make("dd", "", value), { title: value }), ...more);
  }

  return { colour, number, ticks, surface, plot, byId, make, pill, bar, figure };
})();

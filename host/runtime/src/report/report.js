// Fills the page from its data. Strings become text nodes, and nothing here parses markup.

/* global Diagram, Draw */

/**
 * @typedef {{ rounds: number, nanoseconds: number }} Stretch
 * @typedef {[lane: number, time: number, stderr: boolean, text: string]} PrintedLine
 * @typedef {{ object: string, every: number, points: [time: number, round: number, value: number][] }} Track
 * @typedef {object} Data
 * @property {string} name
 * @property {boolean} live
 * @property {string | null} warning
 * @property {string[]} withheld
 * @property {number} rounds
 * @property {number} federates
 * @property {string[]} names
 * @property {{ outcome: string, digest: string, wall_seconds: number, seed: number, messages: number,
 *   stall: string | null, federates: { name: string, status: string, error: string | null, time: number, sent: number,
 *   received: number, grants: number }[] } | null} summary
 * @property {{ grants: Place[][], allGrants: number, marks: Mark[], refusals: number, rollbacks: number,
 *   firstLines: PrintedLine[], lastLines: PrintedLine[], allLines: number }} lanes
 * @property {{ classes: { name: string, kind: string, count: number }[], kept: Message[], thinned: boolean }} messages
 * @property {{ fields: [string, Track[]][], mostInstances: number | null }} tracks
 * @property {{ pairs: [number, number, Stretch][], allPairs: number, causes: [number, Stretch][],
 *   lookaheads: [number, number][], sampled: boolean, followed: boolean }} holds
 */

(() => {
  const { byId, make, pill, bar, figure } = Draw;
  const canvas = (/** @type {string} */ id) => /** @type {HTMLCanvasElement} */ (byId(id));
  const control = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (byId(id));
  const count = (/** @type {number} */ value) => value.toLocaleString("en");
  /** @type {Data} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const { summary, lanes, messages, tracks, holds } = data;
  const others = data.federates - data.names.length;
  const names = others > 0 ? [...data.names, `${count(others)} others`] : data.names;
  const sent = messages.classes.reduce((sum, kind) => sum + kind.count, 0);

  /**
   * @param {string} id
   * @param {unknown[]} sentences those that are not text are left out
   */
  const say = (id, sentences) => (byId(id).textContent = sentences.filter((it) => it && typeof it === "string").join(" "));

  /** @param {number} index */
  function swatch(index) {
    const element = make("span", "swatch");
    element.style.background = Draw.colour(index);
    return element;
  }

  /**
   * @param {string} id
   * @param {string[]} headings a `#` before one makes it a column of numbers
   * @param {(Node | string)[][]} rows
   */
  function table(id, headings, rows) {
    const style = (/** @type {number} */ column) => (headings[column].startsWith("#") ? "number" : "");
    const head = make("tr", "", ...headings.map((heading, column) => make("th", style(column), heading.replace("#", ""))));
    const body = rows.map((row) => make("tr", "", ...row.map((cell, column) => make("td", style(column), cell))));
    byId(id).replaceChildren(...(rows.length ? [make("thead", "", head), make("tbody", "", ...body)] : []));
  }

  function showSummary() {
    document.title = `${data.name} · wasmrti report`;
    byId("name").textContent = data.name;
    byId("outcome").textContent = byId("outcome").dataset.state = summary?.outcome ?? "cut short";
    const federates = summary?.federates ?? [];
    const failures = federates.filter(({ error }) => error).map(({ name, error }) => `${name} failed: ${error}`);
    const trouble = [data.warning, summary?.stall, ...failures].filter(Boolean).join("\n\n");
    Object.assign(byId("trouble"), { textContent: trouble, hidden: !trouble });
    byId("figures").append(
      figure("Federates", count(data.federates)),
      figure("Logical time", Draw.number(federates.reduce((most, { time }) => Math.max(most, time), 0))),
      figure("Messages", count(summary?.messages ?? sent)),
      figure("Refused calls", count(lanes.refusals)),
      ...(summary ? [figure("Real time", `${summary.wall_seconds.toFixed(2)} s`)] : []),
      ...(summary ? [Object.assign(figure("Digest", summary.digest), { id: "digest" })] : []),
    );
    const rows = federates.map((it) => [it.name, pill(it.status), Draw.number(it.time), ...[it.sent, it.received, it.grants].map(count)]);
    table("federates", ["Name", "Status", "#Time", "#Sent", "#Received", "#Grants"], rows);
  }

  /**
   * A record as indented lines. A number keeps its own digits, which a 64-bit integer needs.
   * @param {string} text JSON, unless it was cut short
   */
  function outline(text) {
    /** @type {(value: any, indent: string) => string} */
    const lines = (value, indent) => {
      const flat = (/** @type {any} */ it) => (it instanceof String ? String(it) : JSON.stringify(it));
      const nested = (/** @type {any} */ it) => it && typeof it === "object" && !(it instanceof String);
      if (!nested(value)) return ` ${flat(value)}`;
      if (Array.isArray(value) && !value.some(nested)) return ` [${value.map(flat).join(", ")}]`;
      return Object.entries(value).map(([key, inner]) => `\n${indent}${key}:${lines(inner, `${indent}  `)}`).join("");
    };
    /** @type {(key: string, value: any, context?: { source?: string }) => any} */
    const exact = (_, value, context) => (typeof value === "number" ? new String(context?.source ?? value) : value);
    try {
      return lines(JSON.parse(text, exact), "").trim();
    } catch {
      return text;
    }
  }

  /** @param {Message | Mark | undefined} item */
  function details(item) {
    if (!item) return [make("p", "quiet", "Click a message or a mark.")];
    const place = (/** @type {Place} */ [time, round]) => `at ${Draw.number(time)}, round ${count(round)}`;
    if (!("to" in item)) return [make("h3", "", `${item.name}: ${item.kind}`), make("p", "", place(item.at)), make("pre", "", item.text)];
    const { name, kind } = messages.classes[item.class];
    const facts = [
      `${kind}${item.object ? ` of ${item.object}` : ""}, ${item.stamp ? `stamped ${item.stamp}` : "with no stamp"}`,
      `from ${item.lane === null ? "the RTI" : names[item.lane]} ${place(item.at)}`,
      item.to.length ? `to ${item.to.map(([lane]) => names[lane]).join(", ")}` : "received by nobody",
      item.retracted && "retracted",
      item.tag && `tagged ${item.tag}`,
    ];
    const title = Object.assign(make("h3", "", swatch(item.class), name.split(".").at(-1) ?? ""), { title: name });
    return [title, ...facts.flatMap((fact) => (fact ? [make("p", "", fact)] : [])), make("pre", "", outline(item.values))];
  }

  /** @type {Message | Mark | undefined | null} */
  let detailed = null;
  const scene = { names, messages: messages.kept, grants: lanes.grants, marks: lanes.marks };
  const diagram = new Diagram(canvas("diagram"), canvas("overview"), scene, () => {
    if (detailed !== diagram.selected) byId("details").replaceChildren(...details((detailed = diagram.selected)));
    const [grants, marks] = [lanes.grants.flat().length, (/** @type {string} */ kind) => lanes.marks.filter((it) => it.kind === kind).length];
    say("thinned", [
      messages.thinned && `Thinned: this page has ${count(messages.kept.length)} of the ${count(sent)} messages; rare classes are whole.`,
      grants < lanes.allGrants && `It has ${count(grants)} of the ${count(lanes.allGrants)} grants.`,
      marks("refused") < lanes.refusals && `Only the first ${count(marks("refused"))} refusals are marked.`,
      marks("rolled back") < lanes.rollbacks && `Only the first ${count(marks("rolled back"))} of ${count(lanes.rollbacks)} rollbacks are marked.`,
      diagram.every > 1 && `Of the busiest class in view, one message in ${diagram.every} is drawn: zoom in for more.`,
      others > 0 && `${count(others)} federates share the last lane.`,
    ]);
    canvas("diagram").dataset.view = `${diagram.view.low} ${diagram.view.high}`;
  });

  function showLegend() {
    messages.classes.forEach(({ name, kind, count: total }, index) => {
      const label = `${name.split(".").at(-1)}${kind === "interaction" ? "" : ` ${kind}`} `;
      const button = make("button", "", swatch(index), label, make("span", "quiet", total ? count(total) : ""));
      Object.assign(button, { title: `Show or hide ${name}`, ariaPressed: "true" });
      button.addEventListener("click", () => {
        const shown = diagram.hiddenClasses.delete(index) || !diagram.hiddenClasses.add(index);
        button.ariaPressed = String(shown);
        diagram.redraw();
      });
      byId("legend").append(button);
    });
    byId("legend").append(make("span", "quiet", "│ grant"));
    for (const [kind, [symbol, colour]] of Object.entries(Diagram.MARKS)) {
      const first = lanes.marks.find((mark) => mark.kind === kind);
      if (!first) continue;
      const [sign, button] = [make("span", "", `${symbol} `), make("button", "quiet", kind)];
      sign.style.color = colour;
      button.prepend(sign);
      button.title = "Go to the next";
      button.addEventListener("click", () => {
        const after = lanes.marks.slice(lanes.marks.findIndex((mark) => mark === diagram.selected) + 1);
        diagram.select(after.find((mark) => mark.kind === kind) ?? first);
      });
      byId("legend").append(button);
    }
  }

  /** @param {number} direction */
  function step(direction) {
    const shown = messages.kept.filter((message) => !diagram.hiddenClasses.has(message.class));
    const index = shown.findIndex((message) => message === diagram.selected);
    const first = shown.find(({ at }) => at[diagram.axis] >= diagram.view.low);
    diagram.select(index < 0 ? first : (shown[index + direction] ?? shown[index]));
  }

  function showPlot() {
    const [, chosen = []] = tracks.fields[control("field").selectedIndex] ?? [];
    const series = chosen.map(({ points }, index) => ({
      colour: Draw.colour(index),
      points: points.map((point) => /** @type {[number, number]} */ ([point[diagram.axis], point[2]])).sort((a, b) => a[0] - b[0]),
    }));
    canvas("plot").hidden = control("field").hidden = chosen.length === 0;
    Draw.plot(canvas("plot"), series);
    byId("plot-legend").replaceChildren(...chosen.map(({ object }, index) => make("span", "", swatch(index), object)));
    const every = Math.max(1, ...chosen.map((track) => track.every));
    say("plot-note", [
      chosen.length === 0 && "No attribute with a number in it was updated.",
      every > 1 && `Thinned: as few as one update in ${count(every)} is plotted, so peaks may be missing.`,
      tracks.mostInstances && `Some instances are left out: an attribute has at most its first ${tracks.mostInstances}.`,
    ]);
  }

  function showHolds() {
    const share = (/** @type {Stretch} */ { rounds }) => rounds / Math.max(1, data.rounds);
    const lookaheads = new Map(holds.lookaheads);
    const [cause] = holds.causes.toSorted(([, a], [, b]) => b.nanoseconds - a.nanoseconds || b.rounds - a.rounds);
    const [least] = holds.lookaheads.toSorted((a, b) => a[1] - b[1]);
    const seconds = (/** @type {Stretch} */ { nanoseconds }) => `${(nanoseconds / 1e9).toFixed(2)} s`;
    if (cause) {
      const [lane, stretch] = cause;
      const long = stretch.nanoseconds ? `for ${seconds(stretch)}` : `in ${Number((100 * share(stretch)).toPrecision(2))}% of the rounds`;
      const lookahead = lookaheads.has(lane) ? `, with a lookahead of ${Draw.number(lookaheads.get(lane) ?? 0)},` : "";
      byId("limit").append(make("strong", "", names[lane]), `${lookahead} limits the run most: others waited for it ${long}.`);
    } else if (least) {
      say("limit", ["Nobody had to wait for another's bound.", `The least lookahead is ${Draw.number(least[1])}, that of ${names[least[0]]}.`]);
    } else {
      say("limit", ["No federate regulates time, so none can hold up another."]);
    }
    const rows = holds.pairs.map(([holder, held, stretch]) => [
      names[holder],
      names[held],
      make("div", "meter", bar(share(stretch))),
      count(stretch.rounds),
      ...(data.live ? [seconds(stretch)] : []),
    ]);
    table("holds", ["Held up by", "Waiting", "Share of the rounds", "#Rounds", ...(data.live ? ["#Real time"] : [])], rows);
    say("holds-note", [
      holds.allPairs > rows.length && `These are the longest ${rows.length} of ${count(holds.allPairs)}.`,
      holds.sampled && "Thinned: these are estimates from some of the rounds.",
      !holds.followed && "This version could not follow the recording to its end, so these cover only its start.",
    ]);
  }

  function showLog() {
    const wanted = control("search").value.toLowerCase();
    /** @param {PrintedLine[]} lines */
    const rows = (lines) =>
      lines
        .filter(([lane, , , text]) => `[${names[lane]}] ${text}`.toLowerCase().includes(wanted))
        .map(([lane, time, stderr, text]) => {
          const name = make("b", "", lane < data.names.length ? `[${names[lane]}]` : "");
          name.style.color = Draw.colour(lane);
          return make("div", stderr ? "stderr" : "", make("time", "", Draw.number(time)), name, text);
        });
    const missing = lanes.allLines - lanes.firstLines.length - lanes.lastLines.length;
    const note = (/** @type {unknown} */ when, /** @type {string} */ text) => (when ? [make("div", "note", text)] : []);
    byId("log").replaceChildren(
      ...note(data.withheld.length, `Withheld: the lines of ${data.withheld.join(", ")}.`),
      ...rows(lanes.firstLines),
      ...note(missing, `Thinned: ${count(missing)} lines are left out here; wasmrti trace has them.`),
      ...rows(lanes.lastLines),
    );
  }

  /** @param {0 | 1} axis */
  function setAxis(axis) {
    control("axis").value = String(axis);
    diagram.setAxis(axis);
    showPlot();
  }

  control("field").append(...tracks.fields.map(([path]) => make("option", "", path)));
  // The first to be shown is the one that takes the most values with the smallest jumps.
  const interest = tracks.fields.map(([, [first]]) => {
    const values = first.points.map((point) => point[2]);
    const range = values.reduce((a, b) => Math.max(a, b), -Infinity) - values.reduce((a, b) => Math.min(a, b), Infinity);
    const jump = values.reduce((most, value, index) => Math.max(most, Math.abs(value - (values[index - 1] ?? value))), 0);
    return new Set(values).size * (1 - jump / range) || 0;
  });
  control("field").selectedIndex = interest.indexOf(interest.reduce((a, b) => Math.max(a, b), 0));
  showSummary();
  showLegend();
  showHolds();
  showLog();
  setAxis(diagram.extent(0) > 0 && lanes.allGrants > 0 ? 0 : 1);

  const clicks = { in: () => diagram.zoom(0.5), out: () => diagram.zoom(2), all: () => diagram.show(0, Infinity), previous: () => step(-1), next: () => step(1) };
  for (const [id, click] of Object.entries(clicks)) byId(id).addEventListener("click", click);
  byId("axis").addEventListener("change", () => setAxis(control("axis").value === "0" ? 0 : 1));
  byId("field").addEventListener("change", showPlot);
  byId("search").addEventListener("input", showLog);
  new ResizeObserver(showPlot).observe(canvas("plot"));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => setAxis(diagram.axis));
})();

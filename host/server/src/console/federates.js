// How the federates of an exercise stand: figures, a table, and a plot of their times.

/* global Draw */
import { bar, byId, figure, make, pill } from "./dom.js";

/** @import { FederateProgress, Progress, Summary } from "./api.js" */

const MOST_ROWS = 200;
const MOST_SERIES = 12;
const MOST_SAMPLES = 600;

/** @type {Map<string, number>} Federates are coloured in the manifest's order, as in the report. */
const places = new Map();
/** @type {Progress[]} */
let samples = [];

/** @param {number | null} value */
export const number = (value) => (value === null ? "–" : Draw.number(value));

/** @param {number} value */
const count = (value) => value.toLocaleString("en");

/** @param {string} federate */
export function colourOf(federate) {
  const place = places.get(federate);
  return place === undefined ? "" : Draw.colour(place);
}

/** @param {{ name: string }[]} federates */
function assignColours(federates) {
  if (places.size > 0) return;
  federates.forEach(({ name }, place) => places.set(name, place));
  // Their first lines may have come already.
  for (const name of byId("log").querySelectorAll("b")) name.style.color = colourOf(name.dataset.federate ?? "");
}

export function forget() {
  places.clear();
  samples = [];
  byId("figures").replaceChildren();
  byId("federates-card").hidden = byId("plot-card").hidden = true;
}

/**
 * @template {{ name: string }} Row
 * @param {Row[]} rows
 * @param {[heading: string, className: string, cell: (row: Row) => Node | string][]} columns those after the name
 */
function table(rows, columns) {
  /** @param {Row} row */
  const line = (row) => {
    const swatch = make("span", "swatch");
    swatch.style.background = colourOf(row.name);
    const cells = columns.map(([, className, cell]) => make("td", className, cell(row)));
    return make("tr", "", Object.assign(make("td", "name", swatch, row.name), { title: row.name }), ...cells);
  };
  const headings = columns.map(([heading, className]) => make("th", className, heading));
  const name = rows.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${count(rows.length)}` : "Name";
  const [head, body] = byId("federates").children;
  head.replaceChildren(make("tr", "", make("th", "name", name), ...headings));
  body.replaceChildren(...rows.slice(0, MOST_ROWS).map(line));
  byId("federates-card").hidden = false;
}

/**
 * How many each federate holds up, directly or through others that wait.
 * @param {FederateProgress[]} federates
 */
function holders(federates) {
  const heldBy = new Map(federates.map(({ name, held_by }) => [name, held_by]));
  /** @type {Map<string, number>} */
  const held = new Map();
  for (const { name } of federates) {
    const chain = new Set([name]);
    let root = name;
    for (let next = heldBy.get(root); next && !chain.has(next); next = heldBy.get(root)) chain.add((root = next));
    if (root !== name) held.set(root, (held.get(root) ?? 0) + 1);
  }
  return held;
}

/** @param {Progress} progress */
export function showProgress(progress) {
  const { federates, until, time, pace, messages, wall_seconds } = progress;
  assignColours(federates);
  const before = samples.at(-5) ?? samples.at(0);
  const rate = before ? (messages - before.messages) / (wall_seconds - before.wall_seconds) : 0;
  const share = time !== null && until ? [make("div", "meter", bar(time / until))] : [];
  byId("figures").replaceChildren(
    figure("Logical time", number(time ?? federates[0]?.time ?? null) + (until === null ? "" : ` of ${number(until)}`), ...share),
    figure("Real time", `${wall_seconds.toFixed(1)} s`),
    figure("Pace", pace === null ? "unpaced" : `${number(pace)} a second`),
    figure("Messages", count(messages)),
    figure("Messages a second", count(Math.round(Number.isFinite(rate) ? rate : 0))),
  );

  const held = holders(federates);
  const [worst, victims] = [...held].sort((a, b) => b[1] - a[1])[0] ?? [];
  byId("holding").textContent = worst ? `${worst} is holding up ${victims} ${victims === 1 ? "other" : "others"}` : "";

  // The bars show the stretch of time that the federates are in now, where their differences can be seen.
  const active = federates.filter(({ status }) => !["pending", "finished", "failed", "stopped"].includes(status));
  const first = active.reduce((least, { time }) => Math.min(least, time ?? 0), Infinity);
  const last = active.reduce((most, { time, lookahead }) => Math.max(most, (time ?? 0) + (lookahead ?? 0)), 0);
  const span = (last - first || 1) * 1.25;
  /** @param {FederateProgress} federate */
  const track = (federate) => {
    const parts = [bar(0.2 + ((federate.time ?? 0) - first) / span), bar((federate.lookahead ?? 0) / span)];
    const element = make("div", "track", ...(active.includes(federate) ? parts : []));
    element.style.color = colourOf(federate.name);
    return element;
  };
  table(federates, [
    ["Status", "status", ({ name, status }) => (held.has(name) ? pill(`holds up ${held.get(name)}`, "holding") : pill(status))],
    ["Time, then lookahead", "lane", track],
    ["Time", "number", ({ time }) => number(time)],
    ["Lookahead", "number", ({ lookahead }) => number(lookahead)],
    ["Queue", "number", ({ queued }) => count(queued)],
    ["Asks for", "number", ({ requested }) => number(requested)],
    ["Held by", "note", ({ held_by }) => held_by ?? ""],
  ]);

  if (samples.at(-1)?.wall_seconds !== wall_seconds) {
    samples = [...samples.slice(1 - MOST_SAMPLES), { ...progress, federates: federates.slice(0, MOST_SERIES) }];
  }
  byId("plot-card").hidden = false;
  plot();
}

function plot() {
  const series = (samples.at(-1)?.federates ?? []).map(({ name }, place) => ({
    colour: colourOf(name),
    points: samples.map((sample) => /** @type {[number, number]} */ ([sample.wall_seconds, sample.federates[place]?.time])),
  }));
  Draw.plot(/** @type {HTMLCanvasElement} */ (byId("plot")), series);
}

new ResizeObserver(plot).observe(byId("plot"));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", plot);

/**
 * @param {Summary} summary
 * @param {number | null} cpuSeconds
 */
export function showSummary({ federates, digest, wall_seconds }, cpuSeconds) {
  assignColours(federates);
  byId("figures").replaceChildren(
    figure("Logical time", number(federates.reduce((most, { time }) => Math.max(most, time ?? 0), 0))),
    figure("Real time", `${wall_seconds.toFixed(2)} s`),
    ...(cpuSeconds === null ? [] : [figure("Processor time", `${cpuSeconds.toFixed(2)} s`)]),
    figure("Messages", count(federates.reduce((sum, { sent }) => sum + sent, 0))),
    ...(digest === null ? [] : [Object.assign(figure("Digest", digest), { id: "digest" })]),
  );
  byId("holding").textContent = "";
  table(federates, [
    ["Status", "status", ({ status }) => pill(status)],
    ["Time", "number", ({ time }) => number(time)],
    ["Sent", "number", ({ sent }) => count(sent)],
    ["Received", "number", ({ received }) => count(received)],
    ["Grants", "number", ({ grants }) => count(grants)],
    ["Error", "note", ({ error }) => error?.split("\n")[0] ?? ""],
  ]);
}

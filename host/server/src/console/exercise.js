// One exercise: its state, controls, seats, log and files.

import { follow, request, standing, title } from "./api.js";
import { action, button, byId, complain, input, make, showText, when, whenChosen } from "./dom.js";
import { colourOf, forget, number, showProgress, showSummary } from "./federates.js";

/** @import { Exercise, Line, Progress, Seat } from "./api.js" */

const MOST_LINES = 2000;
/** @type {Record<string, [label: string, ending: string]>} */
const DOWNLOADS = {
  logs: ["Log", ".log"],
  recording: ["Recording", ".wrec"],
  junit: ["JUnit", ".junit.xml"],
  save: ["Save", ".save"],
};

/** @type {Exercise} */
let exercise;
let following = new AbortController();
/** @type {Line[]} Lines that the page does not have yet. */
let pending = [];
let lineCount = 0;
/** Whether the log follows its last line. */
let tailing = true;
let scrolled = 0;

const here = (below = "") => `exercises/${exercise.id}${below}`;

/**
 * @param {string} path
 * @param {string} ending of the file's name
 */
async function download(path, ending) {
  const link = make("a");
  link.download = exercise.id + ending;
  // Whatever it holds, it must never be shown as a page of this origin.
  const content = new Blob([await (await request(path)).blob()], { type: "application/octet-stream" });
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function openReport() {
  const page = await (await request(here("/report"))).text();
  const frame = make("iframe");
  frame.title = "Report";
  frame.sandbox.add("allow-scripts");
  frame.src = "console/viewer.html";
  frame.addEventListener("load", () => frame.contentWindow?.postMessage(page, "*"), { once: true });
  byId("report-title").textContent = `Report of ${title(exercise)}`;
  /** @type {HTMLDialogElement} */ (byId("report")).showModal();
  byId("report-frame").replaceChildren(frame);
}

/** @param {Seat} seat */
function seatRow({ name, tenant, filled }) {
  const state = filled ? "supplied by" : "open to";
  const row = make("p", "", make("span", "", make("strong", "", name), ` is ${state} ${tenant ?? "a removed tenant"}`));
  const path = here(`/seats/${encodeURIComponent(name)}`);
  if (exercise.role === "guest" && exercise.state === "queued") {
    const chooser = Object.assign(make("input"), { type: "file", accept: ".wasm" });
    whenChosen(chooser, (body) => request(path, { method: "PUT", body }));
    row.append(make("label", "button primary", "Choose a component", chooser));
    row.append(button("Decline", () => request(path, { method: "DELETE" })));
  } else if (exercise.role === "guest" && exercise.state === "ended") {
    row.append(button("↓ What it received", () => download(`${path}/received`, ".jsonl")));
  }
  return row;
}

/** @param {Exercise} latest */
function showState(latest) {
  exercise = latest;
  const { id, state, files, seats, save, restarts } = exercise;
  byId("exercise").hidden = false;
  byId("name").textContent = title(exercise);
  byId("state").textContent = byId("state").dataset.state = standing(exercise);
  const facts = [
    id,
    `submitted ${when(exercise.submitted)}`,
    save && `saved at time ${number(save.time)}`,
    restarts && `run again after ${restarts === 1 ? "a restart" : `${restarts} restarts`} of the server`,
  ];
  byId("about").textContent = facts.filter(Boolean).join(" · ");
  showText("error", exercise.error);

  const offered = {
    "pace-form": state !== "ended",
    pause: state === "running",
    resume: state === "paused",
    save: state === "running" || state === "paused",
    stop: state !== "ended",
    "open-report": files.includes("report"),
    delete: state === "ended",
  };
  for (const [control, on] of Object.entries(offered)) byId(control).hidden = !on || exercise.role !== "owner";
  const downloads = Object.entries(DOWNLOADS).filter(([file]) => state === "ended" && files.includes(file));
  byId("downloads").replaceChildren(
    ...downloads.map(([file, [label, ending]]) => button(`↓ ${label}`, () => download(here(`/${file}`), ending))),
  );

  byId("seat-list").hidden = seats.length === 0;
  byId("seat-list").replaceChildren(make("h2", "", "Seats"), ...seats.map(seatRow));
  if (exercise.summary) showSummary(exercise.summary, exercise.cpu_seconds);
}

/** A flood of lines costs one change to the page a frame, and bounded memory in a tab that draws no frames. */
function drawLines() {
  const log = byId("log");
  for (const { federate, stream, text } of pending.splice(0).slice(-MOST_LINES)) {
    const name = make("b", "", federate === null ? "note:" : `[${federate}]`);
    name.style.color = colourOf((name.dataset.federate = federate ?? ""));
    log.append(make("div", stream, name, text));
  }
  while (log.childElementCount > MOST_LINES) log.firstElementChild?.remove();
  byId("log-note").textContent = lineCount > MOST_LINES ? `the last ${MOST_LINES} of ${lineCount} lines` : "";
  scrollToEnd();
}

function scrollToEnd() {
  if (tailing) byId("log").scrollTop = byId("log").scrollHeight;
}

/** Only scrolling up leaves the end: lines that wrap anew move it too. */
function onScroll() {
  const { scrollTop, scrollHeight, clientHeight } = byId("log");
  tailing = scrollHeight - scrollTop - clientHeight < 24 || (tailing && scrollTop >= scrolled);
  scrolled = scrollTop;
}

/** @param {Line} line */
function addLine(line) {
  lineCount += 1;
  if (pending.push(line) === 1) requestAnimationFrame(drawLines);
  if (pending.length > 2 * MOST_LINES) pending = pending.slice(-MOST_LINES);
}

function clear() {
  [pending, lineCount, tailing, scrolled] = [[], 0, true, 0];
  byId("log").replaceChildren();
  byId("log-note").textContent = "";
  input("pace").defaultValue = "";
  forget();
}

/** @param {Progress} progress */
function onProgress(progress) {
  // The default shows until the user types something else.
  input("pace").defaultValue = String(progress.pace ?? "");
  if (!exercise.summary) showProgress(progress);
}

/**
 * @param {string | undefined} id of the exercise to show, if any
 * @param {() => void} changed is called when its state changes
 */
export function show(id, changed) {
  following.abort();
  following = new AbortController();
  byId("exercise").hidden = true;
  clear();
  /** @type {HTMLFormElement} */ (byId("pace-form")).reset();
  if (!id) return;
  /** @param {Exercise} latest */
  const state = (latest) => {
    showState(latest);
    changed();
  };
  const handlers = { state, progress: onProgress, log: addLine, restart: clear };
  follow(`exercises/${id}/events`, following.signal, handlers).catch(complain);
}

async function setPace() {
  const pace = input("pace").value === "" ? null : input("pace").valueAsNumber;
  await request(here("/pace"), { method: "POST", body: JSON.stringify({ pace }) });
}

async function remove() {
  if (!confirm("Delete this exercise and its files?")) return;
  await request(here(), { method: "DELETE" });
  location.hash = "";
}

for (const verb of ["pause", "resume", "save", "stop"]) {
  byId(verb).addEventListener("click", action(() => request(here(`/${verb}`), { method: "POST" })));
}
byId("log").addEventListener("scroll", onScroll);
new ResizeObserver(scrollToEnd).observe(byId("log"));
byId("pace-form").addEventListener("submit", action(setPace));
byId("open-report").addEventListener("click", action(openReport));
byId("delete").addEventListener("click", action(remove));
byId("report").addEventListener("close", () => byId("report-frame").replaceChildren());

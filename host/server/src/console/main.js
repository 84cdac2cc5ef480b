// Signing in, uploading, and the list of exercises.

import { Refusal, get, request, signIn, signOut, signedIn, standing, title } from "./api.js";
import { action, bar, byId, complain, input, make, pill, showText, when, whenChosen } from "./dom.js";
import { show } from "./exercise.js";

const PAGE = 50;
const MOST_LISTED = 1000;
const REFRESH_MS = 2000;

let limit = PAGE;
/** The list as it was last drawn. Drawing it again unchanged would take the keyboard's focus away. */
let listed = "";

const selected = () => /^#([0-9a-f]+)$/.exec(location.hash)?.[1];

/** @param {number} count */
function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, count)) / 10));
  return `${Number((count / 1024 ** power).toFixed(1))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/**
 * @param {string} label
 * @param {number} used
 * @param {number} quota
 * @param {(amount: number) => string} format
 */
function meter(label, used, quota, format = String) {
  return make("div", "", `${label} ${format(used)} of ${format(quota)}`, make("div", "meter", bar(used / quota)));
}

/** @param {import("./api.js").Exercise} exercise */
function item(exercise) {
  const about = make("span", "quiet small", `${exercise.id.slice(0, 8)} · ${when(exercise.submitted)}`);
  const link = make("a", "", make("strong", "", title(exercise)), pill(standing(exercise)), about);
  link.href = `#${exercise.id}`;
  if (exercise.id === selected()) link.setAttribute("aria-current", "page");
  return make("li", "", link);
}

async function refresh() {
  const [{ name, quotas, usage }, { exercises }] = await Promise.all([get("tenant"), get(`exercises?limit=${limit}`)]);
  byId("tenant").textContent = name;
  byId("usage").replaceChildren(
    meter("Running", usage.exercises, quotas.exercises),
    meter("Queued", usage.queued, quotas.queued),
    meter("Stored", usage.storage, quotas.storage, bytes),
  );
  const list = JSON.stringify([selected(), exercises]);
  if (list === listed) return;
  listed = list;
  byId("exercises").replaceChildren(...exercises.map(item));
  byId("older").hidden = exercises.length < limit || limit >= MOST_LISTED;
}

/** A refresh that fails is made up for by the next, unless the token has gone. */
function refreshQuietly() {
  refresh().catch((error) => error instanceof Refusal && error.status === 401 && signOut());
}

/** @param {File} bundle */
async function upload(bundle) {
  const seats = input("seats").value.split(",").map((seat) => seat.trim()).filter(Boolean);
  const query = new URLSearchParams(seats.map((seat) => ["seat", seat]));
  const label = byId("drop-title");
  label.textContent = "Uploading…";
  try {
    const { id } = await (await request(`exercises?${query}`, { method: "POST", body: bundle })).json();
    input("seats").value = "";
    location.hash = id;
  } finally {
    label.textContent = "Drop a bundle here";
  }
}

function navigate() {
  complain(undefined);
  byId("welcome").hidden = selected() !== undefined;
  show(selected(), refreshQuietly);
  refreshQuietly();
}

function acceptDrops() {
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    const file = event.dataTransfer?.files[0];
    const folder = event.dataTransfer?.items[0]?.webkitGetAsEntry()?.isDirectory;
    const refused = new Error("That is a folder. Pack it first: wasmrti submit FOLDER --pack bundle.tar.gz");
    action(async () => (folder ? Promise.reject(refused) : file && upload(file)))(event);
  });
}

async function enter() {
  try {
    await refresh();
  } catch (error) {
    const wrong = error instanceof Refusal && error.status === 401;
    showText("sign-in-error", wrong ? "That token is not valid." : /** @type {Error} */ (error).message);
    byId("sign-in").hidden = false;
    return;
  }
  byId("sign-in").hidden = true;
  byId("console").hidden = false;
  input("token").value = "";
  const server = location.origin + location.pathname.replace(/\/$/, "");
  byId("submit-command").textContent = `WASMRTI_TOKEN=… wasmrti submit FOLDER --server ${server}`;
  acceptDrops();
  addEventListener("hashchange", navigate);
  setInterval(() => document.hidden || refreshQuietly(), REFRESH_MS);
  navigate();
}

byId("sign-in").addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = byId("sign-in");
  form.inert = true;
  signIn(encodeURIComponent(input("token").value.trim()));
  await enter();
  form.inert = false;
});
byId("sign-out").addEventListener("click", signOut);
byId("dismiss").addEventListener("click", () => complain(undefined));
byId("older").addEventListener("click", () => {
  limit = Math.min(MOST_LISTED, limit * 2);
  refreshQuietly();
});
whenChosen(input("bundle"), upload);

if (signedIn()) enter();
else byId("sign-in").hidden = false;

// The server's API, as /openapi.json describes it. Paths are relative, so a proxy may serve it under a prefix.

/**
 * @typedef {{ name: string, status: string, time: number | null, lookahead: number | null, queued: number,
 *   sent: number, received: number, requested: number | null, held_by: string | null }} FederateProgress
 * @typedef {{ wall_seconds: number, until: number | null, time: number | null, pace: number | null,
 *   messages: number, federates: FederateProgress[] }} Progress
 * @typedef {{ name: string, status: string, error: string | null, time: number | null, sent: number, received: number,
 *   grants: number }} FederateSummary
 * @typedef {{ digest: string | null, wall_seconds: number, federates: FederateSummary[] }} Summary
 * @typedef {{ name: string, tenant: string | null, filled: boolean }} Seat
 * @typedef {{ id: string, name: string | null, owner: string, role: "owner" | "guest", state: string, submitted: string,
 *   restarts: number, seats: Seat[], save: { time: number | null } | null, outcome: string | null,
 *   error: string | null, cpu_seconds: number | null, files: string[], summary?: Summary }} Exercise
 * @typedef {{ federate: string | null, stream: string, text: string }} Line
 */

const TOKEN = "wasmrti-token";

export const signedIn = () => sessionStorage.getItem(TOKEN) !== null;

/** @param {string} token */
export const signIn = (token) => sessionStorage.setItem(TOKEN, token);

export function signOut() {
  sessionStorage.removeItem(TOKEN);
  // Nothing of one tenant's stays in the page for the next.
  location.replace(location.pathname);
}

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} path below /v1/
 * @param {RequestInit & { headers?: Record<string, string> }} options
 */
export async function request(path, options = {}) {
  const headers = { authorization: `Bearer ${sessionStorage.getItem(TOKEN)}`, ...options.headers };
  const response = await fetch(`v1/${path}`, { ...options, headers }).catch((cause) => {
    throw new Error("The server cannot be reached.", { cause });
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
  throw new Refusal(response.status, error);
}

/** @param {string} path */
export const get = async (path) => (await request(path)).json();

/**
 * Calls the handler of each server-sent event until `end`, and connects again after a break. `EventSource` would, but
 * it cannot send a token.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {Record<string, (data: any) => void>} handlers
 */
export async function follow(path, signal, handlers) {
  let [lastId, name] = ["", ""];
  while (!signal.aborted) {
    try {
      const response = await request(path, { signal, headers: { "last-event-id": lastId } });
      let id = lastId;
      for await (const line of lines(/** @type {ReadableStream} */ (response.body))) {
        if (signal.aborted) return;
        if (line.startsWith("id: ")) id = line.slice(4);
        if (line.startsWith("event: ")) name = line.slice(7);
        if (!line.startsWith("data: ")) continue;
        lastId = id;
        handlers[name]?.(JSON.parse(line.slice(6)));
        if (name === "end") return;
      }
    } catch (error) {
      if (error instanceof Refusal && error.status < 429) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

/** @param {ReadableStream} body */
async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const parts = (rest + chunk.value).split("\n");
    rest = parts.pop() ?? "";
    yield* parts;
  }
}

/** @param {Exercise} exercise */
export const title = ({ name, owner }) => name ?? `Seat with ${owner}`;

/** @param {Exercise} exercise */
export function standing({ state, outcome, seats }) {
  return outcome ?? (state === "queued" && seats.some((seat) => !seat.filled) ? "seat open" : state);
}

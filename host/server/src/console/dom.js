// Building the page. Strings become text nodes here, and nothing in the console parses markup.

/* global Draw */
export const { bar, byId, figure, make, pill } = Draw;

/** @param {string} id */
export const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * Shows the element if there is any text for it.
 * @param {string} id
 * @param {string | null | undefined} text
 */
export function showText(id, text) {
  Object.assign(byId(id), { textContent: text ?? "", hidden: !text });
}

/** @param {unknown} problem an error, or nothing to clear the last one */
export function complain(problem) {
  byId("problem-text").textContent = problem instanceof Error ? problem.message : "";
  byId("problem").hidden = !problem;
}

/**
 * A handler that disables its button while it works, and shows what went wrong.
 * @param {() => Promise<unknown>} work
 * @returns {(event: Event) => Promise<void>}
 */
export function action(work) {
  return async (event) => {
    event.preventDefault();
    const button = event.currentTarget instanceof HTMLButtonElement ? event.currentTarget : undefined;
    button?.toggleAttribute("disabled", true);
    complain(undefined);
    await work().catch(complain);
    button?.toggleAttribute("disabled", false);
  };
}

/**
 * @param {string} label
 * @param {() => Promise<unknown>} work
 */
export function button(label, work) {
  const element = make("button", "", label);
  element.addEventListener("click", action(work));
  return element;
}

/**
 * Hands over the file that is chosen, and lets the same one be chosen again.
 * @param {HTMLInputElement} chooser
 * @param {(file: File) => Promise<unknown>} take
 */
export function whenChosen(chooser, take) {
  const chosen = async () => {
    const file = chooser.files?.[0];
    if (file) await take(file).finally(() => (chooser.value = ""));
  };
  chooser.addEventListener("change", action(chosen));
}

/** @param {string} date */
export function when(date) {
  const today = new Date(date).toDateString() === new Date().toDateString();
  return new Date(date).toLocaleString([], { dateStyle: today ? undefined : "medium", timeStyle: "short" });
}

// A submission is sent again under its key, in plain sight, until it is answered or stopped.
import { NoAnswer, graphql, newKey } from "./api.js";
import { fill, h } from "./dom.js";

// A frozen server takes a request and says nothing, and the next attempt may reach another.
const FIRST_PATIENCE_MS = 5000;
const LONGEST_PATIENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 1500;
const STOPPED =
  "You stopped it, and it may or may not have arrived. Submit again: it will not be stored twice.";

/** @type {(mutation: string, variables: object) => Promise<any>} */
export async function submitOnce(mutation, variables) {
  const stopping = new AbortController();
  const text = h("span");
  const stop = h("button.small", { onclick: () => stopping.abort() }, "Stop trying");
  const banner = h("div.notice.warn.row.spread.retrying", { role: "alert" }, text, stop);
  let patience = FIRST_PATIENCE_MS;
  try {
    for (let attempt = 1; !stopping.signal.aborted; attempt += 1) {
      const timeout = AbortSignal.timeout(patience);
      try {
        const signal = AbortSignal.any([stopping.signal, timeout]);
        return await graphql(mutation, variables, { signal });
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
      }
      if (timeout.aborted) patience = Math.min(patience * 1.5, LONGEST_PATIENCE_MS);
      fill(text, `No answer yet. Sending it again: attempt ${attempt + 1}. Keep this tab open.`);
      // Behind a dialog it could not be pressed.
      const place = document.querySelector("dialog") ?? document.body;
      if (banner.parentElement !== place) place.append(banner);
      await new Promise((resume) => setTimeout(resume, Math.min(300 * attempt, LONGEST_PAUSE_MS)));
    }
    throw new NoAnswer(STOPPED);
  } finally {
    banner.remove();
  }
}

/** The same input, sent again after a lost answer, keeps its key.
 * @returns {(input: unknown) => string} */
export function steadyKeys() {
  const keys = new Map();
  return (input) => {
    const text = JSON.stringify(input);
    if (!keys.has(text)) keys.set(text, newKey());
    return keys.get(text);
  };
}

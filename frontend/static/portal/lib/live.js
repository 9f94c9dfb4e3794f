// The market's events, for every open page. One tab holds the stream and tells the others, since
// a browser has only six connections to a server, and a submission must always find one.
import { address } from "./dom.js";

const EVENTS = "subscription ($after: String) { events(after: $after) { cursor } }";
const REOPEN_MS = 1000;
const PAUSE_MS = 500;

const tabs = new BroadcastChannel("events");
const listeners = new EventTarget();
/** @type {string | null} */
let cursor = null;
let heardAt = 0;

/** @param {string | null} reached */
function hear(reached) {
  [cursor, heardAt] = [reached, performance.now()];
  listeners.dispatchEvent(new Event("news"));
}

/** Until the login ends. */
async function holdTheStream() {
  while ((await streamOnce()) !== "UNAUTHENTICATED") {
    await new Promise((resume) => setTimeout(resume, REOPEN_MS));
  }
}

/** @returns {Promise<string | undefined>} The code of the error that ended it. */
const streamOnce = () =>
  new Promise((ended) => {
    const variables = JSON.stringify({ after: cursor });
    const source = new EventSource(address("/graphql", { query: EVENTS, variables }));
    source.onerror = () => (source.close(), ended(undefined));
    source.addEventListener("next", (message) => {
      const { data, errors } = JSON.parse(message.data);
      const code = errors?.[0].extensions.code;
      if (code) (source.close(), ended(code));
      if (code && code !== "BAD_INPUT") return;
      // A cursor is refused after a restore: we go on from now, and every page reads afresh.
      hear(data?.events.cursor ?? null);
      tabs.postMessage(cursor);
    });
  });

/** @param {string} from A cursor from before anything was read. */
export function listen(from) {
  cursor = from;
  tabs.onmessage = ({ data }) => hear(data);
  if (navigator.locks) navigator.locks.request("events", holdTheStream);
  else holdTheStream();
}

/** Refresh after whatever has happened since the view began to load: once for a burst of events,
 * and in a hidden tab only when it is shown. What fails is tried again.
 * @type {(view: Pick<Route, "alive" | "since">, refresh: () => unknown) => void} */
export function follow({ alive, since }, refresh) {
  let busy = false;
  async function catchUp() {
    if (busy || alive.aborted || document.hidden || heardAt <= since) return;
    busy = true;
    const began = performance.now();
    let pause = PAUSE_MS;
    try {
      await refresh();
      since = began;
    } catch {
      pause *= 6;
    }
    setTimeout(() => ((busy = false), catchUp()), pause);
  }
  listeners.addEventListener("news", catchUp, { signal: alive });
  document.addEventListener("visibilitychange", catchUp, { signal: alive });
  setTimeout(catchUp);
}

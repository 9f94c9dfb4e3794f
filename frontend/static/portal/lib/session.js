// Who is logged in, what the server's clock says, and the user's drafts.
import { graphql } from "./api.js";
import { setServerTime } from "./time.js";

export const session = /** @type {{me: Me, market: Market, eventCursor: string}} */ ({});

/** @param {{quietly?: boolean}} [options] */
export async function refreshSession(options) {
  const asked = performance.now();
  const answer = await graphql(
    `{
      eventCursor
      me {
        username isOperator hasGreekEntities hasIrishUnits hasSecondFactor pendingNotifications
        memberships { participant role isAdministrator }
      }
      market { now isSandbox sealingPaused tradingDay nextDispatchDay { day gateClosesAt } }
    }`,
    {},
    options,
  );
  Object.assign(session, answer);
  setServerTime(answer.market.now, asked);
  dispatchEvent(new Event("session"));
}

/** With no participant: for any.
 * @param {string | null} [participant] */
export const mayTrade = (participant) =>
  session.me.memberships.some(
    (role) => role.role === "TRADER" && role.participant === (participant ?? role.participant),
  );

/** A draft outlives a reload and an expired session, but not logging out.
 * @param {string[]} subject */
export function draftStore(subject) {
  const name = `draft ${JSON.stringify([session.me.username, ...subject])}`;
  return {
    read: () => JSON.parse(localStorage.getItem(name) ?? "null"),
    exists: () => localStorage.getItem(name) !== null,
    forget: () => localStorage.removeItem(name),
    /** For what another tab does to it.
     * @type {(alive: AbortSignal, onChange: () => unknown) => void} */
    watch: (signal, onChange) =>
      addEventListener("storage", ({ key }) => key === name && onChange(), { signal }),
    /** @param {object} draft @returns {boolean} Whether the browser had room for it. */
    write(draft) {
      try {
        localStorage.setItem(name, JSON.stringify(draft));
        return true;
      } catch {
        return false;
      }
    },
  };
}

export const draftNames = () =>
  Object.keys(localStorage).filter((name) => name.startsWith("draft "));

export const forgetDrafts = () => draftNames().forEach((name) => localStorage.removeItem(name));

/** Once another tab pauses in changing drafts.
 * @type {(alive: AbortSignal, onChange: () => unknown) => void} */
export function watchDrafts(signal, onChange) {
  let timer = 0;
  const later = () => (
    clearTimeout(timer),
    (timer = setTimeout(() => signal.aborted || onChange(), 300))
  );
  addEventListener("storage", later, { signal });
}

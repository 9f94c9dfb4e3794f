// The portal's only way to the server.
import { address, h } from "./dom.js";

const TIMEOUT_MS = 60_000;

export const GROUND = "code article message place rows direction fromPeriod toPeriod step column";
export const CURVE = "direction fromPeriod toPeriod quantities prices indivisible";
export const DAY = "day periodCount periodMinutes startsAt";
export const PAGE = "totalCount pageInfo { hasNextPage endCursor }";
export const DECLARATION = "reason ranges { fromPeriod toPeriod unavailableMw }";
export const OFFER_DATA = `inc { quantities prices } dec { quantities prices } fromPeriod toPeriod
  noLoadCost hotStartCost warmStartCost coldStartCost shutdownCost`;

/** We cannot tell whether the server got the request. */
export class NoAnswer extends Error {}

/** An offer counts that the sender had not seen. Nothing was stored. */
export class Conflict extends Error {}

export class LoggedOut extends Error {}

export const logInAgain = () =>
  location.assign(address("/login/", { next: location.pathname + location.search }));

/** @type {(query: string, variables?: object, signal?: AbortSignal) => Promise<any>} */
export async function post(query, variables = {}, signal = AbortSignal.timeout(TIMEOUT_MS)) {
  try {
    const response = await fetch("/graphql", {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken() },
      body: JSON.stringify({ query, variables }),
      signal,
    });
    if (response.status === 413) return { errors: [{ message: "That is too large to send." }] };
    return await response.json();
  } catch {
    throw new NoAnswer("The server did not answer. Check your connection.");
  }
}

/** With `quietly`, an expired session is an error and not a trip to the login.
 * @type {(query: string, variables?: object, options?: {quietly?: boolean, signal?: AbortSignal}) => Promise<any>} */
export async function graphql(query, variables, { quietly = false, signal } = {}) {
  const { data, errors } = await post(query, variables, signal);
  if (!errors) return data;
  const code = errors[0].extensions?.code;
  if (code === "UNAUTHENTICATED") {
    if (!quietly) logInAgain();
    throw new LoggedOut("Your session has ended. Reload to log in again; drafts are kept.");
  }
  if (errors[0].extensions?.conflicts) throw new Conflict(errors[0].message);
  throw new (code === "UNAVAILABLE" ? NoAnswer : Error)(errors[0].message);
}

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export const csrfToken = () => /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1] ?? "";

/** @type {<T>(connection: Connection<T>) => T[]} */
export const nodes = (connection) => connection.edges.map((edge) => edge.node);

/** Every row of a list. The query takes `$after`, and names the list `list`.
 * @type {(query: string, variables?: object) => Promise<any[]>} */
export async function everyRow(query, variables) {
  const rows = [];
  for (let after = null, more = true; more;) {
    const { list } = await graphql(query, { ...variables, after });
    rows.push(...nodes(list));
    ({ hasNextPage: more, endCursor: after } = list.pageInfo);
  }
  return rows;
}

/** @type {(file: File) => Promise<{name: string, content: string}>} */
export function asUpload(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () =>
      resolve({ name: file.name, content: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} could not be read. Choose it again.`));
    reader.readAsDataURL(new Blob([file]));
  });
}

/** Always a download, of no type that a browser would show.
 * @param {{name: string, content: string}} file */
export function save({ name, content }) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIMEOUT_MS);
}

/** @param {string} id */
export async function saveDocument(id) {
  save((await graphql("query ($id: ID!) { document(id: $id) { name content } }", { id })).document);
}

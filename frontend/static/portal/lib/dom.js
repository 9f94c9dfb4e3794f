// Nodes are built here and never parsed from markup, so users' text stays text.

/**
 * An element: `h("a.button.small", { href }, "Open")`. Attributes that start with "on" listen.
 * @template {string} T
 * @param {T} name
 * @param {...(Child | Record<string, unknown>)} content
 * @returns {T extends `${infer K extends keyof HTMLElementTagNameMap}.${string}`
 *   ? HTMLElementTagNameMap[K] : T extends keyof HTMLElementTagNameMap
 *   ? HTMLElementTagNameMap[T] : HTMLElement}
 */
export function h(name, ...content) {
  return /** @type {any} */ (build("http://www.w3.org/1999/xhtml", name, content));
}

/** @type {(name: string, ...content: (Child | Record<string, unknown>)[]) => Element} */
export const svg = (name, ...content) => build("http://www.w3.org/2000/svg", name, content);

/** @type {(namespace: string, name: string, content: any[]) => Element} */
function build(namespace, name, content) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElementNS(namespace, tag);
  const attributes = content[0]?.constructor === Object ? content.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (isShown(value)) element.setAttribute(key, value === true ? "" : value);
  }
  element.classList.add(...classes.filter(Boolean));
  return fill(element, content);
}

/** @type {(value: unknown) => boolean} */
const isShown = (value) => value !== null && value !== undefined && value !== false;

/** @type {(parent: Element, ...children: Child[]) => Element} */
export function fill(parent, ...children) {
  parent.replaceChildren(.../** @type {any[]} */ (children).flat(9).filter(isShown));
  return parent;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** An address in the portal. Empty parameters are left out.
 * @type {(path: string, parameters?: Record<string, unknown>) => string} */
export function address(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return given.length ? `${path}?${query}` : path;
}

/** @param {string} to */
export function go(to) {
  history.pushState(null, "", to);
  dispatchEvent(new PopStateEvent("popstate"));
}

export const redraw = () => dispatchEvent(new Event("redraw"));

/** Repeat while the view is shown.
 * @type {(alive: AbortSignal, milliseconds: number, work: () => unknown) => void} */
export function repeat(alive, milliseconds, work) {
  const timer = setInterval(() => (alive.aborted ? clearInterval(timer) : work()), milliseconds);
}

// The parts that views are made of.
import { LoggedOut, graphql, logInAgain, nodes } from "./api.js";
import { address, fill, go, h } from "./dom.js";
import { addDays } from "./time.js";

/** @type {Record<string, string>} */
const NAMES = {
  FCR: "FCR",
  AFRR: "aFRR",
  MFRR: "mFRR",
  MFRR_UPDATE: "mFRR update",
  AFRR_UPDATE: "aFRR update",
  NON_AVAILABILITY: "Non-availability",
  API: "API",
  ENTSOE: "ENTSO-E",
  RES_PORTFOLIO: "RES portfolio",
};

/** "IN_BREACH" reads "In breach".
 * @param {string} name */
export const inWords = (name) =>
  NAMES[name] ?? name[0] + name.slice(1).toLowerCase().replaceAll("_", " ");

/** @type {(state: string, style?: string) => HTMLElement} */
export const badge = (state, style = state.toLowerCase()) =>
  h("span.badge", { class: style }, inWords(state));

/** A view's heading, which also names the tab.
 * @type {(title: string, subtitle?: Child, ...beside: Child[]) => HTMLElement} */
export function page(title, subtitle, ...beside) {
  document.title = `${title} · Offerbook`;
  const heading = h("div", h("h1", title), subtitle && h("p.quiet", subtitle));
  return h("div.row.spread", heading, h("div.row", beside));
}

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
export const card = (title, ...content) => h("section.card", h("h2", title), content);

/** @type {(style: string, ...content: Child[]) => HTMLElement} */
export const notice = (style, ...content) => h("div.notice", { class: style }, content);

/** @param {unknown} error */
export const failure = (error) =>
  h("div.notice.bad", { role: "alert" }, error instanceof Error ? error.message : String(error));

/** @param {Record<string, Child>} pairs */
export const facts = (pairs) =>
  h(
    "dl.facts",
    Object.entries(pairs).map(([name, value]) => value && h("div", h("dt", name), h("dd", value))),
  );

/** @param {[string, string][]} entries A style, and what it means. */
export const legend = (entries) =>
  h(
    "div.legend",
    entries.map(([style, text]) => h("span", h("i", { class: style }), text)),
  );

/** A heading that starts with "#" is a column of numbers, and one with "_" is for screen readers.
 * A row is its cells' contents, or a finished element.
 * @type {(headings: string[], rows: (Child[] | HTMLElement)[], options?: {empty?: string, style?: string, tall?: boolean}) => HTMLElement} */
export function table(headings, rows, { empty = "None.", style = "list", tall = false } = {}) {
  if (!rows.length) return h("p.empty", empty);
  const aligned = headings.map((heading) => ({ class: heading.startsWith("#") && "number" }));
  const labels = headings.map((text) => !text.startsWith("_") && text.replace("#", ""));
  const head = headings.map((text, index) =>
    h(
      "th",
      aligned[index],
      h("span", { class: text.startsWith("_") && "unseen" }, text.replace(/^[#_]/, "")),
    ),
  );
  const body = rows.map((row) =>
    Array.isArray(row)
      ? h(
          "tr",
          row.map((cell, index) =>
            h("td", { ...aligned[index], "data-label": labels[index] }, cell),
          ),
        )
      : row,
  );
  const element = h("table", { class: style }, h("thead", h("tr", head)), h("tbody", body));
  return h("div.scroll", { tabindex: 0, class: tall && "tall" }, element);
}

/** A list that loads a page at a time. The query takes `$after`, and names the list `list`.
 * @type {(query: string, variables: object, draw: (rows: any[]) => Child) => Promise<HTMLElement>} */
export async function paged(query, variables, draw) {
  const element = h("div.card");
  const outcome = h("div.outcome");
  /** @type {unknown[]} */
  const rows = [];
  const load = async (/** @type {string | null} */ after) => {
    const { list } = await graphql(query, { ...variables, after });
    rows.push(...nodes(list));
    const more = action("Show more", () => load(list.pageInfo.endCursor), outcome);
    const count = h("span.quiet", `${rows.length} of ${list.totalCount}`);
    fill(element, draw(rows), list.pageInfo.hasNextPage && h("div.row", more, count), outcome);
  };
  await load(null);
  return element;
}

/** @type {(label: string, control: HTMLElement) => HTMLElement} */
export const field = (label, control) => h("label.field", h("span", label), control);

/** @type {(label: string, box: HTMLInputElement) => HTMLElement} */
export const check = (label, box) => h("label.check", box, label);

/** @type {(options: Record<string, string>, value: string | null, onChoose?: ((value: string) => unknown) | null, attributes?: Record<string, unknown>) => HTMLSelectElement} */
export function select(options, value, onChoose, attributes = {}) {
  const choices = Object.entries(options).map(([key, text]) =>
    h("option", { value: key, selected: key === value }, text),
  );
  const element = h("select", attributes, choices);
  element.onchange = () => onChoose?.(element.value);
  return element;
}

/** A button that cannot be pressed again while it works, and that tells its failure in `outcome`.
 * @type {(label: string, work: () => unknown, outcome: Element, style?: string) => HTMLButtonElement} */
export function action(label, work, outcome, style = "") {
  const button = h("button", { type: "button", class: style }, label);
  button.onclick = async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    fill(outcome);
    try {
      await work();
    } catch (error) {
      if (error instanceof LoggedOut) logInAgain();
      fill(outcome, failure(error));
    }
    button.ariaBusy = null;
  };
  return button;
}

/** Fields in which Enter presses the button.
 * @type {(button: HTMLButtonElement, ...fields: Child[]) => HTMLElement} */
export function form(button, ...fields) {
  button.type = "submit";
  return h(
    "form.row.fields",
    { onsubmit: (/** @type {Event} */ event) => event.preventDefault() },
    fields,
    button,
  );
}

/** Fields whose values become the address's parameters, under their names.
 * @param {Child[]} fields */
export function filters(...fields) {
  const element = h("form.row.fields", fields, h("button", "Filter"));
  element.onsubmit = (event) => {
    event.preventDefault();
    go(address(location.pathname, Object.fromEntries(new FormData(element))));
  };
  return element;
}

/** @type {(day: string, linkTo: (day: string) => string) => HTMLElement} */
export function dayPicker(day, linkTo) {
  const input = h("input", { type: "date", value: day, "aria-label": "Day", min: "2000-01-01" });
  input.onchange = () => input.value && input.checkValidity() && go(linkTo(input.value));
  return h(
    "div.row",
    h("a.button", { href: linkTo(addDays(day, -1)), "aria-label": "Day before" }, "‹"),
    input,
    h("a.button", { href: linkTo(addDays(day, 1)), "aria-label": "Day after" }, "›"),
  );
}

/** @type {(title: string, alive: AbortSignal, ...content: Child[]) => HTMLDialogElement} */
export function dialog(title, alive, ...content) {
  const element = h("dialog", { "aria-label": title }, h("div.stack", h("h2", title), content));
  element.onclose = () => element.remove();
  alive.addEventListener("abort", () => element.remove());
  document.body.append(element);
  element.showModal();
  return element;
}

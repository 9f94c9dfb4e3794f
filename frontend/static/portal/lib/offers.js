// Names, addresses and remarks: what every view of an offer shows.
import { address, h } from "./dom.js";
import { inWords } from "./ui.js";

/** @type {Direction[]} */
export const DIRECTIONS = ["UP", "DOWN"];
export const SIDES = { UP: "Upward", DOWN: "Downward" };
const MOST_REMARKS = 50;

/** @param {string} kind */
export const isIrish = (kind) => kind === "SIMPLE" || kind.endsWith("COMPLEX");

/** The process that an update is for; for any other kind, undefined.
 * @param {string} kind */
export const processOf = (kind) => /^(.*)_UPDATE$/.exec(kind)?.[1];

/** @param {string} kind */
export const productOf = (kind) => (processOf(kind) ? "ENERGY" : kind);

/** @param {Omit<Subject, "day">} subject */
export const nameOf = ({ entity, mode, kind }) =>
  `${entity} ${mode}`.trim() + (kind === "ENERGY" ? "" : ` · ${inWords(kind)}`);

/** @type {(view: string, subject: Subject, more?: object) => string} */
export const linkTo = (view, { entity, mode, day, kind }, more = {}) =>
  view === "editor" && isIrish(kind)
    ? address(`/ireland/${day}/submit`, { unit: entity, product: kind, ...more })
    : address(`/${view}/${day}`, { entity, mode, product: kind !== "ENERGY" && kind, ...more });

/** The subject that `linkTo` put in an address.
 * @type {(route: Route) => Subject} */
export const subjectOf = ({ parts, query }) => ({
  day: parts[0],
  entity: query.get("entity") ?? "",
  mode: query.get("mode") ?? "",
  kind: query.get("product") ?? "ENERGY",
});

/** @param {Span} span */
export const periods = ({ fromPeriod, toPeriod }) =>
  fromPeriod === toPeriod ? `${fromPeriod}` : `${fromPeriod}–${toPeriod}`;

/** Whether a remark is about this curve. Irish curves have no periods.
 * @type {(ground: Ground, curve: {direction: Direction} & Partial<Span>) => boolean} */
export const concerns = (ground, { direction, fromPeriod = 0, toPeriod = 0 }) =>
  ground.direction === direction &&
  (ground.fromPeriod ?? 0) <= Math.max(fromPeriod, toPeriod) &&
  (ground.toPeriod ?? 0) >= Math.min(fromPeriod, toPeriod);

/** With `onPick`, each place is a button.
 * @type {(grounds: Ground[], style: string, onPick?: (ground: Ground) => void) => Child} */
export function remarks(grounds, style, onPick) {
  const items = grounds.slice(0, MOST_REMARKS).map((ground) => {
    const place = ground.place && ground.place[0].toUpperCase() + ground.place.slice(1);
    const article = /^\d/.test(ground.article) ? `Article ${ground.article}` : ground.article;
    return h(
      "li",
      place &&
        h(
          "div",
          onPick ? h("button", { onclick: () => onPick(ground) }, place) : h("strong", place),
        ),
      ground.message,
      h("small", [ground.code, article, ground.rows].filter(Boolean).join(" · ")),
    );
  });
  const rest = grounds.length - items.length;
  return (
    items.length > 0 &&
    h("ul.remarks", { class: style }, items, rest > 0 && h("li", `And ${rest} more.`))
  );
}

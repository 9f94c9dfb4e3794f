// Names, addresses, remarks and the gate's countdown: what every view of an offer shows.
import { address, h, repeat } from "./dom.js";
import { duration, moment, now } from "./time.js";
import { inWords } from "./ui.js";

/** @type {Direction[]} */
export const DIRECTIONS = ["UP", "DOWN"];
export const SIDES = { UP: "Upward", DOWN: "Downward" };
const SOON_MS = 15 * 60_000;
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
  address(`/${view}/${day}`, { entity, mode, product: kind !== "ENERGY" && kind, ...more });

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

/** Counts by the server's clock, and calls `onChange` when the gate opens or closes.
 * @type {(day: DispatchDay, alive: AbortSignal, onChange: () => unknown) => HTMLElement} */
export function countdown(day, alive, onChange) {
  const [opens, closes] = [day.gateOpensAt, day.gateClosesAt].map(Date.parse);
  const [figure, caption] = [h("strong", { role: "timer" }), h("span")];
  const element = h("div.gate", figure, caption);
  // A second's grace, so that the server agrees that the phase has changed.
  const phase = () => Number(now() >= opens + 1000) + Number(now() >= closes + 1000);
  let last = phase();
  const tick = () => {
    const left = closes - now();
    const [text, when] =
      now() < opens
        ? ["Not open yet", `The gate opens ${moment(opens)}`]
        : left > 0
          ? [duration(left), `until the gate closes, ${moment(closes)}`]
          : ["Gate closed", moment(closes)];
    [figure.textContent, caption.textContent] = [text, when];
    element.classList.toggle("soon", left > 0 && left < SOON_MS);
    if (last !== (last = phase())) onChange();
  };
  tick();
  repeat(alive, 250, tick);
  return element;
}

// One offer's line on the day board.
import { storeOf } from "../editor/draft.js";
import { strip } from "../lib/chart.js";
import { euros } from "../lib/decimal.js";
import { h } from "../lib/dom.js";
import { DIRECTIONS, SIDES, linkTo, nameOf, periods } from "../lib/offers.js";
import { currentPeriod, firstOpenPeriod } from "../lib/real-time.js";
import { mayTrade } from "../lib/session.js";
import { moment, now } from "../lib/time.js";
import { badge, inWords } from "../lib/ui.js";

/** Upward above downward; under them, what is not available.
 * @type {(position: Position, day: DispatchDay) => Element} */
function periodsOf({ effectiveOffer, balancingOffers, unavailable }, day) {
  /** @type {any[]} */
  const runs = [
    ...(effectiveOffer?.coverage ?? []),
    ...(effectiveOffer?.breaches ?? []).map((breach) => ({ ...breach, origin: "BREACH" })),
    ...balancingOffers.flatMap(({ coverage }) => coverage.filter(isUpdated)),
  ];
  const closed = Math.min(firstOpenPeriod(day) - 1, day.periodCount);
  const isLive = balancingOffers.length > 0 && closed > 0 && currentPeriod(day) <= day.periodCount;
  const past = { fromPeriod: 1, toPeriod: closed, style: "past", label: "Closed to updates" };
  const lanes = DIRECTIONS.map((direction) => [
    ...runs
      .filter((run) => run.direction === direction)
      .map((run) => ({
        ...run,
        style: run.origin.toLowerCase(),
        label: `${SIDES[direction]} ${periods(run)}: ${inWords(run.origin)}`,
      })),
    ...(isLive ? [past] : []),
  ]);
  const lacking = unavailable.map((run) => ({ ...run, style: "unavailable", label: lack(run) }));
  return strip(day.periodCount, lacking.length ? [...lanes, lacking] : lanes);
}

/** @param {{origin: string}} run */
const isUpdated = ({ origin }) => origin === "UPDATED";

/** @param {UnavailableRange} run */
const lack = (run) => `${run.unavailableMw} MW not available in ${periods(run)}.`;

/** @param {Position} position */
function sinceTheGate({ balancingOffers, unavailable }) {
  const updates = balancingOffers.map(({ process, coverage }) => {
    const where = [...new Set(coverage.filter(isUpdated).map(periods))].join(", ");
    return where && ` ${inWords(process)} updated in ${where}.`;
  });
  return [updates, unavailable.map((run) => h("strong", " ", lack(run)))];
}

/** Most urgent first. Before the gate, what is owed is split by what the gate would do about it. */
export const NEEDS = {
  IN_BREACH: "bad",
  HEADING_FOR_A_BREACH: "alarm",
  REJECTED: "bad",
  MISSING: "warn",
  GATE_WILL_FILL: "info",
  AUTOMATIC: "info",
  VALIDATED: "good",
  OPTIONAL: "",
};

/** @type {(position: Position) => keyof typeof NEEDS} */
export function needOf({ state, effectiveOffer }) {
  if (state !== "IN_BREACH" && effectiveOffer?.breaches.length) return "HEADING_FOR_A_BREACH";
  return state === "MISSING" && effectiveOffer?.automatic
    ? "GATE_WILL_FILL"
    : /** @type {any} */ (state);
}

/** @type {(position: Position, day: string) => Subject} */
export const subjectAt = ({ registration: { entity, mode }, product }, day) => ({
  entity,
  mode,
  day,
  kind: product,
});

/** @param {Submission | null | undefined} counting */
const summary = (counting) =>
  counting && [
    counting.priceRange &&
      h(
        "div.whole",
        `${euros(counting.priceRange.minimum)} to ${euros(counting.priceRange.maximum)}`,
      ),
    h("small", `${counting.submittedBy}, ${moment(counting.receivedAt)}`),
  ];

/** @type {(position: Position, day: DispatchDay, parts: {several: boolean, tick: Child, declareFor: (mode: Registration) => void}) => Child[]} */
export function row(position, day, { several, tick, declareFor }) {
  const { registration, product, state, outlook, effectiveOffer, lastAttempt } = position;
  const subject = subjectAt(position, day.day);
  const trades = mayTrade(registration.participant);
  /** @type {(text: string, href: string) => HTMLElement} */
  const link = (text, href) => h("a", { href, "aria-label": `${text}: ${nameOf(subject)}` }, text);
  const open = now() < Date.parse(day.gateClosesAt);
  const updates = (firstOpenPeriod(day) <= day.periodCount ? position.balancingOffers : []).map(
    ({ process }) => ({ process, of: { ...subject, kind: `${process}_UPDATE` } }),
  );
  const editable = open ? [subject] : updates.map(({ of }) => of);
  return [
    h(
      "label.check",
      tick,
      h("span", nameOf(subject), several && h("small", ` ${registration.participant}`)),
    ),
    h(
      "div.badges",
      badge(needOf(position), NEEDS[needOf(position)]),
      editable.some((one) => storeOf(one).exists()) && badge("UNSENT_DRAFT", "warn"),
    ),
    periodsOf(position, day),
    summary(effectiveOffer?.submission),
    [outlook, product === "ENERGY" && sinceTheGate(position)],
    [
      open &&
        lastAttempt?.warnings.some(({ code }) => code !== "ENERGY_OWED") &&
        state !== "REJECTED" &&
        link("Warning", `/submissions/${lastAttempt?.id}`),
      state === "REJECTED" && link("Why", `/submissions/${lastAttempt?.id}`),
      effectiveOffer?.id &&
        effectiveOffer.automatic &&
        link("Review", `/automatic/${effectiveOffer.id}`),
      open && link(trades ? "Edit" : "Open", linkTo("editor", subject)),
      updates.map(({ process, of }) => link(`Update ${inWords(process)}`, linkTo("editor", of))),
      trades &&
        product === "ENERGY" &&
        currentPeriod(day) <= day.periodCount &&
        h(
          "button.small",
          {
            onclick: () => declareFor(registration),
            "aria-label": `Unavailable: ${nameOf(subject)}`,
          },
          "Unavailable",
        ),
      link("History", linkTo("history", subject)),
    ],
  ];
}

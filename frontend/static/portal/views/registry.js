// The registered characteristics and the price limits, as they hold on a day.
import { DAY, PAGE, everyRow, graphql, nodes } from "../lib/api.js";
import { address, h } from "../lib/dom.js";
import { periods } from "../lib/offers.js";
import { session } from "../lib/session.js";
import { dayInWords, moment, periodTimes } from "../lib/time.js";
import { card, dayPicker, inWords, page, table } from "../lib/ui.js";

const ENTITIES = `query ($day: Date!, $after: String) {
  list: entities(day: $day, first: 1000, after: $after) { ${PAGE} edges { node {
    code name kind participant modes {
      mode indivisibleAllowed
      characteristics { validFrom capacityMw technicalMinimumMw hydro rampUpMwPerMin maxContributions { product direction mw } }
    }
  } } }
}`;
const LIMITS = `query ($day: Date!) {
  day: dispatchDay(day: $day) {
    ${DAY} energy: priceLimits { ...span } capacity: priceLimits(product: FCR) { ...span }
  }
  priceLimitDecisions(first: 1000) { edges { node { scope issuedOn inForceFrom minimum maximum } } }
  priceRestrictions(first: 1000) { edges { node { inForceFrom inForceUntil minimum maximum reason } } }
} fragment span on LimitSpan { fromPeriod toPeriod limits { minimum maximum } }`;

/** @param {Route} route */
export default async function registry({ query }) {
  const date = query.get("day") ?? session.market.nextDispatchDay.day;
  /** @type {[Entity[], any]} */
  const [entities, { day, priceLimitDecisions, priceRestrictions }] = await Promise.all([
    everyRow(ENTITIES, { day: date }),
    graphql(LIMITS, { day: date }),
  ]);
  const modes = entities.flatMap((entity) =>
    entity.modes.map(({ mode, indivisibleAllowed, characteristics: held }) => [
      [h("strong.whole", `${entity.code} ${mode}`), h("p.quiet", entity.name)],
      [inWords(entity.kind), held.hydro && ", hydro"],
      entity.participant,
      held.capacityMw,
      held.technicalMinimumMw ?? "–",
      held.rampUpMwPerMin ?? "–",
      held.maxContributions
        .map((most) => `${inWords(most.product)} ${most.direction.toLowerCase()} ${most.mw}`)
        .join(", ") || "–",
      indivisibleAllowed ? "Approved" : "–",
      h("span.whole", held.validFrom),
    ]),
  );
  const inForce = ["energy", "capacity"].flatMap((scope) =>
    day[scope].map((/** @type {Span & {limits: Limits | null}} */ span) => [
      inWords(scope.toUpperCase()),
      `${periods(span)} (${periodTimes(day, span.fromPeriod, span.toPeriod)})`,
      span.limits?.minimum ?? "Not set",
      span.limits?.maximum ?? "Not set",
    ]),
  );
  const decided = [
    ...nodes(priceLimitDecisions).map((/** @type {Fields} */ one) => [
      `${inWords(one.scope)} decision of ${one.issuedOn}`,
      moment(one.inForceFrom),
      one.minimum,
      one.maximum,
    ]),
    ...nodes(priceRestrictions).map((/** @type {Fields} */ one) => [
      `Restriction. ${one.reason}`,
      moment(one.inForceFrom) + (one.inForceUntil ? ` until ${moment(one.inForceUntil)}` : ""),
      one.minimum ?? "–",
      one.maximum ?? "–",
    ]),
  ];
  const headings = [
    "Mode",
    "Kind",
    "Participant",
    "#Capacity (MW)",
    "#Technical minimum",
    "#Ramp up (MW/min)",
    "Reserves (MW)",
    "Indivisible steps",
    "Since",
  ];
  return [
    page(
      "Registry",
      `In force on ${dayInWords(date)}`,
      dayPicker(date, (other) => address("/registry", { day: other })),
    ),
    h(
      "div.columns",
      card(
        "Price limits in force",
        table(["For", "Periods", "#Minimum (€)", "#Maximum (€)"], inForce),
      ),
      card(
        "Decisions and restrictions",
        table(["What", "From", "#Minimum (€)", "#Maximum (€)"], decided, { tall: true }),
      ),
    ),
    card(
      "Registered Characteristics",
      table(headings, modes, { empty: "You have no registered modes on this day." }),
    ),
  ];
}

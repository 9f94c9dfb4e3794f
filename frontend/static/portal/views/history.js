// Every version of one offer, and the difference between any two.
import { SOURCES, contentOf, inIrishTerms, offerDataPanels, spanOf } from "../ireland/parts.js";
import { CURVE, DAY, OFFER_DATA, PAGE, everyRow, graphql } from "../lib/api.js";
import { difference } from "../lib/differences.js";
import { fill, go, h } from "../lib/dom.js";
import { offerPanels } from "../lib/offer-panels.js";
import { isIrish, linkTo, nameOf, subjectOf } from "../lib/offers.js";
import { dayInWords, moment } from "../lib/time.js";
import { badge, card, dayPicker, failure, field, inWords, page, select, table } from "../lib/ui.js";

const VERSIONS = `query ($filter: SubmissionFilter, $after: String) {
  list: submissions(filter: $filter, first: 200, after: $after) {
    ${PAGE} edges { node { id mode status receivedAt submittedBy channel } }
  }
}`;
const GREEK = `query ($entity: String!, $mode: String, $kind: Product!, $day: Date!) {
  day: dispatchDay(day: $day) { ${DAY} }
  counting: effectiveOffer(entity: $entity, mode: $mode, product: $kind, day: $day) {
    sealed reason ranges { ${CURVE} origin } submission { id }
  }
}`;
const IRISH = `query ($entity: String!, $day: Date!) {
  day: tradingDay(day: $day) { ${DAY} }
  units: irishUnits(day: $day, unit: $entity) { edges { node {
    currency timeline { source fromPeriod toPeriod submissionId data { ${OFFER_DATA} } }
  } } }
}`;
const SENT = `query ($id: ID!) { sent: submission(id: $id) { offer { levels { ${CURVE} } } offerData { ${OFFER_DATA} } } }`;

/** What counts on the day: its submissions, its content, and how it is shown.
 * @typedef {{day: Day, ids: string[], counting: Content | null, panels: Child}} Now */

/** @type {(subject: Subject) => Promise<Now>} */
async function greek(subject) {
  const { day, counting } = await graphql(GREEK, subject);
  if (!counting) return { day, ids: [], counting, panels: null };
  const title = counting.sealed ? "What was sealed" : "What would count if the gate closed now";
  const { element } = await offerPanels({ basis: "LEVEL", curves: counting.ranges }, day, subject);
  const panels = [h("div", h("h2", title), h("p.quiet", counting.reason)), element];
  return { day, ids: [counting.submission?.id], counting: { levels: counting.ranges }, panels };
}

/** @type {(subject: Subject) => Promise<Now>} */
async function irish({ entity, day: date, kind }) {
  const { day, units } = await graphql(IRISH, { entity, day: date });
  /** @type {IrishUnit | undefined} */
  const unit = units.edges[0]?.node;
  const spans = unit?.timeline.filter(({ source }) => source === kind) ?? [];
  const contents = spans.map((span) => contentOf(span.data, span));
  return {
    day: inIrishTerms(day, unit?.currency),
    ids: spans.map(({ submissionId }) => submissionId),
    counting: spans.length
      ? { ...contents.at(-1), levels: contents.flatMap(({ levels }) => levels) }
      : null,
    panels: spans.map((span) => [
      h("h2", `In force in periods ${span.fromPeriod}–${span.toPeriod}`),
      offerDataPanels(span.data, []),
    ]),
  };
}

export const isLive = true;

/** @param {Route} route */
export default async function versions(route) {
  const subject = subjectOf(route);
  const filter = {
    ...subject,
    mode: subject.mode || null,
    day: subject.kind === "DEFAULT_COMPLEX" ? null : subject.day,
  };
  const [{ day, ids: inForce, counting, panels }, all] = await Promise.all([
    (isIrish(subject.kind) ? irish : greek)(subject),
    everyRow(VERSIONS, { filter }),
  ]);
  /** @type {Submission[]} */
  const sent = all.filter((one) => one.mode === subject.mode);
  const name = (/** @type {number} */ index) => `Version ${sent.length - index}`;
  const rows = sent.map((one, index) => [
    h("a.whole", { href: `/submissions/${one.id}` }, name(index)),
    h("span.whole", moment(one.receivedAt, { seconds: true, inZone: day.zone })),
    [badge(one.status), " ", inForce.includes(one.id) && badge("COUNTS", "info")],
    `${one.submittedBy} (${inWords(one.channel)})`,
  ]);

  const choices = Object.fromEntries(
    sent.map((one, index) => [one.id, `${name(index)}, ${one.status.toLowerCase()}`]),
  );
  if (counting) choices.counting = "What counts";
  const mayCompare = Object.keys(choices).length > 1;
  const result = h("div.stack");
  /** @type {(id: string) => Promise<Content>} */
  async function load(id) {
    if (counting && id === "counting") return counting;
    const { offer, offerData } = (await graphql(SENT, { id })).sent;
    return offer ?? contentOf(offerData, spanOf(offerData, day));
  }
  async function compare() {
    try {
      const [was, is] = await Promise.all([load(before.value), load(after.value)]);
      fill(result, difference(was, is, day));
    } catch (error) {
      fill(result, failure(error));
    }
  }
  const choose = () => {
    history.replaceState(null, "", linkTo("history", subject, { a: before.value, b: after.value }));
    compare();
  };
  const before = select(choices, route.query.get("a") ?? (sent[1] ?? sent[0])?.id, choose);
  const after = select(
    choices,
    route.query.get("b") ?? (sent[1] ? sent[0].id : "counting"),
    choose,
  );
  if (mayCompare) await compare();

  const kinds = Object.fromEntries(SOURCES.map((source) => [source, inWords(source)]));
  const turnTo = (/** @type {string} */ kind) => go(linkTo("history", { ...subject, kind }));
  return [
    page(
      `History of ${nameOf(subject)}`,
      dayInWords(subject.day),
      isIrish(subject.kind) &&
        select(kinds, subject.kind, turnTo, { "aria-label": "Kind of data" }),
      dayPicker(subject.day, (other) => linkTo("history", { ...subject, day: other })),
    ),
    h(
      "div.columns",
      card(
        "Versions",
        table(["Version", "Received", "Verdict", "Sent by"], rows, {
          empty: "Nothing was submitted for this day.",
          tall: true,
        }),
      ),
      mayCompare &&
        card("Difference", h("div.row", field("From", before), field("To", after)), result),
    ),
    panels,
  ];
}

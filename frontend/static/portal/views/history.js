// Every version of one offer, and the difference between any two.
import { CURVE, DAY, PAGE, everyRow, graphql } from "../lib/api.js";
import { difference, offerPanels } from "../lib/curves.js";
import { fill, h } from "../lib/dom.js";
import { linkTo, nameOf, subjectOf } from "../lib/offers.js";
import { dayInWords, moment } from "../lib/time.js";
import { badge, card, dayPicker, failure, field, inWords, page, select, table } from "../lib/ui.js";

const VERSIONS = `query ($filter: SubmissionFilter, $after: String) {
  list: submissions(filter: $filter, first: 200, after: $after) {
    ${PAGE} edges { node { id mode status receivedAt submittedBy channel } }
  }
}`;
const COUNTING = `query ($entity: String!, $mode: String, $kind: Product!, $day: Date!) {
  day: dispatchDay(day: $day) { ${DAY} }
  counting: effectiveOffer(entity: $entity, mode: $mode, product: $kind, day: $day) {
    sealed reason ranges { ${CURVE} } submission { id }
  }
}`;
const LEVELS = `query ($id: ID!) { submission(id: $id) { offer { levels { ${CURVE} } } } }`;

/** @param {Route} route */
export default async function versions(route) {
  const subject = subjectOf(route);
  const [{ day, counting }, all] = await Promise.all([
    graphql(COUNTING, subject),
    everyRow(VERSIONS, { filter: { ...subject, mode: subject.mode || null } }),
  ]);
  /** @type {Submission[]} */
  const sent = all.filter((one) => one.mode === subject.mode);
  const name = (/** @type {number} */ index) => `Version ${sent.length - index}`;
  const rows = sent.map((one, index) => [
    h("a.whole", { href: `/submissions/${one.id}` }, name(index)),
    h("span.whole", moment(one.receivedAt, { seconds: true })),
    [badge(one.status), " ", one.id === counting?.submission?.id && badge("COUNTS", "info")],
    `${one.submittedBy} (${inWords(one.channel)})`,
  ]);

  const choices = Object.fromEntries(
    sent.map((one, index) => [one.id, `${name(index)}, ${one.status.toLowerCase()}`]),
  );
  if (counting) choices.counting = "What counts";
  const ids = Object.keys(choices);
  const result = h("div.stack");
  const levels = async (/** @type {string} */ id) =>
    id === "counting" ? counting.ranges : (await graphql(LEVELS, { id })).submission.offer.levels;
  async function compare() {
    try {
      const [was, is] = await Promise.all([levels(before.value), levels(after.value)]);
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
  if (ids.length > 1) await compare();

  return [
    page(
      `History of ${nameOf(subject)}`,
      dayInWords(subject.day),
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
      ids.length > 1 &&
        card("Difference", h("div.row", field("From", before), field("To", after)), result),
    ),
    counting && [
      h(
        "div",
        h("h2", counting.sealed ? "What was sealed" : "What would count if the gate closed now"),
        h("p.quiet", counting.reason),
      ),
      offerPanels({ basis: "LEVEL", curves: counting.ranges }, day, subject).element,
    ],
  ];
}

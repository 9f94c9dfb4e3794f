// Rejections, or all submissions, as a list to filter.
import { PAGE } from "../lib/api.js";
import { h, redraw, repeat } from "../lib/dom.js";
import { isIrish, nameOf } from "../lib/offers.js";
import { DUBLIN, duration, moment, now, zone } from "../lib/time.js";
import { badge, field, filters, page, paged, table } from "../lib/ui.js";

const QUERY = `query ($filter: SubmissionFilter, $after: String) {
  list: submissions(filter: $filter, after: $after) { ${PAGE} edges { node {
    id entity mode day kind status receivedAt submittedBy grounds { message } standing { id receivedAt }
    aftermath { state until outlook }
  } } }
}`;

export const isLive = true;

/** @param {Route} route */
export default async function submissions({ parts, query, alive }) {
  // For the time that is left.
  repeat(alive, 60_000, () => document.querySelector("main input:focus") || redraw());
  const rejections = parts[0] === "rejections";
  const [entity, day, ground] = ["entity", "day", "ground"].map(
    (name) => query.get(name)?.trim() || null,
  );
  const filter = { entity, day, ground, status: rejections ? "REJECTED" : null };
  const headings = ["Offer", "Day", "Received", "Verdict", "Grounds", "What counts"];
  const empty = `No ${parts[0]}${query.size ? " match" : " so far"}.`;
  const list = await paged(QUERY, { filter }, (rows) => table(headings, rows.map(row), { empty }));
  const other = rejections
    ? ["/submissions", "All submissions"]
    : ["/rejections", "Only rejections"];
  return [
    page(
      rejections ? "Rejections" : "Submissions",
      "Every attempt is kept, newest first.",
      h("a.button", { href: other[0] + location.search }, other[1]),
    ),
    filters(
      field("Entity or unit", h("input", { name: "entity", value: entity })),
      field("Day", h("input", { name: "day", type: "date", value: day })),
      field("Ground", h("input", { name: "ground", value: ground, placeholder: "PRICE_ORDER" })),
    ),
    list,
  ];
}

/** @param {Submission} submission */
function row(submission) {
  const { id, day, kind, status, receivedAt, grounds, standing, aftermath } = submission;
  const inZone = isIrish(kind) ? DUBLIN : zone();
  const other =
    standing &&
    h("a.whole", { href: `/submissions/${standing.id}` }, moment(standing.receivedAt, { inZone }));
  return [
    h("a.whole", { href: `/submissions/${id}` }, nameOf(submission)),
    h("span.whole", day),
    h("span.whole", moment(receivedAt, { inZone, seconds: true })),
    aftermath && aftermath.state !== "OPEN"
      ? badge(aftermath.state === "MENDED" ? "MENDED" : "GATE_CLOSED", "")
      : badge(status),
    h(
      "span",
      { class: aftermath?.state !== "OPEN" && "quiet" },
      grounds[0]?.message,
      grounds.length > 1 && h("span.quiet", ` And ${grounds.length - 1} more.`),
    ),
    aftermath
      ? outlookOf(aftermath, inZone)
      : isIrish(kind)
        ? h("a.whole", { href: `/ireland/${day}` }, "See the timeline")
        : standing?.id === id
          ? "This one"
          : (other ?? "No submission"),
  ];
}

/** @type {(aftermath: NonNullable<Submission["aftermath"]>, inZone: string) => Child} */
function outlookOf({ state, until, outlook }, inZone) {
  const left =
    until &&
    duration(Math.max(Date.parse(until) - now(), 0))
      .slice(0, -3)
      .replace(":", " h ");
  return [
    until && h("strong", `${left} min left, until ${moment(until, { inZone })}. `),
    h("span", { class: state !== "OPEN" && "quiet" }, outlook),
  ];
}

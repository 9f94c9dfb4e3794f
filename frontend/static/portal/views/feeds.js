// For the operator: a sealed day's scheduling runs, and its feeds as files.
import { graphql, nodes, save } from "../lib/api.js";
import { address, h, redraw } from "../lib/dom.js";
import { periods } from "../lib/offers.js";
import { session } from "../lib/session.js";
import { addDays, dayInWords, moment } from "../lib/time.js";
import { action, card, dayPicker, field, inWords, notice, page, table } from "../lib/ui.js";

const RUNS = `query ($day: Date!) {
  dispatchDay(day: $day) { sealed periodCount }
  schedulingRuns(day: $day, first: 200) { edges { node { kind fromPeriod toPeriod startedAt startedBy bookDigest } } }
}`;
const START = `mutation ($day: Date!, $kind: RunKind!, $from: Int, $to: Int) {
  run: startSchedulingRun(day: $day, kind: $kind, fromPeriod: $from, toPeriod: $to) { feed { file { content } } }
}`;
const BALANCING = `query ($day: Date!, $process: BalancingProcess!) {
  feed: balancingFeed(day: $day, process: $process) { file { content } }
}`;

/** @param {Route} route */
export default async function feeds({ query }) {
  const day = query.get("day") ?? addDays(session.market.nextDispatchDay.day, -1);
  const { dispatchDay, schedulingRuns } = await graphql(RUNS, { day });
  const outcome = h("div.outcome");
  const [from, to] = [1, dispatchDay.periodCount].map((value) =>
    h("input.short", { type: "number", value }),
  );
  /** @type {(kind: string, range?: object) => Promise<void>} */
  const start = async (kind, range = {}) => {
    const { run } = await graphql(START, { day, kind, ...range });
    save({ ...run.feed.file, name: `${kind}-${day}.csv` });
    redraw();
  };
  const balancing = async (/** @type {string} */ process) =>
    save({
      ...(await graphql(BALANCING, { day, process })).feed.file,
      name: `${process}-${day}.csv`,
    });
  const rows = nodes(schedulingRuns).map((/** @type {any} */ run) => [
    run.kind.replace("AD_HOC", "Ad hoc"),
    periods(run),
    moment(run.startedAt),
    run.startedBy,
    h("code", run.bookDigest),
  ]);
  return [
    page(
      "Feeds",
      dayInWords(day),
      dayPicker(day, (other) => address("/feeds", { day: other })),
    ),
    outcome,
    dispatchDay.sealed
      ? h(
          "div.columns",
          card(
            "Record a scheduling run, and download its offers",
            h(
              "div.row.fields",
              ["ISP1", "ISP2", "ISP3"].map((kind) => action(kind, () => start(kind), outcome)),
              field("From period", from),
              field("To period", to),
              action(
                "Ad hoc",
                () => start("AD_HOC", { from: Number(from.value), to: Number(to.value) }),
                outcome,
              ),
            ),
          ),
          card(
            "Download the energy offers per 15 minutes, with their updates",
            h(
              "div.row",
              ["MFRR", "AFRR"].map((name) => action(inWords(name), () => balancing(name), outcome)),
            ),
          ),
        )
      : notice("", "This day is not sealed, so nothing is served."),
    card(
      "Runs",
      table(["Run", "Periods", "Recorded", "By", "Digest of the book"], rows, {
        empty: "No run is on record.",
      }),
    ),
  ];
}

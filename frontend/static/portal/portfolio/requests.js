// What the portfolio's pages ask of the server.
import { STANDING, standingOf } from "../editor/requests.js";
import { CURVE, PAGE, everyRow } from "../lib/api.js";
import { nameOf } from "../lib/offers.js";

/** @typedef {{subject: Subject, standing: Standing, automatic: boolean, ranges: (Curve & {origin: string})[]}} Counted */

/** What counts on a day, by each offer's name. With `onDay`, moved onto that day's periods.
 * @type {(day: string, onDay?: string) => Promise<Map<string, Counted>>} */
export async function loadCounting(day, onDay) {
  const positions = await everyRow(
    `query ($day: Date!, $onDay: Date, $after: String) {
      list: positions(day: $day, first: 200, after: $after) { ${PAGE} edges { node {
        registration { entity mode } product
        effectiveOffer { automatic ranges(onDay: $onDay) { ${CURVE} origin } }
        ${onDay ? "" : `lastAttempt { standing { ${STANDING} } }`}
      } } }
    }`,
    { day, onDay },
  );
  return new Map(
    positions.map(({ registration, product, effectiveOffer: offer, lastAttempt }) => {
      const subject = { ...registration, day, kind: product };
      const standing = standingOf(lastAttempt?.standing);
      return [
        nameOf(subject),
        { subject, standing, automatic: offer?.automatic, ranges: offer?.ranges ?? [] },
      ];
    }),
  );
}

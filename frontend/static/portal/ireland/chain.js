// A chain of acceptances, drawn over time.
import { profileChart } from "../lib/chart.js";
import { inWords } from "../lib/ui.js";
import { dublin } from "./parts.js";

export const PATH = "kind opensAt closesAt path { at mw }";

/** Each move and hold with its tail, over the notification.
 * @type {(chain: Acceptance[], notification: ProfilePoint[]) => Child} */
export function chainChart(chain, notification) {
  const times = chain.flatMap(({ path }) => path.map(({ at }) => Date.parse(at)));
  if (!times.length) return null;
  const parts = chain.map(({ kind, opensAt, closesAt, path }) => {
    const closes = path.findIndex(({ at }) => Date.parse(at) >= Date.parse(closesAt));
    const label = `${inWords(kind)} from ${dublin(opensAt)} to ${dublin(closesAt)}`;
    return {
      body: {
        style: kind.toLowerCase(),
        name: inWords(kind),
        label,
        points: path.slice(0, closes + 1),
      },
      tail: {
        style: "tail",
        name: "Tail",
        label: `${label}: its tail`,
        points: path.slice(closes),
      },
    };
  });
  const lines = [
    { style: "notified", name: "Notification", label: "Notification", points: notification },
    ...parts.map(({ tail }) => tail),
    ...parts.map(({ body }) => body),
  ].filter(({ points }) => points.length > 1);
  return profileChart(lines, Math.min(...times), Math.max(...times), (at) =>
    dublin(at).slice(0, 5),
  );
}

// Ways to start a draft, and to shift its prices.
import { readNumber } from "../lib/decimal.js";
import { h } from "../lib/dom.js";
import { moment } from "../lib/time.js";
import { action, field, form, inWords, select } from "../lib/ui.js";
import { shiftPrices } from "./draft.js";
import { loadVersion } from "./requests.js";

/**
 * @param {import("./side.js").Desk} desk
 * @param {{earlier: Terms["earlier"], versions: Submission[], shown: () => DraftCurve[],
 *   startFrom: (offer: SentOffer) => void, undo: HTMLElement, outcome: Element}} parts
 */
export function toolbar(desk, { earlier, versions, shown, startFrom, undo, outcome }) {
  const copy = action(
    earlier.copy,
    () => startFrom({ basis: "LEVEL", curves: earlier.curves }),
    outcome,
  );
  copy.disabled = !earlier.curves.length;

  const version = select(
    Object.fromEntries(
      versions.map((v) => [
        v.id,
        `For ${v.day}, ${inWords(v.status).toLowerCase()} ${moment(v.receivedAt)}`,
      ]),
    ),
    null,
  );
  const load = action(
    "Load",
    async () => startFrom(await loadVersion(version.value, desk.day.day)),
    outcome,
  );

  const amount = h("input.short", { inputmode: "decimal", placeholder: "+5" });
  const unit = select({ euro: "€", percent: "%" }, null, null, {
    "aria-label": "Euro or per cent",
  });
  const scopes = { all: "all curves", UP: "upward", DOWN: "downward", shown: "the two shown" };
  const scope = select(scopes, null, null, { "aria-label": "Which curves" });
  const shift = () => {
    const by = readNumber(amount.value);
    if (by === null) throw new Error("Type the shift as a number, such as 5 or -2.5.");
    const all = scope.value === "shown" ? shown() : desk.draft.curves;
    const chosen = all.filter(
      ({ direction }) => !["UP", "DOWN"].includes(scope.value) || direction === scope.value,
    );
    desk.rearrange(() => shiftPrices(chosen, by, unit.value === "percent"));
  };
  return h(
    "div.card",
    h(
      "div.row.fields.spread",
      h(
        "div.row.fields",
        copy,
        versions.length > 0 && form(load, field("Or an earlier version", version)),
      ),
      h(
        "div.row.fields",
        form(action("Shift", shift, outcome), field("Shift prices", amount), unit, scope),
        undo,
      ),
    ),
  );
}

// Ways to start a draft, and to shift its prices.
import { h } from "../lib/dom.js";
import { SCOPES, shiftForm } from "../lib/shifting.js";
import { moment } from "../lib/time.js";
import { action, field, form, inWords, select } from "../lib/ui.js";
import { shiftPrices } from "./draft.js";

/**
 * @param {Desk} desk
 * @param {Job} job
 * @param {{selected?: () => DraftCurve[], startFrom: (offer: SentOffer) => void, undo: Child, outcome: Element}} parts
 */
export function toolbar(
  desk,
  { day, earlier, versions, loadVersion },
  { selected, startFrom, undo, outcome },
) {
  const copy = action(
    earlier.copy,
    () => startFrom({ basis: "LEVEL", curves: earlier.curves, details: earlier.details }),
    outcome,
  );
  copy.disabled = !earlier.curves.length;

  const version = select(
    Object.fromEntries(
      versions.map((v) => [
        v.id,
        `For ${v.day}, ${inWords(v.status).toLowerCase()} ${moment(v.receivedAt, { inZone: day.zone })}`,
      ]),
    ),
    null,
  );
  const load = action("Load", async () => startFrom(await loadVersion(version.value)), outcome);

  /** @param {import("../lib/shifting.js").Shift} asked */
  const shift = (asked) =>
    desk.rearrange(() =>
      shiftPrices((asked.scope === "selected" && selected?.()) || desk.draft.curves, asked),
    );
  const scopes = { ...SCOPES, ...day.sides, ...(selected && { selected: "the selected" }) };
  return h(
    "div.card",
    h(
      "div.row.fields.spread",
      h(
        "div.row.fields",
        copy,
        versions.length > 0 && form(load, field("Or an earlier version", version)),
      ),
      h("div.row.fields", shiftForm(shift, outcome, scopes, day.currency), undo),
    ),
  );
}

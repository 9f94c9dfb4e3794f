// The fields for shifting prices, in the editor and on the board.
import { readNumber } from "./decimal.js";
import { h } from "./dom.js";
import { action, field, form, select } from "./ui.js";

export const SCOPES = { all: "all curves", UP: "upward", DOWN: "downward" };

/** @typedef {{by: string, asPercent: boolean, scope: string}} Shift */

/** @type {(shift: (asked: Shift) => unknown, outcome: Element, scopes?: Record<string, string>, currency?: string) => HTMLElement} */
export function shiftForm(shift, outcome, scopes = SCOPES, currency = "€") {
  const amount = h("input.short", { inputmode: "decimal", placeholder: "+5" });
  const unit = select({ euro: currency, percent: "%" }, null, null, {
    "aria-label": "Euro or per cent",
  });
  const scope = select(scopes, null, null, { "aria-label": "Which curves" });
  const read = () => {
    if (amount.value.includes("%")) unit.value = "percent";
    const by = readNumber(amount.value.replace("%", ""));
    if (by === null) throw new Error("Type the shift as a number, such as 5 or -2.5.");
    return shift({ by, asPercent: unit.value === "percent", scope: scope.value });
  };
  return form(action("Shift", read, outcome), field("Shift prices", amount), unit, scope);
}

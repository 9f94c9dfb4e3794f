// The bar under a list of offers to choose from, which submits those that are ticked.
import { h } from "./dom.js";
import { action, badge, check } from "./ui.js";

/** @type {(chosen: {count: number, isWarned: boolean, held: number}, send: () => unknown, outcome: Element) => Child} */
export function submitBar({ count, isWarned, held }, send, outcome) {
  const submit = action(`Submit ${count} offer${count === 1 ? "" : "s"}`, send, outcome, "primary");
  const meant = h("input", {
    type: "checkbox",
    onchange: () => (submit.disabled = !meant.checked),
  });
  submit.disabled = isWarned || !count;
  return [
    outcome,
    h(
      "div.row",
      submit,
      isWarned && count > 0 && check("I have read the warnings, and mean these offers", meant),
      held > 0 && badge(`${held}_HELD_BACK`, "bad"),
    ),
  ];
}

// The server's verdict on the draft: a headline that stays in sight, and the remarks.
import { fill, h } from "../lib/dom.js";
import { remarks } from "../lib/offers.js";
import { notice } from "../lib/ui.js";

/** @param {(ground: Ground) => void} goTo */
export function verdictPanel(goTo) {
  const headline = h("div.headline", { role: "status" });
  const list = h("div.verdict.stack", { tabindex: 0 });
  return {
    headline,
    list,
    /** @type {(verdict: Verdict, mend: Child) => void} */
    show({ grounds, warnings }, mend) {
      const count = grounds.length;
      const text = count
        ? `Would be rejected on ${count} ground${count > 1 ? "s" : ""}.`
        : `Would be validated${warnings.length ? ", with warnings" : ""}.`;
      const style = count ? "bad" : warnings.length ? "warn" : "good";
      // On a narrow screen the list is far from the cell.
      const first = h("p.narrow-only", [...grounds, ...warnings][0]?.message);
      fill(headline, notice(style, h("div.row.spread", h("strong", text), mend), first));
      fill(list, remarks(grounds, "bad", goTo), remarks(warnings, "warn", goTo));
    },
    /** @param {Child} message */
    showNone(message) {
      fill(headline, message);
      fill(list);
    },
  };
}

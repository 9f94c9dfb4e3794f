// Offers as files: upload with a dry run first, and download.
import { downloads as irishDownloads } from "../ireland/parts.js";
import { asUpload, graphql, save } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { action, card, failure, field, page } from "../lib/ui.js";
import { dryRunOf } from "./dry-run.js";

const MAX_BYTES = 20 * 1024 * 1024;

/** @param {Route} route */
export default async function upload({ alive }) {
  let shown = new AbortController();
  const result = h("div.stack", { "aria-live": "polite" });
  const chooser = h("input", { type: "file" });
  const pasted = h("textarea.code", {
    rows: 3,
    placeholder: "entity  day  period  direction  level_mw  price_eur",
  });

  /** @param {File | undefined} chosen */
  async function dryRun(chosen) {
    if (!chosen) return;
    shown.abort();
    const { signal } = (shown = new AbortController());
    fill(result, h("p.empty", `Reading ${chosen.name}…`));
    try {
      if (chosen.size > MAX_BYTES) throw new Error("The file is larger than the limit of 20 MB.");
      const content = await dryRunOf(await asUpload(chosen), AbortSignal.any([alive, signal]));
      if (!signal.aborted) fill(result, content);
    } catch (error) {
      if (!signal.aborted) fill(result, card(`${chosen.name} was not submitted`, failure(error)));
    }
    // So that choosing the same file again, once it is mended, reads it afresh.
    chooser.value = "";
  }
  chooser.onchange = () => dryRun(chooser.files?.[0]);
  const readPasted = h(
    "button",
    { onclick: () => dryRun(new File([pasted.value], "pasted.txt")) },
    "Check the pasted table",
  );
  return [
    page("Files", "Nothing is submitted until you have seen what was understood."),
    h(
      "div.columns",
      card(
        "Upload offers",
        field(
          "A workbook (.xlsx, .xls, .ods), CSV or text, or an ENTSO-E ReserveBid document",
          chooser,
        ),
        field("Or paste a table with its headings", pasted),
        h("div", readPasted),
      ),
      downloads(),
    ),
    result,
  ];
}

function downloads() {
  const outcome = h("div.outcome");
  const day = h("input", { type: "date", value: session.market.nextDispatchDay.day });
  /** @type {(label: string, call: string, style?: string) => HTMLElement} */
  const button = (label, call, style) =>
    action(
      label,
      async () =>
        save(
          (
            await graphql(`query ($day: Date!) { file: ${call} { name content } }`, {
              day: day.value,
            })
          ).file,
        ),
      outcome,
      style,
    );
  const { hasGreekEntities, hasIrishUnits } = session.me;
  return card(
    "Download",
    h(
      "div.row.fields",
      field("Day", day),
      hasGreekEntities && button("Workbook to edit", "offerWorkbook(day: $day)", "primary"),
    ),
    hasGreekEntities && [
      h("p.quiet", "The workbook holds your offers for that day, or else those of the day before."),
      h(
        "div.row",
        "What counts for that day:",
        ["XLSX", "CSV", "XML"].map((format) =>
          button(format, `exportedOffers(day: $day, format: ${format})`, "small"),
        ),
      ),
    ],
    hasIrishUnits && irishDownloads(() => day.value),
    outcome,
  );
}

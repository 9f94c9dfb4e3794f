// Offers as files: upload with a dry run first, and download.
import { offerDataPanels } from "../ireland/parts.js";
import {
  CURVE,
  DECLARATION,
  GROUND,
  OFFER_DATA,
  asUpload,
  graphql,
  newKey,
  save,
  submitOnce,
} from "../lib/api.js";
import { curveTable } from "../lib/curves.js";
import { fill, h } from "../lib/dom.js";
import { nameOf, remarks } from "../lib/offers.js";
import { declarationPanel } from "../lib/real-time.js";
import { readingOf } from "../lib/reading.js";
import { mayTrade, session } from "../lib/session.js";
import { dayInWords } from "../lib/time.js";
import { action, badge, card, check, failure, field, notice, page, table } from "../lib/ui.js";

const MAX_BYTES = 20 * 1024 * 1024;
const VERDICT = `entity mode day kind status grounds { ${GROUND} } warnings { ${GROUND} }`;
const CHECK = `query ($file: FileInput!) {
  check: checkOfferFile(file: $file) {
    notes reading verdicts { ${VERDICT} offer { basis curves { ${CURVE} } } offerData { ${OFFER_DATA} } declaration { ${DECLARATION} } }
  }
}`;
const SUBMIT = `mutation ($file: FileInput!, $key: String!) {
  sent: submitOfferFile(file: $file, idempotencyKey: $key) {
    id ${VERDICT} document { notes reading }
  }
}`;

export default async function upload() {
  const result = h("div.stack", { "aria-live": "polite" });
  const chooser = h("input", { type: "file" });
  const pasted = h("textarea.code", {
    rows: 3,
    placeholder: "entity  day  period  direction  level_mw  price_eur",
  });

  /** @param {File | undefined} chosen */
  async function dryRun(chosen) {
    if (!chosen) return;
    fill(result, h("p.empty", `Reading ${chosen.name}…`));
    try {
      if (chosen.size > MAX_BYTES) throw new Error("The file is larger than the limit of 20 MB.");
      const file = await asUpload(chosen);
      const { check: found } = await graphql(CHECK, { file });
      fill(result, understood(file, found, result));
    } catch (error) {
      fill(result, card(`${chosen.name} was not submitted`, failure(error)));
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
      session.me.hasGreekEntities && downloads(),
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
  return card(
    "Download",
    h(
      "div.row.fields",
      field("Dispatch Day", day),
      button("Workbook to edit", "offerWorkbook(day: $day)", "primary"),
    ),
    h("p.quiet", "The workbook holds your offers for that day, or else those of the day before."),
    h(
      "div.row",
      "What counts for that day:",
      ["XLSX", "CSV", "XML"].map((format) =>
        button(format, `exportedOffers(day: $day, format: ${format})`, "small"),
      ),
    ),
    outcome,
  );
}

/** @type {(file: {name: string}, found: Reading & {verdicts: Verdict[]}, result: Element) => HTMLElement} */
function understood(file, found, result) {
  const { verdicts } = found;
  const [key, outcome] = [newKey(), h("div.outcome")];
  const rejected = verdicts.filter(({ grounds }) => grounds.length).length;
  const send = async () => {
    const { sent } = await submitOnce(SUBMIT, { file, key });
    const failed = sent.filter((/** @type {Submission} */ one) => one.grounds.length).length;
    const summary = notice(
      failed ? "bad" : "good",
      `Submitted: ${sent.length - failed} validated, ${failed} rejected.`,
    );
    fill(result, card(file.name, summary, readingOf(sent[0].document), verdictTable(sent)));
  };
  const submit = action(
    `Submit ${verdicts.length} offer${verdicts.length > 1 ? "s" : ""}`,
    send,
    outcome,
    "primary",
  );
  const warned = found.notes.length > 0 || verdicts.some(({ warnings }) => warnings.length);
  const meant = h("input", {
    type: "checkbox",
    onchange: () => (submit.disabled = !meant.checked),
  });
  submit.disabled = warned;
  return card(
    `Dry run of ${file.name}`,
    notice(
      rejected ? "bad" : "good",
      `${verdicts.length - rejected} would be validated, and ${rejected} rejected. Nothing is submitted yet.`,
    ),
    readingOf(found),
    mayTrade()
      ? h(
          "div.row",
          submit,
          warned && check("I have read the warnings, and mean these offers", meant),
        )
      : h("p.quiet", "Only a trader can submit."),
    outcome,
    verdictTable(verdicts),
  );
}

/** @param {(Verdict & {id?: string})[]} verdicts */
function verdictTable(verdicts) {
  const urgency = (/** @type {Verdict} */ one) =>
    one.grounds.length ? 0 : one.warnings.length ? 1 : 2;
  const rows = verdicts
    .toSorted((one, other) => urgency(one) - urgency(other))
    .map((one) => [
      one.id
        ? h("a.whole", { href: `/submissions/${one.id}` }, nameOf(one))
        : h("strong.whole", nameOf(one)),
      h("span.whole", dayInWords(one.day)),
      badge(one.status),
      h(
        "div.stack",
        remarks(one.grounds, "bad"),
        remarks(one.warnings, "warn"),
        !one.id && curves(one),
      ),
    ]);
  return table(["Offer", "Day", "Verdict", "Details"], rows);
}

/** Drawn only when opened, as a file may hold many thousands of steps.
 * @param {Verdict} verdict */
function curves({ offer, offerData, declaration, grounds }) {
  const [summary, body] = [h("summary", "What was understood"), h("div")];
  const draw = () =>
    fill(
      body,
      offer && curveTable(offer.curves, grounds),
      offerData && offerDataPanels(offerData, grounds),
      declaration && declarationPanel(declaration),
    );
  return h("details", { ontoggle: draw }, summary, body);
}

// Exact arithmetic on the strings that prices and quantities are.

const SCALE = 12;
const UNIT = 10n ** BigInt(SCALE);

/** A typed or pasted number as the server takes it, or null. "1,234" is never guessed at.
 * @param {string} typed */
export function readNumber(typed) {
  let text = typed.replace(/[€£]/g, "").replace(/[−–]/g, "-").trim().replace(/^\+/, "");
  if (/^-?\d{1,3}(\s\d{3})+([.,]\d+)?$/.test(text)) text = text.replace(/\s/g, "");
  if (/^-?\d{1,3}(\.\d{3})+,\d+$/.test(text)) text = text.replaceAll(".", "").replace(",", ".");
  else if (/^-?\d{1,3}(,\d{3})+\.\d+$/.test(text)) text = text.replaceAll(",", "");
  else if (!/^-?[1-9]\d{0,2},\d{3}$/.test(text)) text = text.replace(",", ".");
  text = text.replace(/(\d)\.$/, "$1").replace(/^(-?)\.(\d)/, "$10.$2");
  return /^-?\d{1,15}(\.\d{1,100})?$/.test(text) ? text : null;
}

/** @param {string} number */
function scaled(number) {
  const [whole, fraction = ""] = number.split(".");
  return BigInt(whole + fraction.padEnd(SCALE, "0").slice(0, SCALE));
}

/** To the cent, with halves away from zero. A rise by a percentage raises negative prices too.
 * @type {(price: string, by: string, asPercent: boolean) => string} */
export function shifted(price, by, asPercent) {
  const size = (/** @type {bigint} */ value) => (value < 0n ? -value : value);
  const before = scaled(price);
  const after = before + (asPercent ? (size(before) * scaled(by)) / (100n * UNIT) : scaled(by));
  const cents = (size(after) * 100n + UNIT / 2n) / UNIT;
  const digits = String(cents).padStart(3, "0");
  return `${after < 0n && cents ? "-" : ""}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/** Equal numbers give equal strings.
 * @param {string} number */
export const canonical = (number) => (number.includes(".") ? number.replace(/\.?0*$/, "") : number);

/** With at least two decimals, and none taken away.
 * @param {string} price */
export function money(price) {
  const [whole, fraction = ""] = price.split(".");
  return `${whole}.${fraction.padEnd(2, "0")}`;
}

/** "−€9999.00"
 * @param {string} price */
export const euros = (price) => `€${money(price)}`.replace("€-", "−€");

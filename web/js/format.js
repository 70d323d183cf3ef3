/** Numbers as text. */

/** In units of an error's last digit. A smaller excess is not rounded up, so that noise in a zero does not raise the error. */
const NEGLIGIBLE_UNITS = 1e-4;

/** @param {string} text */
function withMinusSign(text) {
  return text.replace(/^-/, "−");
}

/**
 * An error or another small number, to two digits.
 * @param {number} value
 */
export function scientific(value) {
  return value === 0 ? "0" : withMinusSign(value.toExponential(1));
}

/**
 * A count in full, or any other number to a few digits.
 * @param {number} value
 */
export function brief(value, digits = 4) {
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return value.toLocaleString("en");
  const rounded = Number(value.toPrecision(digits));
  return withMinusSign(Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded));
}

/**
 * A whole number of units of 10^place, with all of its digits.
 * @type {(units: number, place: number) => string}
 */
function unitsText(units, place) {
  if (units === 0) return "0";
  const value = units * 10 ** place;
  const plain = place <= 0 && Math.abs(value) >= 1e-4;
  const digits = String(Math.abs(units)).length;
  return withMinusSign(plain ? value.toFixed(-place) : value.toExponential(digits - 1));
}

/**
 * Rounds to the place of a digit of the scale, so that what is nothing beside the scale shows as 0.
 * @param {number} value
 * @param {number} scale
 * @param {number} digits
 * @param {{padded?: boolean}} options whether zeros at the end stay
 */
export function roundedAgainst(value, scale, digits, { padded = true } = {}) {
  if (!(scale > 0)) return brief(value);
  const place = Math.floor(Math.log10(Math.max(scale, Math.abs(value)))) - digits + 1;
  const units = Math.round(value / 10 ** place);
  const text = unitsText(units, place);
  return padded ? text : text.replace(/(\.\d*?)0*(e|$)/, "$1$2").replace(/\.(e|$)/, "$1");
}

/**
 * The texts of a value and of its error, both to the error's second digit. The error is rounded up
 * and takes in the value's rounding, so the range that is shown holds the one that was computed.
 * @param {number} value
 * @param {number} error positive
 */
export function withError(value, error) {
  const place = Math.floor(Math.log10(error)) - 1;
  const [exact, margin] = [value / 10 ** place, error / 10 ** place];
  const units = Math.round(exact);
  return [unitsText(units, place), unitsText(Math.ceil(margin + Math.abs(exact - units) - NEGLIGIBLE_UNITS), place)];
}

/**
 * "(1, −2, 0.5)": to six digits of a body's size if one is given, or else exactly.
 * @param {number[]} point
 * @param {number} [size]
 */
export function pointText(point, size) {
  const step = size ? 10 ** (Math.floor(Math.log10(size)) - 5) : 0;
  const shown = point.map((x) => (step ? Number((Math.round(x / step) * step).toPrecision(15)) : x));
  return `(${shown.map((x) => withMinusSign(String(x))).join(", ")})`;
}

/** @param {number} value */
export function slopeText(value) {
  return withMinusSign(value.toFixed(2));
}

/** @param {number} count */
export function bytes(count) {
  return count < 1e9 ? `${Math.ceil(count / 1e6)} MB` : `${brief(count / 1e9, 2)} GB`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${brief(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} time in ISO 8601 */
export function moment(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {unknown} value */
export function valueText(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Numbers as text. */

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
 * Rounds to the least power of ten that is no smaller than the error, relative × scale.
 * @param {number} value
 * @param {number} scale what the error is relative to
 * @param {number} relative
 */
export function supported(value, scale, relative) {
  if (!(scale > 0)) return brief(value);
  const place = Math.ceil(Math.log10(scale * Math.min(Math.max(relative, 1e-15), 0.1)));
  const units = Math.round(value / 10 ** place);
  if (units === 0) return "0";
  const rounded = units * 10 ** place;
  const plain = place <= 0 && Math.abs(rounded) >= 1e-4;
  const digits = String(Math.abs(units)).length;
  return withMinusSign(plain ? rounded.toFixed(-place) : rounded.toExponential(digits - 1));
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

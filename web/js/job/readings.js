/** Computed numbers with their errors, as table cells. */
import { h } from "../dom.js";
import { roundedAgainst, withError } from "../format.js";

/**
 * @typedef {object} Reading
 * @property {number} value
 * @property {number} scale of the quantity that the value is a part of
 * @property {number} [error] absolute; unknown on a mesh that was solved as given
 * @property {number} [digits] of the scale, to show where there is no error
 */

/** Without an estimate, a value gets this many digits of its scale, and a notice says that any may be wrong. */
const DIGITS_WITHOUT_ESTIMATE = 4;
/** An error below this many digits of the scale is that of a given value, or mere rounding. */
const EXACT_DIGITS = 13;

/**
 * A value with its own error if the result has one, or else with the estimate's share of the scale.
 * @type {(result: any, value: number, scale: number, own?: number) => Reading}
 */
export function reading({ estimate }, value, scale, own) {
  return { value, scale, error: own ?? (estimate?.error === undefined ? undefined : estimate.error * scale) };
}

/**
 * Entry ij of a resistance or a mobility is within the estimate's share of √(R_ii R_jj).
 * @type {(result: any, matrix: number[][], i: number, j: number) => Reading}
 */
export function matrixReading(result, matrix, i, j) {
  return reading(result, matrix[i][j], Math.sqrt(Math.abs(matrix[i][i] * matrix[j][j])));
}

/**
 * Enough digits for a number without an error of its own to be rounded well within the result's estimate.
 * @param {any} result
 */
export function digitsFor({ estimate }) {
  const needed = 2 - Math.floor(Math.log10(estimate?.error ?? 1));
  return Math.min(Math.max(needed, DIGITS_WITHOUT_ESTIMATE), EXACT_DIGITS);
}

/** @param {Reading} one */
export const mayBeZero = ({ value, scale, error }) => Math.abs(value) <= Math.max(error ?? 0, scale * 10 ** -DIGITS_WITHOUT_ESTIMATE);

/**
 * "3.72 ± 0.19"; a dash for a value that the result lacks.
 * @param {Reading | undefined} one
 * @returns {import("../dom.js").Child}
 */
export function readingCell(one) {
  if (!one) return "–";
  const { value, scale, error, digits = DIGITS_WITHOUT_ESTIMATE } = one;
  if (error === undefined) return roundedAgainst(value, scale, digits);
  const size = Math.max(scale, Math.abs(value));
  if (error <= size * 10 ** -EXACT_DIGITS) return roundedAgainst(value, size, EXACT_DIGITS - 1, { padded: false });
  const [number, margin] = withError(value, error);
  return h("span", {}, number, h("span", { class: "margin" }, ` ± ${margin}`));
}

/** @param {import("../dom.js").Child[]} words */
export const remark = (...words) => h("p", { class: "muted small" }, words);

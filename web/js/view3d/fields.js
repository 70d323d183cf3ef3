/** The fields that a surface picture offers, the most telling first. */
import { scalars } from "./picture.js";
import { extent } from "./scale.js";

/** @typedef {import("./scale.js").Field} Field */

export const AXES = ["x", "y", "z"];

/** @type {Record<string, string>} */
const TITLES = {
  traction: "Traction",
  normal_traction: "Normal traction",
  tangential_traction: "Tangential traction",
  pressure: "Pressure",
  traction_error: "True error of the traction",
  velocity: "Velocity",
  ...Object.fromEntries(AXES.map((axis) => [`traction_u${axis}`, `Traction, moving along ${axis}`])),
  ...Object.fromEntries(AXES.map((axis) => [`traction_w${axis}`, `Traction, turning about ${axis}`])),
  inverse_distance: "Error of ∫ 1/r",
  single_layer: "Error of the single layer",
  double_layer: "Error of the double layer",
};
const ERRORS = ["traction_error", "inverse_distance", "single_layer", "double_layer"];

/**
 * The greatest length of a vector field, and the solution's relative error where it is known.
 * @param {import("./picture.js").PictureArray} array
 * @param {any} result
 */
export function referenceOf(array, result) {
  return { size: extent(scalars(array))[1], noise: result.errors?.traction_max ?? result.estimate?.traction ?? 0 };
}

/**
 * @param {import("./picture.js").Picture} picture
 * @returns {string[][]} the name and the title of each
 */
export function fieldOptions({ arrays }) {
  return Object.entries(TITLES).filter(([name]) => name in arrays);
}

/**
 * @param {import("./picture.js").Picture} picture
 * @param {any} result
 * @param {string} name
 * @param {number} [component] of a vector; its length if left out
 * @returns {Field}
 */
export function surfaceField({ arrays }, result, name, component) {
  const values = scalars(arrays[name], component);
  if (ERRORS.includes(name)) return { title: TITLES[name], values, palette: "error" };
  const length = arrays[name].components > 1 && component === undefined;
  const title = component === undefined ? TITLES[name] : `${TITLES[name]}, ${AXES[component]}`;
  const reference =
    name === "velocity" ? referenceOf(arrays.velocity, {}) : referenceOf(arrays.traction ?? arrays[name], result);
  return { title, values, palette: length ? "size" : "signed", reference };
}

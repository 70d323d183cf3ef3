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
  value: "Value",
  flux: "Flux, ∂u/∂n",
  flux_error: "True error of the flux",
  inverse_distance: "Error of ∫ 1/r",
  single_layer: "Error of the single layer",
  double_layer: "Error of the double layer",
};
const ERRORS = ["traction_error", "flux_error", "inverse_distance", "single_layer", "double_layer"];
const SINGLE_PRECISION = 1e-6;

/**
 * The greatest size of a field, and the solution's relative error where it is known.
 * @param {import("./picture.js").PictureArray} array
 * @param {any} result
 */
export function referenceOf(array, result) {
  const { errors = {}, estimate = {} } = result;
  const noise = errors.traction_max ?? errors.flux_max ?? estimate.traction ?? estimate.flux ?? 0;
  return { size: Math.max(...extent(scalars(array)).map(Math.abs)), noise };
}

/**
 * @param {import("./picture.js").Picture} picture
 * @returns {string[][]} the name and the title of each; a conductor's flux comes before its constant value
 */
export function fieldOptions({ arrays }) {
  const options = Object.entries(TITLES).filter(([name]) => name in arrays);
  const [least, greatest] = arrays.value ? extent(scalars(arrays.value)) : [0, 0];
  const isConstant = greatest - least <= SINGLE_PRECISION * Math.abs(greatest);
  return isConstant ? options.sort(([a], [b]) => Number(b === "flux") - Number(a === "flux")) : options;
}

/**
 * Positive values, such as temperatures in kelvin, would show no contrast on a bar with zero in its middle.
 * @param {Float64Array} values
 */
export const isPositive = (values) => extent(values)[0] > 0;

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
  const isDirichlet = name === "velocity" || name === "value";
  const reference = isDirichlet ? referenceOf(arrays[name], {}) : referenceOf(arrays.traction ?? arrays[name], result);
  return { title, values, palette: length || (name === "value" && isPositive(values)) ? "size" : "signed", reference };
}

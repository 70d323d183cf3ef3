/** The physical results of a solve or resistance job, with the digits that the estimate supports. */
import { binary, filePath } from "../api.js";
import { h } from "../dom.js";
import { brief, scientific, supported } from "../format.js";
import { readPicture, scalars } from "../view3d/picture.js";
import { card, notice, table } from "../widgets.js";

/**
 * @import {Job} from "../api.js"
 * @typedef {{extent: number, speed: number, traction: number}} Scales what errors are relative to
 * @typedef {(value: number, scale: number) => string} Round
 */

/** Without an estimate, values are cut to about four digits, and a notice says so. */
const UNKNOWN_ERROR = 1e-4;
const MOST_PROBES = 50;
/** A body's size, its greatest distance from its middle, is between 1 and √3 times its extent. */
const GREATEST_SIZE = Math.sqrt(3);

/**
 * The body's extent (half its box's longest side) and the greatest values on it, from surface.bin.
 * @param {Job} job
 * @returns {Promise<Scales>}
 */
export async function scalesOf(job) {
  const { scale, arrays } = readPicture(await binary(filePath(job, "surface.bin")));
  /** @param {string} name */
  const greatest = (name) => (arrays[name] ? scalars(arrays[name]).reduce((a, b) => (b > a ? b : a), 0) : 0);
  return { extent: scale, speed: greatest("velocity"), traction: greatest("traction") };
}

/** @param {Job} job */
export function verdict({ request, result: { estimate } }) {
  const known = estimate.error !== undefined;
  if (!estimate.converged) {
    const how = known ? `The estimated error is ${scientific(estimate.error)}.` : "The error is not known.";
    return notice("error", h("strong", {}, "Not converged. "), `${how} Read the warnings before you use these numbers.`);
  }
  if (!known)
    return notice("warning", h("strong", {}, "No error estimate. "),
      "The mesh was solved as given, so any digit below may be wrong. Run again with a tolerance to get one.");
  return notice("good", h("strong", {}, "Converged. "),
    `The estimated relative error is ${scientific(estimate.error)}, within the tolerance of ${scientific(request.tolerance)}. `,
    "Values show only the digits that it supports.");
}

/** @type {(body: {force: number[], torque: number[]}, extent: number, round: Round) => HTMLElement} */
function loadCard({ force, torque }, extent, round) {
  // The errors are relative to |(F, L/size)| and |(F·size, L)|; each takes the size that is worst for it.
  const forceScale = Math.hypot(...force, Math.hypot(...torque) / extent);
  const torqueScale = Math.hypot(Math.hypot(...force) * GREATEST_SIZE * extent, ...torque);
  const rows = [
    ["Force", ...force.map((value) => round(value, forceScale))],
    ["Torque", ...torque.map((value) => round(value, torqueScale))],
  ];
  return card("Force and torque", table(["", "x", "y", "z"], rows, "numbers large"),
    h("p", { class: "muted small" }, "Of the fluid on the body; the torque is about its centre."));
}

/** @type {(matrix: number[][], rows: string[], columns: string[], round: Round) => HTMLElement} */
function matrixTable(matrix, rows, columns, round) {
  /** @param {string[]} symbols */
  const names = (symbols) => symbols.flatMap((symbol) => [..."xyz"].map((axis) => h("span", {}, symbol, h("sub", {}, axis))));
  const heads = names(rows);
  return table(["", ...names(columns)], matrix.map((row, i) =>
    [heads[i], ...row.map((value, j) => round(value, Math.sqrt(Math.abs(matrix[i][i] * matrix[j][j]))))]));
}

/** @type {(result: any, size: number, round: Round) => HTMLElement[]} */
function resistanceCards(result, size, round) {
  const [loads, motions] = [["F", "L"], ["U", "Ω"]];
  const radius = result.hydrodynamic_radius;
  /** @type {number[]} */
  const centre = result.center_of_mobility;
  return [
    card("Resistance", matrixTable(result.resistance, loads, motions, round),
      h("p", { class: "muted small" }, "(F, L) = −resistance · (U, Ω), about the body’s centre. ",
        "Both matrices have six columns; on a narrow screen they scroll sideways.")),
    card("Mobility", matrixTable(result.mobility, motions, loads, round), table(null, [
      ["Hydrodynamic radius", round(radius, radius)],
      ["Centre of mobility", centre.map((value) => round(value, size)).join(", ")],
    ])),
  ];
}

/** @type {(probes: {point: number[], location: string, velocity: number[] | null, pressure: number | null}[], scales: Scales, round: Round) => HTMLElement} */
function probeCard(probes, { speed, traction }, round) {
  const rows = probes.slice(0, MOST_PROBES).map(({ point, location, velocity, pressure }) => [
    point.map((value) => brief(value, 6)).join(", "),
    location,
    ...(velocity?.map((value) => round(value, speed)) ?? ["–", "–", "–"]),
    pressure === null ? "–" : round(pressure, traction),
  ]);
  return card("Probes", table(["Point", "In", "u", "v", "w", "Pressure"], rows), probes.length > MOST_PROBES &&
    h("p", { class: "muted small" }, `The first ${MOST_PROBES} of ${brief(probes.length)}; the JSON has all.`));
}

/**
 * @param {any} result
 * @param {Scales} scales
 */
export function valueCards(result, scales) {
  /** @type {Round} */
  const round = (value, scale) => supported(value, scale, result.estimate.error ?? UNKNOWN_ERROR);
  if (result.resistance) return resistanceCards(result, GREATEST_SIZE * scales.extent, round);
  return [loadCard(result.bodies[0], scales.extent, round), result.probes?.length > 0 && probeCard(result.probes, scales, round)];
}

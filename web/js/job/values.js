/** The physical results of a solve or resistance job, each with its error. */
import { h } from "../dom.js";
import { brief, pointText, scientific } from "../format.js";
import { card, notice, table } from "../widgets.js";
import { loadCards } from "./loads.js";
import { matrixCards } from "./matrices.js";
import { reading, readingCell, remark } from "./readings.js";

/**
 * @import {Job} from "../api.js"
 * @import {Scales} from "./scales.js"
 * @typedef {{point: number[], location: string, velocity: number[] | null, pressure: number | null,
 *   errors?: {velocity?: number, pressure?: number}}} Probe
 */

const MOST_PROBES = 50;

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
    "Each value is shown ± its estimated error.");
}

/** @type {(result: {probes: Probe[]}, scales: Scales[]) => HTMLElement} */
function probeCard(result, scales) {
  const { probes } = result;
  const flowSpeeds = probes.map(({ velocity }) => Math.hypot(...(velocity ?? [])));
  const speed = [...scales.map((body) => Math.max(body.speed, body.ambient)), ...flowSpeeds].reduce((a, b) => Math.max(a, b));
  const traction = Math.max(...scales.map((body) => body.traction));
  const rows = probes.slice(0, MOST_PROBES).map(({ point, location, velocity, pressure, errors }) => [
    pointText(point, scales[0].extent),
    location,
    ...(velocity?.map((value) => readingCell(reading(result, value, speed, errors?.velocity))) ?? ["–", "–", "–"]),
    pressure === null ? "–" : readingCell(reading(result, pressure, traction, errors?.pressure)),
  ]);
  return card("Probes", table(["Point", "In", "u", "v", "w", "Pressure"], rows),
    probes.length > MOST_PROBES && remark(`The first ${MOST_PROBES} of ${brief(probes.length)}; the JSON has all.`));
}

/**
 * @param {Job} job
 * @param {Scales[]} scales of each body
 */
export function valueCards(job, scales) {
  const { result } = job;
  if (result.resistance) return matrixCards(job, scales);
  return [...loadCards(job, scales), result.probes?.length > 0 && probeCard(result, scales)];
}

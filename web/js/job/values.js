/** The physical results of a solve or resistance job, with the digits that the estimate supports. */
import { h } from "../dom.js";
import { brief, scientific, supported } from "../format.js";
import { card, notice, table } from "../widgets.js";
import { loadCards } from "./loads.js";
import { matrixCards } from "./matrices.js";

/**
 * @import {Job} from "../api.js"
 * @import {Round, Scales} from "./scales.js"
 */

/** Without an estimate, values are cut to about four digits, and a notice says so. */
const UNKNOWN_ERROR = 1e-4;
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
    "Values show only the digits that it supports.");
}

/** @type {(probes: {point: number[], location: string, velocity: number[] | null, pressure: number | null}[], scales: Scales[], round: Round) => HTMLElement} */
function probeCard(probes, scales, round) {
  const flowSpeeds = probes.map(({ velocity }) => Math.hypot(...(velocity ?? [])));
  const speed = [...scales.map((body) => Math.max(body.speed, body.ambient)), ...flowSpeeds].reduce((a, b) => Math.max(a, b));
  const traction = Math.max(...scales.map((body) => body.traction));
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
 * @param {Job} job
 * @param {Scales[]} scales of each body
 */
export function valueCards(job, scales) {
  const { result } = job;
  /** @type {Round} */
  const round = (value, scale) => supported(value, scale, result.estimate.error ?? UNKNOWN_ERROR);
  if (result.resistance) return matrixCards(job, scales, round);
  return [...loadCards(job, scales, round), result.probes?.length > 0 && probeCard(result.probes, scales, round)];
}

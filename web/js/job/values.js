/** The physical results of a job that solves a problem, each with its error. */
import { h } from "../dom.js";
import { brief, pointText, scientific } from "../format.js";
import { PHYSICS, physicsOf } from "../physics.js";
import { card, notice, table } from "../widgets.js";
import { capacitanceCards, fluxCards } from "./laplace.js";
import { loadCards } from "./loads.js";
import { matrixCards } from "./matrices.js";
import { reading, readingCell, remark } from "./readings.js";

/**
 * @import {Job} from "../api.js"
 * @import {Scales} from "./scales.js"
 * @typedef {[member: string, titles: string[], scale: number][]} ProbeColumns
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

/** @type {(probes: any[], member: string, least: number[]) => number} the greatest length of that member, or of `least` */
const greatest = (probes, member, least) =>
  [...least, ...probes.map((probe) => Math.hypot(...[probe[member] ?? 0].flat()))].reduce((a, b) => Math.max(a, b));

/** @type {Record<string, (probes: any[], scales: Scales[]) => ProbeColumns>} by physics */
const PROBE_COLUMNS = {
  stokes: (probes, scales) => [
    ["velocity", ["u", "v", "w"], greatest(probes, "velocity", scales.map((body) => Math.max(body.speed, body.ambient)))],
    ["pressure", ["Pressure"], Math.max(...scales.map((body) => body.traction))],
  ],
  laplace: (probes, scales) => [
    ["value", ["Value"], greatest(probes, "value", scales.map((body) => body.value))],
    ["gradient", ["∂u/∂x", "∂u/∂y", "∂u/∂z"], greatest(probes, "gradient", scales.map((body) => body.flux))],
  ],
};

/** @type {(result: {probes: any[]}, scales: Scales[], physics: string) => HTMLElement} */
function probeCard(result, scales, physics) {
  const { probes } = result;
  const columns = PROBE_COLUMNS[physics](probes, scales);
  const rows = probes.slice(0, MOST_PROBES).map((probe) => [
    pointText(probe.point, scales[0].extent),
    probe.location === "fluid" ? PHYSICS[physics].medium : probe.location,
    ...columns.flatMap(([member, titles, scale]) => (probe[member] === null ? titles.map(() => "–")
      : [probe[member]].flat().map((value) => readingCell(reading(result, value, scale, probe.errors?.[member]))))),
  ]);
  return card("Probes", table(["Point", "In", ...columns.flatMap(([, titles]) => titles)], rows),
    probes.length > MOST_PROBES && remark(`The first ${MOST_PROBES} of ${brief(probes.length)}; the JSON has all.`));
}

/**
 * @param {Job} job
 * @param {Scales[]} scales of each body
 */
export function valueCards(job, scales) {
  const { result } = job;
  if (result.resistance) return matrixCards(job, scales);
  if (result.capacitance) return capacitanceCards(job);
  const physics = physicsOf(job.request);
  const bodyCards = physics === "stokes" ? loadCards : fluxCards;
  return [...bodyCards(job, scales), result.probes?.length > 0 && probeCard(result, scales, physics)];
}

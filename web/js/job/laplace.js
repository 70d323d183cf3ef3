/** The results of Laplace's equation: fluxes and mean values, the capacitance and the polarizability. */
import { bodiesOf, bodyName } from "../bodies.js";
import { brief } from "../format.js";
import { card, table } from "../widgets.js";
import { digitsFor, matrixReading, reading, readingCell, remark } from "./readings.js";
import { regionName } from "./regions.js";

/**
 * @import {Job} from "../api.js"
 * @import {Scales} from "./scales.js"
 * @typedef {{flux: number | null, value: number, area: number, errors?: Record<string, number>}} Part a body or a region
 */

const MOST_BODIES = 50;
const MOST_CONDUCTORS = 12;
const PART_COLUMNS = ["", "Flux", "Mean value", "Area"];

/** @type {(result: any, name: string, part: Part, scales: Scales) => import("../dom.js").Child[]} */
function partRow(result, name, { flux, value, area, errors }, scales) {
  return [
    name,
    flux === null ? "infinite" : readingCell(reading(result, flux, Math.abs(flux) + (scales.value * area) / scales.extent, errors?.flux)),
    readingCell(reading(result, value, Math.max(Math.abs(value), scales.value), errors?.value)),
    brief(area, digitsFor(result)),
  ];
}

/** @type {(job: Job, scales: Scales[]) => (HTMLElement | false)[]} */
export function fluxCards({ request, result }, scales) {
  const bodies = bodiesOf(request).slice(0, MOST_BODIES);
  const rows = bodies.map((body, k) => partRow(result, bodyName(body, k), result.bodies[k], scales[k]));
  const regionCards = bodies.map(({ boundary }, k) => {
    /** @type {Part[]} */
    const regions = result.bodies[k].regions;
    return regions.length > 0 && card(bodies.length > 1 ? `Regions of body ${k}` : "Regions", table(PART_COLUMNS,
      regions.map((region, number) => partRow(result, regionName(boundary.regions[number], number), region, scales[k]))));
  });
  return [
    card("Flux and value", table(PART_COLUMNS, rows),
      remark("The flux is ∫ ∂u/∂n dS, with the normal into the medium. A body’s charge is −ε times that.",
        result.bodies.length > MOST_BODIES && ` These are the first ${MOST_BODIES} bodies; the JSON has all.`)),
    ...regionCards,
  ];
}

/** @type {(result: any, matrix: number[][], names: string[]) => HTMLElement} */
const matrixTable = (result, matrix, names) =>
  table(["", ...names], names.map((name, i) => [name, ...names.map((_, j) => readingCell(matrixReading(result, matrix, i, j)))]));

/** @param {Job} job */
export function capacitanceCards({ request, result }) {
  const { capacitance, polarizability } = result;
  const bodies = bodiesOf(request);
  const names = bodies.flatMap(({ container }, number) => (container ? [] : [`Body ${number}`]));
  return [
    card("Capacitance",
      names.length > 1 ? matrixTable(result, capacitance, names.slice(0, MOST_CONDUCTORS))
        : table(null, [["C / 4πε", readingCell(matrixReading(result, capacitance, 0, 0))]], "numbers large"),
      remark("Divided by 4πε, so it is a length: a lone sphere’s is its radius.",
        names.length > 1 && " Entry ij is the charge on body i when body j has the value 1 and all others 0.",
        names.length < bodies.length && " The container has the value 0.",
        names.length > MOST_CONDUCTORS && ` These are the first ${MOST_CONDUCTORS} conductors; the JSON has all.`)),
    polarizability && card("Polarizability", matrixTable(result, polarizability, [..."xyz"]),
      remark("The dipole moment of the uncharged conductor in a unit field, over ε. A sphere’s is three times its volume.")),
  ];
}

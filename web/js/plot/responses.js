/** The physical numbers of results, named by their columns in table.csv: "bodies.0.force.2". */
import { bodiesOf } from "../bodies.js";

const PATH = /^(bodies|(at_center_of_mobility\.)?(resistance|mobility)|capacitance|polarizability|probes|center_of_mobility|mesh\.(centroid|bounds))\.\d|^(hydrodynamic_radius|intrinsic_viscosity(_brownian)?)$/;
/** @type {Record<string, string>} */
const TITLES = {
  intrinsic_viscosity: "Intrinsic viscosity without Brownian stress",
  intrinsic_viscosity_brownian: "Intrinsic viscosity with Brownian stress",
};
const QUANTITIES = ["force", "torque", "velocity", "angular_velocity"];
const MOST_BODIES = 8;
const MOST_REGIONS = 8;
const ROUNDING = 1e-12;

/** @param {string} name */
export const isResponse = (name) => PATH.test(name);

/** @type {(result: any, path: string) => any} */
export const valueAt = (result, path) => path.split(".").reduce((object, key) => object?.[key], result);

/** @param {string} path */
export function responseTitle(path) {
  if (path in TITLES) return TITLES[path];
  /** @param {string} axes ".0.2" becomes " xz" */
  const letters = (axes) => axes && ` ${axes.replace(/\.(\d)/g, (_, axis) => "xyz"[axis])}`;
  const [, body, region, quantity, axes] = path.match(/^bodies\.(\d+)\.(?:regions\.(\d+)\.)?([a-z_]+)((?:\.[0-2])*)$/) ?? [];
  const words = body ? `${quantity}${letters(axes)} of ${region ? `region ${region} of ` : ""}body ${body}` : path
    .replace(/^at_center_of_mobility\.(.*)/, "$1 at the centre of mobility")
    .replace(/^(resistance|mobility|capacitance)\.(\d+)\.(\d+)/, "$1 [$2][$3]")
    .replace(/^polarizability(.*)/, (_, both) => `polarizability${letters(both)}`)
    .replace(/^mesh\.centroid(.*)/, (_, axis) => `centroid${letters(axis)}`)
    .replace(/^mesh\.bounds\.(\d)(.*)/, (_, side, axis) => `${side === "0" ? "least" : "greatest"}${letters(axis)}`);
  return words[0].toUpperCase() + words.slice(1).replaceAll("_", " ");
}

/**
 * What the solve finds for a body, as opposed to what it is given.
 * @param {any} boundary
 */
function foundQuantities(boundary) {
  const isFree = boundary?.force || boundary?.torque || boundary?.traction;
  return [...(isFree ? QUANTITIES.slice(2) : QUANTITIES.slice(0, 2)), ...["0", "1", "2"].map((row) => `stresslet.${row}`)];
}

/**
 * The components of a body's found quantities that rise above the error in some result; within a
 * quantity, the largest first.
 * @type {(results: any[], body: number, boundary: any) => string[]}
 */
function bodyResponses(results, body, boundary) {
  const groups = foundQuantities(boundary).map((quantity, k) => [0, 1, 2].slice(Math.max(k - 2, 0))
    .map((axis) => `bodies.${body}.${quantity}.${axis}`));
  /** @type {(result: any, path: string) => number} */
  const size = (result, path) => Math.abs(valueAt(result, path) ?? 0);
  /** @type {(path: string, peers: string[]) => number} */
  const greatest = (path, peers) => Math.max(...results.map((result) => {
    const noise = Math.max(result.estimate?.error ?? 0, ROUNDING) * Math.max(...peers.map((peer) => size(result, peer)));
    return size(result, path) > noise ? size(result, path) : 0;
  }));
  return groups.flatMap((paths, k) => {
    const peers = (k < 2 ? groups.slice(0, 2) : groups.slice(2)).flat();
    return paths.map((path) => ({ path, size: greatest(path, peers) })).filter((one) => one.size > 0)
      .sort((a, b) => b.size - a.size).map(({ path }) => path);
  });
}

/** @type {(results: any[], body: number) => string[]} */
function regionResponses(results, body) {
  const count = Math.min(results[0]?.bodies?.[body]?.regions?.length ?? 0, MOST_REGIONS);
  const loads = ["force", "torque"].flatMap((load) => [0, 1, 2].map((axis) => `${load}.${axis}`));
  const members = [...loads, "flux", "value", "area"];
  return Array.from({ length: count }, (_, k) => members.map((member) => `bodies.${body}.regions.${k}.${member}`)).flat();
}

/**
 * The numbers worth offering for a study, first those of the body that it sweeps.
 * @type {(first: any, results: any[], swept: string) => string[]}
 */
export function responsesOf(first, results, swept) {
  if (!results.length) return [];
  const bodies = bodiesOf(first);
  const own = Number(swept.match(/^bodies\.(\d+)/)?.[1] ?? 0);
  const numbers = new Set([own, ...bodies.slice(0, MOST_BODIES).keys()]);
  const order = Math.min(results[0].resistance?.length ?? 0, 6 * MOST_BODIES);
  const conductors = Math.min(results[0].capacitance?.length ?? 0, MOST_BODIES);
  return [
    ...[...numbers].flatMap((number) => bodyResponses(results, number, bodies[number]?.boundary)),
    ...[...numbers].flatMap((number) => (bodies[number]?.boundary?.flux !== undefined || swept.includes("boundary.flux")
      ? ["value", "flux"] : ["flux", "value"]).map((name) => `bodies.${number}.${name}`)),
    ...[...numbers].flatMap((number) => regionResponses(results, number)),
    ...["resistance", "mobility", "at_center_of_mobility.resistance", "at_center_of_mobility.mobility"]
      .flatMap((name) => Array.from({ length: order }, (_, k) => `${name}.${k}.${k}`)),
    ...Array.from({ length: conductors }, (_, i) => Array.from({ length: conductors - i }, (_, k) => `capacitance.${i}.${i + k}`)).flat(),
    ...[0, 1, 2].map((axis) => `polarizability.${axis}.${axis}`),
    "hydrodynamic_radius", "intrinsic_viscosity_brownian", "intrinsic_viscosity",
  ];
}

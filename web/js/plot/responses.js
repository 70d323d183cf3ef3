/** The physical numbers of results, named by their columns in table.csv: "bodies.0.force.2". */
import { bodiesOf } from "../bodies.js";

const PATH = /^(bodies|resistance|mobility|probes|center_of_mobility)\.\d|^(hydrodynamic_radius|intrinsic_viscosity)$/;
const QUANTITIES = ["force", "torque", "velocity", "angular_velocity"];
const MOST_BODIES = 8;
const ROUNDING = 1e-12;

/** @param {string} name */
export const isResponse = (name) => PATH.test(name);

/** @type {(result: any, path: string) => any} */
export const valueAt = (result, path) => path.split(".").reduce((object, key) => object?.[key], result);

/** @param {string} path */
export function responseTitle(path) {
  const [, body, quantity, axes] = path.match(/^bodies\.(\d+)\.([a-z_]+)((?:\.[0-2])+)$/) ?? [];
  const words = body ? `${quantity} ${axes.replace(/\.(\d)/g, (_, axis) => "xyz"[axis])} of body ${body}`
    : path.replace(/^(resistance|mobility)\.(\d+)\.(\d+)$/, "$1 [$2][$3]");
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
  return [
    ...[...numbers].flatMap((number) => bodyResponses(results, number, bodies[number]?.boundary)),
    ...["resistance", "mobility"].flatMap((name) => Array.from({ length: order }, (_, k) => `${name}.${k}.${k}`)),
    "hydrodynamic_radius", "intrinsic_viscosity",
  ];
}

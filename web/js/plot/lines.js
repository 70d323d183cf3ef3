/** From jobs to the lines of an error plot, by the rules of docs/studies.md. */
import { SCHEME_COLOURS } from "../colours.js";
import { valueText } from "../format.js";
import { jobName } from "../jobs/summary.js";
import { Draft } from "../submit/draft.js";
import { isVector } from "../view3d/outline.js";
import { isResponse, responsesOf, responseTitle, valueAt } from "./responses.js";

/**
 * @import {Job} from "../api.js"
 * @typedef {{x: number, y: number, note: string}} Point
 * @typedef {{name: string, scheme?: string, points: Point[], slope: number | null}} Line
 * @typedef {{parameters: Record<string, any>, result: any, note?: string}} Case
 */

/** @type {Record<string, string>} */
export const ERRORS = {
  resistance: "Resistance error",
  traction_l2: "Traction error (L2)",
  traction_max: "Traction error (largest)",
  force: "Force error",
  torque: "Torque error",
  velocity: "Velocity error",
  pressure: "Pressure error",
  capacitance: "Capacitance error",
  polarizability: "Polarizability error",
  flux_l2: "Flux error (L2)",
  flux_max: "Flux error (largest)",
  flux: "Total flux error",
  value: "Value error",
  gradient: "Gradient error",
  single_layer: "Single-layer error",
  single_layer_max: "Single-layer error (largest)",
  double_layer: "Double-layer error",
  double_layer_max: "Double-layer error (largest)",
  inverse_distance: "Error of ∫ 1/r",
  inverse_distance_max: "Error of ∫ 1/r (largest)",
  radius: "Radius error",
};
/** @type {Record<string, string>} */
const COSTS = { nodes: "Nodes", points: "Quadrature points", time: "Seconds", least_distance: "Least distance" };
/** @type {Record<string, string>} */
const TITLES = { ...ERRORS, estimate: "Estimated error", ...COSTS };
/** The paths that refine a case, and the cost that each raises. */
const REFINEMENTS = [["geometry.level", "nodes"], ["geometry.degree", "nodes"],
  ["scheme.n0", "points"], ["scheme.tolerance", "points"], ["n", "points"]];
const NUMERICS = /tolerance|level|degree|scheme|solver/;
const ROUNDING_LEVEL = 1e-13;

/** A path without the body that it reaches into. @param {string} path */
function fieldOf(path) {
  return path.replace(/^bodies[.[\]\d]+/, "");
}

/** @param {string} name */
export function measureTitle(name) {
  return TITLES[name] ?? name;
}

/** @param {string} y which, unlike x, may be a path in the result */
export function ordinateTitle(y) {
  return isResponse(y) ? responseTitle(y) : measureTitle(y);
}

/** @param {string} x */
export function isLogarithmic(x) {
  return x in COSTS || /(^|\.)(tolerance|n0|n)$/.test(x);
}

/** @type {(entry: Case, name: string) => number | undefined} */
export function measure({ parameters, result }, name) {
  /** @type {Record<string, any>} */
  const values = {
    ...result?.errors,
    estimate: result?.estimate?.error,
    nodes: result?.mesh?.nodes,
    points: result?.quadrature?.total_points,
    time: result?.seconds?.total,
    least_distance: result?.least_distance,
    ...(isResponse(name) && { [name]: valueAt(result, name) }),
    ...parameters,
  };
  return typeof values[name] === "number" ? values[name] : undefined;
}

/** @param {Case} entry */
export function isUnconverged({ result }) {
  return result?.solver?.converged === false || result?.estimate?.converged === false;
}

/**
 * The one component in which a varied path's vectors differ, if they are such.
 * @param {any[]} vectors
 */
function soleComponent(vectors) {
  if (!vectors.every(isVector)) return undefined;
  const axes = [0, 1, 2].filter((axis) => vectors.some((vector) => vector[axis] !== vectors[0][axis]));
  return axes.length === 1 ? axes[0] : undefined;
}

/**
 * What a job varies, and a case's share of it. Vectors that differ in one component count as that
 * component, so that they can go on an axis.
 * @param {Job} job
 */
function variationOf({ request }) {
  const paths = Object.keys(request.vary ?? {}).map((path) => ({ path, axis: soleComponent(request.vary[path]) }));
  /** @param {(path: string, narrow: (value: any) => unknown) => any} take */
  const gather = (take) => Object.fromEntries(paths.map(({ path, axis }) => (axis === undefined
    ? [path, take(path, (value) => value)] : [`${path}.${axis}`, take(path, (vector) => vector[axis])])));
  return {
    /** @type {Record<string, unknown[]>} */
    vary: gather((path, narrow) => request.vary[path].map(narrow)),
    /** @param {Case} entry */
    narrowed: (entry) => ({ ...entry, parameters: gather((path, narrow) => narrow(entry.parameters[path])) }),
  };
}

/**
 * A study's ended cases, the steps of a refinement, or the one result.
 * @param {Job} job
 * @returns {Case[]}
 */
function casesOf(job) {
  const { result } = job;
  if (result?.cases) return result.cases.filter((/** @type {Case} */ entry) => entry.result).map(variationOf(job).narrowed);
  /** @type {any[]} */
  const steps = result?.estimate?.steps ?? [];
  if (!steps.length) return result ? [{ parameters: {}, result }] : [];
  const components = Math.round(result.mesh.unknowns / result.mesh.nodes);
  return steps.map(({ unknowns, degree, error, seconds }, k) => ({
    parameters: {},
    note: `step ${k + 1}, degree ${degree}`,
    result: {
      mesh: { nodes: unknowns / components },
      estimate: { error },
      seconds: { total: seconds },
      errors: unknowns === result.mesh.unknowns && degree === result.mesh.degree && result.errors,
    },
  }));
}

/**
 * The path along which a line runs.
 * @param {Job} job
 * @param {string} x
 */
function sweptPath(job, x) {
  const { vary } = variationOf(job);
  if (x in vary) return x;
  const numeric = Object.keys(vary).filter((path) =>
    vary[path].length > 1 && vary[path].every((value) => typeof value === "number"));
  const ways = REFINEMENTS.flatMap(([field, cost]) =>
    numeric.filter((path) => fieldOf(path) === field).map((path) => [path, cost]));
  const way = ways.find(([, cost]) => cost === (x === "least_distance" ? "points" : x)) ?? ways[0];
  return way?.[0] ?? (numeric.includes("tolerance") ? "tolerance" : numeric.at(-1));
}

/**
 * The measures that can go on each axis, the default first.
 * @param {Job[]} jobs
 */
export function axisChoices(jobs) {
  const cases = jobs.flatMap(casesOf);
  const { vary = {}, plot = {} } = jobs[0]?.request ?? {};
  /** @param {(string | undefined)[]} names */
  const present = (names) => [...new Set(names)].flatMap((name) =>
    name && cases.some((entry) => measure(entry, name) !== undefined) ? [name] : []);
  const swept = jobs[0] && sweptPath(jobs[0], "");
  const estimated = vary.tolerance || jobs.some((job) => job.result?.estimate?.steps);
  const paths = jobs.flatMap((job) => Object.keys(variationOf(job).vary));
  const responses = swept ? responsesOf(new Draft(jobs[0].request).firstCase(), cases.map(({ result }) => result), swept) : [];
  const physical = swept && !NUMERICS.test(swept) && !present(Object.keys(ERRORS)).length;
  return {
    x: present([plot.x, REFINEMENTS.find(([field]) => field === fieldOf(swept ?? ""))?.[1] ?? swept, ...Object.keys(COSTS), ...paths]),
    y: present([plot.y, ...(physical ? responses : []), estimated && "estimate", ...Object.keys(ERRORS),
      "estimate", "time", "points", "nodes", ...responses]),
  };
}

/**
 * The least-squares slope of log y against log x, without the errors that are mere rounding.
 * @param {Point[]} points
 */
function fitSlope(points) {
  const logs = points.filter(({ y }) => y > ROUNDING_LEVEL)
    .filter(({ x }, k, all) => x !== all[k - 1]?.x)
    .map(({ x, y }) => [Math.log(x), Math.log(y)]);
  if (logs.length < 2) return null;
  /** @param {(pair: number[]) => number} term */
  const mean = (term) => logs.reduce((sum, pair) => sum + term(pair), 0) / logs.length;
  const middle = mean(([x]) => x);
  return mean(([x, y]) => (x - middle) * y) / mean(([x]) => (x - middle) ** 2);
}

/** @param {[string, unknown][]} parameters */
function parametersText(parameters) {
  return parameters.map(([path, value]) =>
    typeof value === "string" ? value : `${path.replace(/^\w+\.(?=\D)/, "")} = ${valueText(value)}`).join(", ");
}

/** @type {(job: Job, entry: Case) => string | undefined} */
function schemeOf({ request }, { parameters }) {
  const base = request.base ?? request;
  const fallback = base.kind === "rule" ? "" : "auto";
  const name = parameters["scheme.name"] ?? (parameters.scheme ?? base.scheme)?.name ?? fallback;
  return Object.keys(SCHEME_COLOURS).find((known) => known.toLowerCase() === name.toLowerCase());
}

/**
 * `leftOut` counts the cases that did not converge, or have no place on these axes.
 * @param {Job[]} jobs
 * @param {string} xName
 * @param {string} yName
 */
export function linesOf(jobs, xName, yName) {
  /** @type {Map<string, Line>} */
  const lines = new Map();
  let leftOut = 0;
  jobs.forEach((job, number) => {
    const swept = sweptPath(job, xName);
    for (const entry of casesOf(job)) {
      const [x = NaN, y = NaN] = [measure(entry, xName), measure(entry, yName)];
      if (isUnconverged(entry) || !(y > (isResponse(yName) ? -Infinity : 0) && x > (isLogarithmic(xName) ? 0 : -Infinity))) {
        leftOut++;
        continue;
      }
      const parameters = Object.entries(entry.parameters);
      const scheme = schemeOf(job, entry);
      const own = parametersText(parameters.filter(([path]) => path !== swept)) || scheme || "all cases";
      const name = jobs.length > 1 ? `${number + 1}. ${jobName(job).slice(0, 28)}: ${own}` : own;
      const line = lines.get(name) ?? { name, scheme, points: [], slope: null };
      lines.set(name, line);
      line.points.push({ x, y, note: entry.note ?? parametersText(parameters.filter(([path]) => path === swept)) });
    }
  });
  for (const line of lines.values()) {
    line.points.sort((a, b) => a.x - b.x || b.y - a.y);
    if (isLogarithmic(xName) && !isResponse(yName)) line.slope = fitSlope(line.points);
  }
  return { lines: [...lines.values()], leftOut };
}

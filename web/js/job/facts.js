/** The cards of a job that need no error estimate: true errors, sizes, cases and files. */
import { downloadLink } from "../access.js";
import { filePath, jobPath } from "../api.js";
import { bodiesOf, originName } from "../bodies.js";
import { h } from "../dom.js";
import { extentFacts, sizeOf } from "../extent.js";
import { brief, counted, scientific, slopeText, valueText } from "../format.js";
import { jobUrl, stateBadge } from "../jobs/summary.js";
import { axisChoices, isUnconverged, measure, measureTitle, ordinateTitle } from "../plot/lines.js";
import { isResponse, valueAt } from "../plot/responses.js";
import { Draft } from "../submit/draft.js";
import { card, table } from "../widgets.js";
import { digitsFor, matrixReading, reading, readingCell, remark } from "./readings.js";

/** @import {Job} from "../api.js" */

const MOST_CASES = 500;

/**
 * A card of the facts that are present, or null if none is.
 * @param {string} title
 * @param {[string, string | number | undefined][]} facts
 */
function factCard(title, facts) {
  const rows = facts.flatMap(([name, value]) =>
    value === undefined ? [] : [[name, typeof value === "number" ? brief(value) : value]]);
  return rows.length ? card(title, table(null, rows)) : null;
}

/** @param {Job} job */
export function factCards({ request: { scheme }, result }) {
  const { mesh, solver, estimate, errors = {}, slopes = {} } = result;
  return [
    factCard("Integral of 1/r", [
      ["By the rule", result.hits_singularity ? "none: a point hits the singularity" : result.value?.toPrecision(15)],
      ["Exact", result.exact?.toPrecision(15)],
      ["Least distance", result.least_distance],
    ]),
    factCard("Fitted slopes", Object.keys(slopes).map((name) => [name, slopeText(slopes[name])])),
    factCard("Errors against exact values", Object.keys(errors).map((name) => [measureTitle(name), scientific(errors[name])])),
    factCard("Geometry, as placed", [
      ["Area", mesh?.area && brief(mesh.area, digitsFor(result))],
      ["Volume", mesh?.volume && brief(mesh.volume, digitsFor(result))],
      ...extentFacts(mesh ?? {}),
    ]),
    factCard("Computation", [
      ["Elements", mesh && `${brief(mesh.elements)} of degree ${mesh.degree}`],
      ["Nodes", mesh?.nodes],
      ["Unknowns", mesh?.unknowns],
      ["Scheme", scheme && (scheme.n0 ? `${scheme.name}, n0 = ${scheme.n0}` : scheme.name)],
      ["Quadrature points", result.quadrature?.total_points],
      ["Solver", solver && (solver.iterations ? `${solver.method}, ${counted(solver.iterations, "iteration")}` : solver.method)],
      ["Estimated worst traction error", estimate?.traction && scientific(estimate.traction)],
      ["Estimated worst flux error", estimate?.flux && scientific(estimate.flux)],
      ["Seconds", result.seconds && brief(result.seconds.total, 2)],
    ]),
  ];
}

/** @param {any} entry a study's case */
function caseOutcome(entry) {
  const words = entry.error?.detail ?? entry.result?.warnings?.join(" ");
  const badge = isUnconverged(entry) ? h("span", { class: "badge failed" }, "not converged") : stateBadge(entry.state);
  return [badge, words && h("div", { class: "remark muted small" }, words)];
}

/**
 * A load, motion or probe without its own `errors` gets none: only the case's page knows its scale.
 * @type {(result: any, path: string, value: number) => import("./readings.js").Reading}
 */
function responseReading(result, path, value) {
  const [, matrix, i, j] = path.match(/^(.*\b(?:resistance|mobility|capacitance|polarizability))\.(\d+)\.(\d+)$/) ?? [];
  if (matrix) return matrixReading(result, valueAt(result, matrix), Number(i), Number(j));
  if (!path.includes(".")) return reading(result, value, value);
  const [, owner, quantity] = path.match(/^(?:(.*)\.)?([a-z_]+)(?:\.\d)*$/) ?? [];
  const holder = owner ? valueAt(result, owner) : result;
  const scale = Math.hypot(...[holder[quantity]].flat(2));
  if (quantity === "center_of_mobility" && result.mesh.bounds) return reading(result, value, sizeOf(result.mesh.bounds));
  return { value, scale, error: holder.errors?.[quantity], digits: digitsFor(result) };
}

/**
 * Names the point that a column refers to, if there is one.
 * @type {(study: Job, path: string) => HTMLElement | false}
 */
function pointRemark({ request }, path) {
  const [, number] = path.match(/^bodies\.(\d+)\.(?!.*\b(?:flux|value|area)$)/) ?? [];
  if (number === undefined && !/^(resistance|mobility)\./.test(path)) return false;
  const bodies = bodiesOf(new Draft(request).firstCase());
  const names = new Set((number === undefined ? bodies.filter((body) => !body.container) : [bodies[Number(number)] ?? {}]).map(originName));
  const varied = Object.keys(request.vary).some((one) => /(^bodies(\.\d+)?|\bgeometry(\.(shape|mesh))?)$|\borigin\b/.test(one));
  return remark(`The reference point is ${varied ? "the origin of each case’s geometry" : [...names].join(" or ")}, placed at the body’s “center”.`);
}

/** @param {Job} study */
export function casesCard(study) {
  /** @type {any[]} */
  const cases = study.result.cases;
  const paths = Object.keys(study.request.vary);
  const { x, y } = axisChoices([study]);
  const costs = ["nodes", "points", "time"].filter((name) => x.includes(name));
  const errors = y.filter((name, k) => !x.includes(name) && (k === 0 || !isResponse(name))).slice(0, 3);
  /** @type {(entry: any, name: string) => import("../dom.js").Child} */
  const cell = (entry, name) => {
    const value = measure(entry, name);
    if (value !== undefined && isResponse(name)) return readingCell(responseReading(entry.result, name, value));
    return value === undefined ? "–" : errors.includes(name) ? scientific(value) : brief(value, 2);
  };
  const rows = cases.slice(0, MOST_CASES).map((entry, k) => [
    entry.job ? h("a", { href: jobUrl(entry.job) }, `Case ${k + 1}`) : `Case ${k + 1}`,
    ...paths.map((path) => valueText(entry.parameters[path])),
    ...[...errors, ...costs].map((name) => cell(entry, name)),
    caseOutcome(entry),
  ]);
  return card("Cases", table(["", ...paths, ...[...errors, ...costs].map(ordinateTitle), "State"], rows),
    errors.map((name) => pointRemark(study, name)),
    cases.length > MOST_CASES && remark(`The first ${MOST_CASES}; table.csv has all.`));
}

/** @param {Job} job */
export function filesCard(job) {
  const files = job.files.filter((name) => !name.endsWith(".bin")).map((name) => downloadLink(name, filePath(job, name)));
  return card("Downloads", h("div", { class: "toolbar" }, downloadLink("job.json", jobPath(job.id)), files),
    h("details", {}, h("summary", {}, "Request"), h("pre", {}, JSON.stringify(job.request, null, 2))));
}

/** A finished job as a table, with its warnings and files. */

import { fileUrl } from "./api.js";
import { byId, element } from "./dom.js";

/** @type {Record<string, string>} */
const ERROR_NAMES = {
  force: "True error of the force",
  traction_l2: "True error of the traction, L2",
  traction_max: "True error of the traction, largest",
};

/** @param {number} value */
function figure(value) {
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(6) : value.toPrecision(7);
}

/**
 * @param {import("./api.js").Result} result
 * @returns {string[][]} A heading, then one value or the components x, y, z.
 */
function rows({ bodies: [body], errors = {}, estimate, mesh, solver, seconds }) {
  const steps = solver.iterations ? `, ${solver.iterations} iterations` : "";
  return [
    ["Force on the body (x, y, z)", ...body.force.map(figure)],
    ["Torque on the body (x, y, z)", ...body.torque.map(figure)],
    ["Estimated error", estimate.error?.toExponential(2) ?? "unknown"],
    ["Tolerance met", estimate.converged ? "yes" : "no"],
    ...Object.entries(errors).map(([name, value]) => [
      ERROR_NAMES[name] ?? `True error, ${name}`,
      value.toExponential(2),
    ]),
    ["Area", figure(mesh.area)],
    ["Volume", figure(mesh.volume)],
    ["Mesh", `${mesh.elements} elements, ${mesh.unknowns} unknowns`],
    ["Solver", `${solver.method}, ${solver.operator} operator${steps}`],
    ["Time", `${seconds.total.toPrecision(2)} s`],
  ];
}

/** @param {string[]} row */
function tableRow([heading, ...values]) {
  const cells = values.map((value) =>
    Object.assign(element("td", value), { colSpan: 3 / values.length }),
  );
  return element("tr", Object.assign(element("th", heading), { scope: "row" }), ...cells);
}

/**
 * @param {import("./api.js").Job} job
 * @param {import("./api.js").Result} result
 */
export function showResult(job, result) {
  const links = job.files.map((name) =>
    Object.assign(element("a", name), { href: fileUrl(job, name), download: name }),
  );
  const warnings = result.warnings.map((text) => element("li", text));
  byId("warnings", HTMLElement).replaceChildren(...warnings);
  byId("figures", HTMLElement).replaceChildren(...rows(result).map(tableRow));
  byId("files", HTMLElement).replaceChildren(...links);
  byId("result", HTMLElement).hidden = false;
}

export function hideResult() {
  byId("result", HTMLElement).hidden = true;
}

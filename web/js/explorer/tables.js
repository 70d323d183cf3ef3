/** The explorer's numbers, which need no WebGL. */
import { h } from "../dom.js";
import { formatError, formatValue } from "../view3d/colourbar.js";
import { describeRule } from "./rules.js";

/** @typedef {import("./data.js").Report} Report */

const ROLES = ["singular", "near", "regular"];

/**
 * @param {string} name
 * @param {string[]} heads
 * @param {import("../dom.js").Child[][]} rows
 */
function table(name, heads, rows) {
  const body = rows.map(([first, ...rest]) =>
    h("tr", {}, h("th", { scope: "row" }, first), rest.map((cell) => h("td", {}, cell))),
  );
  const head = h("tr", {}, heads.map((text) => h("th", { scope: "col" }, text)));
  return h(
    "div",
    { class: "scroll", tabindex: 0 },
    h("table", { class: "numbers", "aria-label": name }, h("thead", {}, head), h("tbody", {}, body)),
  );
}

/**
 * @param {Report} report
 * @param {string} role
 */
function summedError({ elements }, role) {
  const errors = elements.filter((element) => element.role === role).map(({ error }) => error);
  return errors.length ? formatError(errors.reduce((sum, error) => sum + error)) : "none";
}

/** @param {Report[]} reports */
export function summaryTable(reports) {
  const heads = ["Scheme", "Points", "Total error", "Relative", "Singular", "Near", "Regular"];
  const rows = reports.map((report) => {
    const { points, error, reference } = report.point;
    const errors = [error, error / reference].map(formatError);
    return [report.scheme, points.toLocaleString("en"), ...errors, ...ROLES.map((role) => summedError(report, role))];
  });
  const note =
    `∫ 1/r over the surface is ${formatValue(reports[0].point.reference, 10)}. The last three columns add up the ` +
    "elements' absolute errors, which may cancel in the total.";
  return [h("h2", {}, "Totals at this point"), table("Totals", heads, rows), h("p", { class: "muted small" }, note)];
}

/** @param {Report[]} reports */
export function elementTable(reports) {
  const [{ elements }] = reports;
  const close = ROLES.slice(0, 2).flatMap((role) => elements.filter((element) => element.role === role));
  const rows = close.map(({ element, role }) => [
    `${element}, ${role}`,
    ...reports.map((report) => {
      const found = report.elements[element];
      return h("span", {}, h("span", { class: "muted" }, describeRule(found)), h("br", {}), formatError(found.error));
    }),
  ]);
  return table("Singular and near elements", ["Element", ...reports.map(({ scheme }) => scheme)], rows);
}

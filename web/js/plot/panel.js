/** The error plot with its choice of axes and its exports. */
import { hasEnded } from "../api.js";
import { download, fill, h } from "../dom.js";
import { counted } from "../format.js";
import { changeDetector } from "../watch.js";
import { setOptions } from "../widgets.js";
import { createChart } from "./chart.js";
import { axisChoices, linesOf, measureTitle, ordinateTitle } from "./lines.js";
import { isResponse } from "./responses.js";
import { errorSpec } from "./spec.js";

/** @import {Job} from "../api.js" */

/**
 * An apostrophe keeps a spreadsheet from reading text as a formula.
 * @param {string | number | null} value
 */
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;
}

/** @type {(jobs: Job[], x: string, y: string) => Blob} */
function csvOf(jobs, x, y) {
  const rows = linesOf(jobs, x, y).lines.flatMap(({ name, points, slope }) =>
    points.map((point) => [name, point.note, point.x, point.y, slope]));
  const lines = [["line", "case", x, y, "slope"], ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  return new Blob(lines, { type: "text/csv" });
}

/**
 * The chosen axes are kept in the URL.
 * @param {import("../main.js").Route} route
 */
export function createErrorPlot({ params, setParams, signal }) {
  /** @type {Job[]} */
  let jobs = [];
  const chart = createChart(signal);
  const title = h("h2", { class: "grow" });
  const caption = h("p", { class: "muted small" });
  const [x, y] = /** @type {const} */ (["x", "y"]).map((axis) => {
    const changed = changeDetector();
    const select = h("select", { name: axis, onchange: () => {
      params.set(axis, select.value);
      setParams(params);
      show(jobs);
    } });
    /** @param {string[]} names */
    const offer = (names) => {
      const chosen = names.find((name) => name === params.get(axis)) ?? names[0];
      if (changed(names)) setOptions(select, names.map((name) => [name, (axis === "y" ? ordinateTitle : measureTitle)(name)]), chosen);
      select.disabled = !names.length;
      return select.value;
    };
    return { select, offer };
  });
  const csv = h("button", { onclick: () => download("plot.csv", csvOf(jobs, x.select.value, y.select.value)) }, "CSV");

  /** @param {Job[]} latest */
  function show(latest) {
    jobs = latest;
    const choices = axisChoices(jobs);
    const axes = { x: x.offer(choices.x), y: y.offer(choices.y) };
    const { lines, leftOut } = linesOf(jobs, axes.x, axes.y);
    const tolerance = jobs.length === 1 && axes.y === "estimate" ? jobs[0].request.tolerance : undefined;
    chart.show(lines.length ? errorSpec(lines, { ...axes, tolerance }) : null);
    title.textContent = isResponse(axes.y) ? "Results" : "Convergence";
    csv.disabled = !lines.length;
    fill(caption,
      !jobs.every(hasEnded) ? "Points appear as the cases end. " : !lines.length && "There is nothing to plot. ",
      lines.some((line) => line.slope !== null) && "Slopes are least-squares fits to the logarithms. ",
      leftOut > 0 && `Not shown: ${counted(leftOut, "point")} unconverged, zero or without this value.`);
  }

  const controls = h("div", { class: "toolbar" }, title,
    h("label", {}, "Show", y.select), h("label", {}, "against", x.select),
    h("div", { class: "joined", role: "group", "aria-label": "Export" }, chart.buttons, csv));
  return { node: h("section", { class: "card stack" }, controls, chart.node, caption), show };
}

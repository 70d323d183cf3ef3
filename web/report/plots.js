// Curves on logarithmic axes.
import { LEVEL, SCHEME } from "./data.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {[path: string, title: string]} Axis */

/** @type {Record<string, string>} */
const SCHEME_COLOURS = { G: "#0072b2", DG: "#d55e00", DGr: "#009e73", DGw: "#cc79a7", auto: "#e69f00" };
const OTHER_COLOURS = ["#332288", "#44aa99", "#aa4499", "#999933", "#882255"];

/** @type {Axis} */
export const NODES = ["mesh.nodes", "nodes"];
/** @type {Axis} */
export const POINTS = ["quadrature.total_points", "quadrature points in all"];
/** @type {Axis} */
export const TRACTION = ["errors.traction_l2", "traction error, L²"];
/** @type {Axis[]} */
export const IDENTITIES = [["errors.single_layer", "e_SL"], ["errors.double_layer", "e_DL"]];

/**
 * An axis over whole decades, with at most about eight labels.
 * @param {string} field
 * @param {string} title
 * @param {number[]} values
 */
function logAxis(field, title, values) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(Math.ceil(Math.log10(Math.max(...values))), low + 1);
  const step = Math.ceil((high - low) / 8);
  const ticks = [];
  for (let power = Math.ceil(low / step) * step; power <= high; power += step) ticks.push(10 ** power);
  const scale = { type: "log", domain: [10 ** low, 10 ** high], nice: false };
  const labelExpr = "replace(format(datum.value, '.0e'), '+', '')";
  return { field, type: "quantitative", title, scale, axis: { values: ticks, labelExpr } };
}

/**
 * A dashed line of the given rate below the second half of a series.
 * @param {{x: number, y: number, series: string}[]} points
 * @param {[series: string, rate: number]} guide
 */
function guideLayers(points, [series, rate]) {
  const own = points.filter((point) => point.series === series);
  if (own.length < 2) return [];
  const { x, y } = own[Math.floor((own.length - 1) / 2)];
  const end = own[own.length - 1].x;
  const line = [x, end].map((at) => ({ x: at, y: (y / 3) * (at / x) ** -rate }));
  const text = { type: "text", text: `rate ${rate}`, align: "right", dx: -4, dy: 9, color: "#666" };
  return [
    { data: { values: line }, mark: { type: "line", strokeDash: [4, 3], strokeWidth: 1, color: "#888" } },
    { data: { values: line.slice(1) }, mark: text },
  ];
}

/**
 * Values of zero have no place on these axes, and are left out.
 * @param {string} title
 * @param {Row[]} rows
 * @param {Axis} x
 * @param {Axis} y
 * @param {{series?: (row: Row) => string, guides?: [string, number][], width?: number,
 *   colours?: Record<string, string>}} [options]
 */
export function logPlot(title, rows, x, y, options = {}) {
  const { series = (row) => row[SCHEME], guides = [], width = 400, colours = {} } = options;
  const values = rows
    .map((row) => ({ x: row[x[0]], y: row[y[0]], series: series(row), level: row[LEVEL] }))
    .filter((point) => point.x > 0 && point.y > 0);
  const domain = [...new Set(values.map((point) => point.series))];
  const range = domain.map((name, k) => colours[name] ?? SCHEME_COLOURS[name] ?? OTHER_COLOURS[k % OTHER_COLOURS.length]);
  const legend = domain.length > 1 ? { title: null, orient: "bottom", columns: 4 } : null;
  const color = { field: "series", scale: { domain, range }, legend };
  const tooltip = [
    { field: "series" },
    ...(values.some((point) => point.level) ? [{ field: "level" }] : []),
    { field: "x", title: x[1], format: ".6~g" },
    { field: "y", title: y[1], format: ".3e" },
  ];
  const extras = guides.flatMap((guide) => guideLayers(values, guide));
  const all = [...values, ...extras.flatMap((layer) => layer.data.values)];
  const shape = { field: "series", scale: { domain }, legend };
  return {
    title,
    width,
    height: 280,
    data: { values },
    encoding: {
      x: logAxis("x", x[1], all.map((point) => point.x)),
      y: logAxis("y", y[1], all.map((point) => point.y)),
    },
    layer: [
      ...extras,
      { mark: { type: "line", strokeWidth: 1.5 }, encoding: { color } },
      {
        mark: { type: "point", filled: true, opacity: 1, size: values.length > 100 ? 16 : 45 },
        encoding: { color, shape, tooltip },
      },
    ],
  };
}

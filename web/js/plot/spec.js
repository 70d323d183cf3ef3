/** The Vega-Lite specification of an error plot. */
import { SCHEME_COLOURS } from "../colours.js";
import { slopeText } from "../format.js";
import { isLogarithmic, measureTitle, ordinateTitle } from "./lines.js";
import { isResponse } from "./responses.js";

/** @import {Line} from "./lines.js" */

/** For lines that no scheme tells apart; none of these is a scheme's colour. */
const PALETTE = ["#7b61c9", "#2aa7b8", "#a6761d", "#d1495b", "#7a8794", "#7fa32b"];
const DASHES = [[1, 0], [7, 4], [2, 3], [9, 3, 2, 3], [12, 6]];

/**
 * Schemes keep their colours, and dashes tell the lines of one colour apart.
 * @param {Line[]} lines
 */
function strokes(lines) {
  const byScheme = lines.length <= DASHES.length || new Set(lines.map((line) => line.scheme)).size > 1;
  const colours = lines.map(({ scheme }, k) =>
    byScheme && scheme ? SCHEME_COLOURS[scheme] : PALETTE[k % PALETTE.length]);
  const dashes = colours.map((colour, k) =>
    DASHES[colours.slice(0, k).filter((earlier) => earlier === colour).length % DASHES.length]);
  return { colours, dashes };
}

/**
 * A logarithmic axis with round ticks and a little room at both ends.
 * @param {number[]} values
 * @param {string} format
 */
function logAxis(values, format) {
  const logs = values.map(Math.log10);
  const [least, most] = [Math.min(...logs), Math.max(...logs)];
  const room = Math.max(0.05 * (most - least), 0.3 - (most - least) / 2);
  const [low, high] = [least - room, most + room];
  const mantissas = high - low > 3 ? [1] : high - low > 1 ? [1, 2, 5] : [1, 2, 3, 5, 7];
  const ticks = [];
  for (let power = Math.floor(low); power <= high; power++)
    ticks.push(...mantissas.map((mantissa) => Number(`${mantissa}e${power}`)));
  const domain = [10 ** low, 10 ** high];
  const shown = ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]);
  return { scale: { type: "log", domain, nice: false }, axis: { values: shown, format } };
}

/**
 * @param {Line[]} lines
 * @param {{x: string, y: string, tolerance?: number}} axes
 */
export function errorSpec(lines, { x, y, tolerance }) {
  const domain = lines.map(({ name, slope }) => slope === null ? name : `${name} (slope ${slopeText(slope)})`);
  const values = lines.flatMap((line, k) => line.points.map((point) => ({ ...point, series: domain[k] })));
  const { colours, dashes } = strokes(lines);
  const series = { field: "series", type: "nominal", title: null };
  const across = { field: "x", type: "quantitative", title: measureTitle(x) };
  const up = { field: "y", type: "quantitative", title: ordinateTitle(y) };
  const xAxis = isLogarithmic(x)
    ? logAxis(values.map((point) => point.x), x.endsWith("tolerance") ? ".0e" : ",~g")
    : { scale: { zero: false, padding: 16 } };
  // With zero on the axis, a response that hardly changes does not show its error as a trend.
  const yAxis = isResponse(y) ? { scale: { zero: true, padding: 16 } }
    : logAxis([...values.map((point) => point.y), ...(tolerance ? [tolerance] : [])], ".0e");
  const encoding = {
    x: { ...across, ...xAxis },
    y: { ...up, ...yAxis },
    color: { ...series, scale: { domain, range: colours } },
  };
  const tooltip = [{ ...series, title: "Line" }, { field: "note", title: "Case" },
    { ...across, format: ",.6~g" }, { ...up, format: ".3e" }];
  const goal = tolerance && { data: { values: [{ y: tolerance }] }, encoding: { y: up } };
  return {
    data: { values },
    layer: [
      { mark: "line", encoding: { ...encoding, strokeDash: { ...series, scale: { domain, range: dashes } } } },
      {
        mark: { type: "point", size: 24, strokeWidth: 3.5, opacity: 1 },
        encoding: { ...encoding, tooltip },
      },
      ...(goal ? [
        { ...goal, mark: { type: "rule", strokeDash: [4, 4] } },
        { ...goal, mark: { type: "text", text: "tolerance", align: "left", x: 6, dy: -8 } },
      ] : []),
    ],
  };
}

/** The resistance and mobility matrices, one 6 × 6 block at a time. */
import { bodiesOf, bodyName } from "../bodies.js";
import { fill, h } from "../dom.js";
import { choice } from "../view3d/controls.js";
import { card, table } from "../widgets.js";
import { GREATEST_SIZE } from "./scales.js";

/** @import {Round, Scales} from "./scales.js" */

const [LOADS, MOTIONS] = [["F", "L"], ["U", "Ω"]];

/** @type {(matrix: number[][], block: number[], symbols: string[][], round: Round) => HTMLElement} */
function blockTable(matrix, block, symbols, round) {
  const [rows, columns] = symbols.map((pair) =>
    pair.flatMap((symbol) => [..."xyz"].map((axis) => h("span", {}, symbol, h("sub", {}, axis)))));
  /** @type {(i: number, j: number) => string} */
  const entry = (i, j) => round(matrix[i][j], Math.sqrt(Math.abs(matrix[i][i] * matrix[j][j])));
  return table(["", ...columns], rows.map((head, i) =>
    [head, ...columns.map((_, j) => entry(6 * block[0] + i, 6 * block[1] + j))]));
}

/** @type {(result: any, size: number, round: Round) => HTMLElement | false} */
function loneBodyTable({ hydrodynamic_radius: radius, center_of_mobility: centre, intrinsic_viscosity: viscosity }, size, round) {
  const rows = [
    radius && ["Hydrodynamic radius", round(radius, radius)],
    centre && ["Centre of mobility", centre.map((/** @type {number} */ value) => round(value, size)).join(", ")],
    viscosity && ["Intrinsic viscosity", round(viscosity, viscosity)],
  ].filter(Boolean);
  return rows.length > 0 && table(null, rows);
}

/** @type {(job: import("../api.js").Job, scales: Scales[], round: Round) => (HTMLElement | false)[]} */
export function matrixCards({ request, result }, scales, round) {
  const names = bodiesOf(request).flatMap((body, number) => (body.container ? [] : [bodyName(body, number)]));
  const blocks = ["Rows", "Columns"].map((label) => choice(label, names.map((name, block) => [String(block), name]), show));
  const [resistance, mobility] = [h("div", {}), h("div", {})];

  function show() {
    const block = blocks.map(({ input }) => Number(input.value));
    fill(resistance, blockTable(result.resistance, block, [LOADS, MOTIONS], round));
    fill(mobility, blockTable(result.mobility, block, [MOTIONS, LOADS], round));
  }

  show();
  const order = result.resistance.length;
  return [
    names.length > 1 && card(`${order} × ${order} matrices`, h("div", { class: "toolbar" }, blocks.map(({ label }) => label)),
      h("p", { class: "muted small" }, "One pair of bodies is shown at a time; job.json has the whole matrices.")),
    card("Resistance", resistance,
      h("p", { class: "muted small" }, "(F, L) = −resistance · (U, Ω), about the body’s centre. ",
        "Both tables have six columns; on a narrow screen they scroll sideways.")),
    card("Mobility", mobility, loneBodyTable(result, GREATEST_SIZE * scales[0].extent, round)),
  ];
}

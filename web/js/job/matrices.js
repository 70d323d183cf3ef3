/** The resistance and mobility matrices, one 6 × 6 block at a time, and what follows from them. */
import { bodiesOf, bodyName, pointOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { pointText } from "../format.js";
import { choice } from "../view3d/controls.js";
import { card, table } from "../widgets.js";
import { matrixReading, reading, readingCell, remark } from "./readings.js";
import { GREATEST_SIZE } from "./scales.js";

/** @import {Scales} from "./scales.js" */

const [LOADS, MOTIONS] = [["F", "L"], ["U", "Ω"]];

/** @type {(result: any, matrix: number[][], block: number[], symbols: string[][]) => HTMLElement} */
function blockTable(result, matrix, block, symbols) {
  const [rows, columns] = symbols.map((pair) =>
    pair.flatMap((symbol) => [..."xyz"].map((axis) => h("span", {}, symbol, h("sub", {}, axis)))));
  return table(["", ...columns], rows.map((head, i) =>
    [head, ...columns.map((_, j) => readingCell(matrixReading(result, matrix, 6 * block[0] + i, 6 * block[1] + j)))]));
}

/** @type {(result: any, size: number) => HTMLElement | false} */
function loneBodyCard(result, size) {
  const { hydrodynamic_radius: radius, center_of_mobility: centre, intrinsic_viscosity: viscous,
    intrinsic_viscosity_brownian: brownian } = result;
  /** @type {(title: string, value: number, scale?: number) => import("../dom.js").Child[]} */
  const row = (title, value, scale = value) => [title, readingCell(reading(result, value, scale))];
  const rows = [
    radius && row("Hydrodynamic radius", radius),
    ...(centre ? [..."xyz"].map((axis, k) => row(`Centre of mobility, ${axis}`, centre[k], size)) : []),
    brownian && row("Intrinsic viscosity with Brownian stress", brownian),
    viscous && row("Intrinsic viscosity without Brownian stress", viscous),
  ].filter(Boolean);
  const advice = "For molecules and colloids at low shear, take the intrinsic viscosity with the Brownian stress"
    + (brownian ? ", as tables do." : "; run the job again to get it.");
  return rows.length > 0 && card("The body as a whole", table(null, rows, "numbers inline"),
    remark("These belong to the body, whatever its reference point. ", viscous ? advice : "A body without a volume has no intrinsic viscosity."));
}

/** @type {(job: import("../api.js").Job, scales: Scales[]) => (HTMLElement | false)[]} */
export function matrixCards({ request, result }, scales) {
  const movers = bodiesOf(request).flatMap((body, number) => (body.container ? [] : [{ body, number }]));
  const names = movers.map(({ body, number }, block) => [String(block), bodyName(body, number)]);
  const blocks = ["Rows", "Columns"].map((label) => choice(label, names, show));
  const about = choice("About", [["reference", "The reference point"], ["mobility", "The centre of mobility"]], show);
  const [resistance, mobility] = [h("div", { class: "stack" }), h("div", { class: "stack" })];
  const size = GREATEST_SIZE * scales[0].extent;

  /** @param {number[]} block */
  function pointsOf(block) {
    if (about.input.value === "mobility") return `the centre of mobility, at ${pointText(result.center_of_mobility, size)}`;
    return [...new Set(block)].map((k) => `${pointOf(movers[k].body)}${movers.length > 1 ? ` for body ${movers[k].number}` : ""}`)
      .join(" and ");
  }

  function show() {
    const block = blocks.map(({ input }) => Number(input.value));
    const matrices = about.input.value === "mobility" ? result.at_center_of_mobility : result;
    fill(resistance, blockTable(result, matrices.resistance, block, [LOADS, MOTIONS]),
      remark(`(F, L) = −resistance · (U, Ω), about ${pointsOf(block)}. `,
        "Both tables have six columns; on a narrow screen they scroll sideways."));
    fill(mobility, blockTable(result, matrices.mobility, block, [MOTIONS, LOADS]),
      remark(`The inverse of the resistance, about ${pointsOf(block)}. `,
        result.at_center_of_mobility && "The diffusion tensor is kT times the mobility about the centre of mobility."));
  }

  show();
  const order = result.resistance.length;
  return [
    loneBodyCard(result, size),
    movers.length > 1 && card(`${order} × ${order} matrices`, h("div", { class: "toolbar" }, blocks.map(({ label }) => label)),
      remark("One pair of bodies is shown at a time; job.json has the whole matrices.")),
    h("section", { class: "card stack" },
      h("div", { class: "toolbar" }, h("h2", { class: "grow" }, "Resistance"), result.at_center_of_mobility && about.label), resistance),
    card("Mobility", mobility),
  ];
}

/** The area, flux, force and torque of each of a body's regions. */
import { pointOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { brief } from "../format.js";
import { choice } from "../view3d/controls.js";
import { table } from "../widgets.js";
import { digitsFor, reading, readingCell, remark } from "./readings.js";

/**
 * @typedef {{force: number[] | null, torque: number[] | null, flux: number, area: number,
 *   errors?: Record<string, number>}} Region
 */

/** @type {(asked: {where?: unknown, group?: string} | undefined, number: number) => string} */
export function regionName({ where, group } = {}, number) {
  return `${number}: ${[group, where].filter((part) => part !== undefined).join(", ") || "the rest"}`;
}

/**
 * @param {any} result
 * @param {Region[]} regions
 * @param {import("../bodies.js").Body} body
 * @param {{force: number, torque: number, speed: number}} scales those of the whole body
 */
export function regionCard(result, regions, body, scales) {
  const rows = h("div", { class: "body-table" });
  const load = choice("Load", [["force", "Force"], ["torque", "Torque"]], show);

  function show() {
    const name = load.input.value === "force" ? "force" : "torque";
    const title = load.input.selectedOptions[0].text;
    fill(rows, table(["", "Area", "Flux", ...[..."xyz"].map((axis) => `${title} ${axis}`)], regions.map((region, number) => {
      const { area, flux, errors, [name]: vector } = region;
      const scale = Math.max(Math.hypot(...(vector ?? [])), scales[name]);
      return [
        regionName(body.boundary?.regions?.[number], number),
        brief(area, digitsFor(result)),
        readingCell(reading(result, flux, Math.max(Math.abs(flux), scales.speed * area), errors?.flux)),
        ...(vector?.map((value) => readingCell(reading(result, value, scale, errors?.[name]))) ?? Array(3).fill("infinite")),
      ];
    })));
  }

  show();
  return h("section", { class: "card stack" }, h("div", { class: "toolbar" }, h("h2", { class: "grow" }, "Regions"), load.label), rows,
    remark(`The flux is into the fluid. Loads are the fluid’s on the region, and torques are about ${pointOf(body)}.`));
}

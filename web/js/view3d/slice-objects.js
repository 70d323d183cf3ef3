/** A slice and its streamlines, as objects of a scene. */
import { BufferAttribute } from "./library.js";
import { Coloured } from "./objects.js";
import { toDrawn } from "./picture.js";
import { places } from "./scale.js";
import { ribbons, streamlines } from "./streamlines.js";
import { addCell } from "./surface.js";

/** @typedef {import("./slice.js").Slice} Slice */
/** @typedef {import("./picture.js").Picture} Picture */

const LINE_COLOUR = "#34465a";
const LINE_HALF_WIDTH = 1 / 900; // of the plane's longer side

/**
 * @param {Slice} slice
 * @param {Picture} picture the body's
 * @param {Float64Array} values
 * @param {import("./scale.js").Scale} scale
 */
export function colouredPlane(slice, picture, values, scale) {
  const { columns, rows } = slice;
  const extended = slice.extend(values);
  const index = new Uint32Array(6 * columns * rows);
  let used = 0;
  for (let j = 0; j < rows - 1; j++)
    for (let at = j * columns; at < (j + 1) * columns - 1; at++)
      if (!Number.isNaN(extended[at] + extended[at + 1] + extended[at + columns] + extended[at + columns + 1]))
        used = addCell(index, used, at, columns);
  const position = new BufferAttribute(slice.positions(picture), 3);
  const plane = new Coloured({ position, index: new BufferAttribute(index.subarray(0, used), 1) });
  Object.assign(plane.material, { polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 8 });
  return plane.paint(scale.colours, places(scale, extended));
}

/**
 * @param {Slice} slice
 * @param {Picture} picture the body's
 * @param {Float64Array[]} velocity
 * @param {number} slowest
 */
export function streamlineRibbons(slice, picture, velocity, slowest) {
  const { columns, rows } = slice;
  const [u, v] = slice.axes.map((axis) => slice.extend(velocity[axis]));
  const [dx, dy] = slice.axes.map((axis) => slice.steps[axis]);
  const [width, height] = [dx * (columns - 1), dy * (rows - 1)];
  const lines = streamlines({ columns, rows, width, height, u, v, slowest });
  const corners = ribbons(lines, LINE_HALF_WIDTH * Math.max(width, height));
  const position = Float32Array.from(corners.flatMap(([x, y]) => toDrawn(picture, slice.place(x / dx, y / dy))));
  return new Coloured({ position: new BufferAttribute(position, 3), index: null }).paint([LINE_COLOUR]);
}

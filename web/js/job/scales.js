/** What a job's errors are relative to. */
import { binary, filePath } from "../api.js";
import { readPicture, scalars } from "../view3d/picture.js";

/**
 * @typedef {{extent: number, speed: number, ambient: number, traction: number, value: number, flux: number}} Scales
 */

/** A body's size, its greatest distance from its middle, is between 1 and √3 times its extent. */
export const GREATEST_SIZE = Math.sqrt(3);
/** The scales that are the greatest size of an array of the picture. */
const SIZES = { speed: "velocity", traction: "traction", value: "value", flux: "flux" };

/**
 * A bound on the ambient flow's speed within a distance of a place.
 * @type {(ambient: {velocity?: number[], gradient?: number[][]} | undefined, place: number[], distance: number) => number}
 */
function ambientSpeed({ velocity = [0, 0, 0], gradient = [] } = {}, place, distance) {
  const there = velocity.map((v, i) => place.reduce((sum, x, j) => sum + x * (gradient[i]?.[j] ?? 0), v));
  return Math.hypot(...there) + distance * Math.hypot(...gradient.flat());
}

/**
 * Each body's extent (half its box's longest side) and the greatest values on it, from surface.bin.
 * @param {import("../api.js").Job} job
 * @returns {Promise<Scales[]>}
 */
export async function scalesOf(job) {
  const { origin, scale, arrays } = readPicture(await binary(filePath(job, "surface.bin")));
  const owners = arrays.body && scalars(arrays.body);
  const sizes = Object.entries(SIZES).flatMap(([name, array]) => (arrays[array] ? [{ name, values: scalars(arrays[array]) }] : []));
  const { data } = arrays.position;
  /** @type {{low: number[], high: number[], greatest: Record<string, number>}[]} */
  const bodies = [];
  for (let point = 0; 3 * point < data.length; point++) {
    const body = (bodies[Math.round(owners?.[point] ?? 0)] ??= { low: [1, 1, 1], high: [-1, -1, -1], greatest: {} });
    for (let axis = 0; axis < 3; axis++) {
      body.low[axis] = Math.min(body.low[axis], data[3 * point + axis]);
      body.high[axis] = Math.max(body.high[axis], data[3 * point + axis]);
    }
    for (const { name, values } of sizes)
      if (Math.abs(values[point]) > (body.greatest[name] ?? 0)) body.greatest[name] = Math.abs(values[point]);
  }
  return bodies.map(({ low, high, greatest }) => {
    const extent = (scale * Math.max(...high.map((x, axis) => x - low[axis]))) / 2;
    const middle = origin.map((x, axis) => x + (scale * (low[axis] + high[axis])) / 2);
    const ambient = ambientSpeed(job.request.ambient, middle, GREATEST_SIZE * extent);
    return { extent, ambient, speed: 0, traction: 0, value: 0, flux: 0, ...greatest };
  });
}

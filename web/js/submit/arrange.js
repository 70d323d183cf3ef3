/** Places for new bodies, a container and a wall, clear of the bodies that a request has. */
import { bodiesOf } from "../bodies.js";
import { ballOf } from "../view3d/outline.js";

/** @import {Draft} from "./draft.js" */

/** @param {number} value */
const rounded = (value) => Number(value.toPrecision(12));

/**
 * The box round the bodies that are no containers; a point at the origin if there are none.
 * @param {Draft} draft
 */
async function boxOf(draft) {
  /** @type {{center: number[], radius: number}[]} */
  const balls = [];
  for (const { geometry, container } of bodiesOf(draft.firstCase())) if (!container) balls.push(await ballOf(geometry));
  const [low, high] = [-1, 1].map((side) => [0, 1, 2].map((axis) =>
    balls.length && side * Math.max(...balls.map(({ center, radius }) => side * center[axis] + radius))));
  const middle = low.map((value, axis) => rounded((value + high[axis]) / 2));
  return { low, high, middle, balls };
}

/**
 * The geometry, moved along x to a gap of its own radius from the others.
 * @param {Draft} draft
 * @param {any} geometry
 */
export async function besideTheOthers(draft, geometry) {
  const [{ high, middle, balls }, { radius }] = [await boxOf(draft), await ballOf(geometry)];
  return { ...geometry, center: [balls.length && rounded(high[0] + 2 * radius), middle[1], middle[2]] };
}

/**
 * A sphere twice as large as one that holds the bodies.
 * @param {Draft} draft
 */
export async function roundTheOthers(draft) {
  const { middle, balls } = await boxOf(draft);
  const reaches = balls.map(({ center, radius }) => radius + Math.hypot(...center.map((x, axis) => x - middle[axis])));
  return { shape: "sphere", radius: Number((2 * Math.max(...reaches)).toPrecision(2)), center: middle };
}

/**
 * A floor, below the bodies by the radius of the smallest.
 * @param {Draft} draft
 */
export async function belowTheBodies(draft) {
  const { low, balls } = await boxOf(draft);
  const gap = balls.length && Math.min(...balls.map(({ radius }) => radius));
  return { point: [0, 0, rounded(low[2] - gap)], normal: [0, 0, 1] };
}

/** The service's pictures of geometries before they are placed; equal ones share a picture. */
import { binary } from "../api.js";
import { readPicture } from "./picture.js";

/**
 * @typedef {{unplaced: any, scale: number, axis: number[], degrees: number, center: number[]}} Placement
 */

const MOST_KEPT = 64;
/** @type {Map<string, Promise<import("./picture.js").Picture>>} */
const kept = new Map();

/** @type {(value: any) => value is number[]} */
export const isVector = (value) => Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

/**
 * Splits a geometry into its shape and its placement; a centred sphere's radius counts as a scale. Null if it cannot be placed.
 * @param {any} geometry
 * @returns {Placement | null}
 */
export function placementOf(geometry) {
  if (!geometry) return null;
  const { scale = 1, rotation, center = [0, 0, 0], ...unplaced } = geometry;
  const { axis = [0, 0, 1], degrees = 0 } = rotation ?? {};
  const isBall = unplaced.shape === "sphere" && !Array.isArray(unplaced.origin);
  const size = isBall ? scale * (unplaced.radius ?? 1) : scale;
  if (isBall) delete unplaced.radius;
  const usable = size > 0 && isVector(center) && isVector(axis) && Number.isFinite(degrees);
  return usable ? { unplaced, scale: size, axis, degrees, center } : null;
}

/** @param {Placement} placement */
export function outlineOf({ unplaced }) {
  const key = JSON.stringify(unplaced);
  let picture = kept.get(key);
  if (!picture) {
    picture = binary("/preview", { geometry: unplaced }).then(readPicture);
    picture.catch(() => kept.delete(key));
    kept.set(key, picture);
    if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  }
  return picture;
}

/**
 * A ball about the body's reference point that holds it. What cannot be drawn counts as the unit sphere.
 * @param {any} geometry
 */
export async function ballOf(geometry) {
  const placement = placementOf(geometry);
  const picture = placement && await outlineOf(placement).catch(() => null);
  if (!placement || !picture) return { center: [0, 0, 0], radius: 1 };
  const { origin: [x, y, z], scale, arrays: { position: { data } } } = picture;
  let reach = 0;
  for (let at = 0; at < data.length; at += 3)
    reach = Math.max(reach, Math.hypot(x + scale * data[at], y + scale * data[at + 1], z + scale * data[at + 2]));
  return { center: placement.center, radius: Number((reach * placement.scale).toPrecision(2)) };
}

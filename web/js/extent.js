/** Where a geometry lies, from its report. A report from before these members existed lacks them. */
import { pointText } from "./format.js";

/** @typedef {{centroid?: number[], bounds?: number[][], unit?: string | null, volume?: number | null}} Extent */

/** The share of the radius of equal volume at which the service warns of a far origin. */
const FAR_SHARE = 0.1;

/**
 * Half the diagonal of the bounds.
 * @param {number[][]} bounds
 */
export function sizeOf([low, high]) {
  return Math.hypot(...high.map((x, axis) => x - low[axis])) / 2;
}

/**
 * @param {Extent} extent
 * @returns {[string, string][]}
 */
export function extentFacts({ centroid, bounds, unit }) {
  if (!centroid || !bounds) return [];
  const [middle, low, high] = [centroid, ...bounds].map((point) => pointText(point, sizeOf(bounds)));
  /** @type {[string, string][]} */
  const facts = [["Centroid", middle], ["Lower bounds", low], ["Upper bounds", high]];
  return unit ? [...facts, ["Unit of length", unit]] : facts;
}

/**
 * The distance from a file's origin to its centroid if that is far, or else 0.
 * @param {Extent} extent
 */
export function farOffset({ centroid = [0, 0, 0], volume }) {
  const offset = Math.hypot(...centroid);
  return volume && offset > FAR_SHARE * Math.cbrt((3 * volume) / (4 * Math.PI)) ? offset : 0;
}

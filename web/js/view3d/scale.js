/** From a field's values to places in [0, 1] along a palette. */

/** Evenly spaced stops: viridis, magma reversed, and ColorBrewer's GnBu and RdBu. */
export const PALETTES = {
  size: "#440154 #482475 #414487 #355f8d #2a788e #21918c #22a884 #44bf70 #7ad151 #bddf26 #fde725".split(" "),
  error: "#fcfdbf #fecf92 #fe9f6d #f7705c #de4968 #b73779 #8c2981 #641a80 #3b0f70".split(" "),
  speed: "#f7fcf0 #e0f3db #ccebc5 #a8ddb5 #7bccc4 #4eb3d3 #2b8cbe".split(" "),
  signed: "#2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b".split(" "),
};

/**
 * @typedef {object} Field
 * @property {string} title
 * @property {Float64Array} values NaN where there is none
 * @property {keyof typeof PALETTES} palette
 * @property {{size: number, noise: number}} [reference] the greatest value of this dimension in
 *   the solution, and the error against it: a field that varies by little more is flat
 *
 * @typedef {object} Scale
 * @property {number} low
 * @property {number} high
 * @property {number} least of the values
 * @property {number} greatest
 * @property {boolean} log
 * @property {boolean} flat
 * @property {string[]} colours
 */

const MOST_DECADES = 10; // more would blur the differences among the large values
const FLAT_SPREAD = 1e-3;

/** @param {Iterable<number>} values */
export function extent(values) {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return least <= greatest ? [least, greatest] : [0, 0];
}

/**
 * Whole decades that hold the sizes of the values, zeros apart.
 * @param {Float64Array} values
 */
function decades(values) {
  const [least, greatest] = extent(values.map((value) => Math.abs(value) || NaN));
  const top = Math.ceil(Math.log10(greatest || 1));
  const bottom = Math.max(Math.floor(Math.log10(least || 1)), top - MOST_DECADES);
  return [Number(`1e${Math.min(bottom, top - 1)}`), Number(`1e${top}`)];
}

/**
 * The scale of a nearly constant field starts at zero unless it is stretched, so that its numerical error shows no pattern.
 * @param {Field} field
 * @param {{log?: boolean, stretch?: boolean}} options
 * @returns {Scale}
 */
export function fitScale({ values, palette, reference }, { log = false, stretch = false }) {
  const [least, greatest] = extent(values);
  const size = Math.max(-least, greatest);
  // An error of ± noise spreads over twice that, and estimates may fall short by as much again.
  const blur = reference ? reference.size * Math.max(4 * reference.noise, FLAT_SPREAD) : 0;
  const flat = greatest - least <= Math.min(blur, 0.1 * (reference?.size ?? 0));
  const signed = palette === "signed";
  const common = { least, greatest, log, flat, colours: PALETTES[log && signed ? "size" : palette] };
  if (log) {
    const [low, high] = decades(values);
    return { ...common, low, high };
  }
  const stretched = flat && stretch && least < greatest;
  if (stretched || !(flat || signed)) return { ...common, low: least, high: greatest };
  const high = flat ? Math.max(size, reference?.size ?? 0) || 1 : size;
  return { ...common, low: signed ? -high : 0, high };
}

/**
 * @param {Scale} scale
 * @param {number} value
 */
export function place({ low, high, log }, value) {
  const along = log ? Math.log(Math.abs(value) / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(Math.max(along, 0), 1);
}

/**
 * @param {Scale} scale
 * @param {Float64Array} values
 */
export function places(scale, values) {
  const all = new Float32Array(values.length);
  for (let i = 0; i < all.length; i++) all[i] = place(scale, values[i]) || 0;
  return all;
}

/**
 * One row of pixels: the colours blended, or side by side if they stand for categories.
 * @param {string[]} colours
 * @param {boolean} [blend]
 */
export function paletteCanvas(colours, blend = true) {
  const canvas = Object.assign(document.createElement("canvas"), { width: blend ? 256 : colours.length, height: 1 });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const gradient = context.createLinearGradient(0, 0, canvas.width, 0);
  colours.forEach((colour, i) => {
    const stops = blend ? [i / (colours.length - 1)] : [i / colours.length, (i + 1) / colours.length];
    for (const stop of stops) gradient.addColorStop(stop, colour);
  });
  context.fillStyle = gradient;
  context.fillRect(0, 0, canvas.width, 1);
  return canvas;
}

/** Reads the service's binary pictures: surface.bin, field.bin and previews. */

/**
 * @typedef {{components: number, scale: number, data: Float32Array}} PictureArray
 *
 * @typedef {object} Picture
 * @property {number[]} origin
 * @property {number} scale positions are stored as (x - origin) / scale, and drawn so
 * @property {number} elements
 * @property {number} parts each element is a grid of (parts + 1)² points
 * @property {number} [level]
 * @property {Record<string, PictureArray>} arrays
 */

const MAGIC = "HYBEMPIC";
const PREFIX_BYTES = 12;

/**
 * @param {ArrayBuffer} buffer
 * @returns {Picture}
 */
export function readPicture(buffer) {
  const decoder = new TextDecoder();
  if (decoder.decode(buffer.slice(0, MAGIC.length)) !== MAGIC)
    throw new Error("The picture cannot be read. Reload the page, or run the job again.");
  const start = PREFIX_BYTES + new DataView(buffer).getUint32(MAGIC.length, true);
  const header = JSON.parse(decoder.decode(buffer.slice(PREFIX_BYTES, start)));
  /** @type {Picture["arrays"]} */
  const arrays = {};
  for (const { name, components, count, offset, scale } of header.arrays)
    arrays[name] = { components, scale, data: new Float32Array(buffer, start + offset, count * components) };
  return { ...header, arrays };
}

/**
 * True values, one a point: a scalar itself, and of a vector one component or else its length.
 * @param {PictureArray} array
 * @param {number} [component]
 */
export function scalars({ components, scale, data }, component = components === 1 ? 0 : undefined) {
  const values = new Float64Array(data.length / components);
  for (let i = 0, at = 0; i < values.length; i++, at += components) {
    const stored =
      component === undefined ? Math.hypot(data[at], data[at + 1], data[at + 2]) : data[at + component];
    values[i] = stored * scale;
  }
  return values;
}

/**
 * A place of the request's space, in the coordinates that the picture is drawn in.
 * @param {Pick<Picture, "origin" | "scale">} picture
 * @param {number[]} place
 */
export function toDrawn({ origin, scale }, place) {
  return place.map((x, axis) => (x - origin[axis]) / scale);
}

/** What a plane of the grid shows in each physics: the vectors that its lines follow, and its colours. */
import { isPositive, referenceOf } from "./fields.js";
import { extent } from "./scale.js";

/**
 * @import {Field} from "./scale.js"
 * @import {Slice} from "./slice.js"
 * @typedef {{name: string, motion: Parameters<Slice["velocity"]>[0]}} Frame
 * @typedef {{vectors: Float64Array[], size: number, colours: Record<string, Field>}} SliceFields
 *   `size` is the vectors' typical length
 * @typedef {object} SliceLook
 * @property {string} subject as in "Show the flow"
 * @property {string} lines their name
 * @property {string[][]} colours the key and the title of each
 * @property {(slice: Slice, surface: import("./picture.js").Picture, job: import("../api.js").Job, frame: Frame) => SliceFields} fields
 */

/** @param {Float64Array[]} vectors by component */
const lengths = ([u, v, w]) => u.map((_, i) => Math.hypot(u[i], v[i], w[i]));

/** @type {Record<string, SliceLook>} */
export const SLICE_LOOKS = {
  stokes: {
    subject: "flow",
    lines: "Streamlines",
    colours: [["speed", "Speed"], ["pressure", "Pressure"]],
    fields(slice, { arrays }, { request, result }, frame) {
      const vectors = slice.velocity(frame.motion);
      const [values, reference] = [lengths(vectors), referenceOf(arrays.velocity, {})];
      if (request.ambient) reference.size = Math.max(reference.size, extent(values)[1]);
      return { vectors, size: reference.size, colours: {
        speed: { title: `Speed in the ${frame.name.toLowerCase()} frame`, values, palette: "speed", reference },
        pressure: { title: "Pressure in the fluid", values: slice.values("pressure"), palette: "signed",
          reference: referenceOf(arrays.traction, result) },
      } };
    },
  },
  laplace: {
    subject: "field",
    lines: "Field lines",
    colours: [["value", "Value"], ["strength", "Field strength"]],
    fields(slice, { arrays }) {
      const vectors = [0, 1, 2].map((axis) => slice.values("gradient", axis).map((slope) => -slope));
      const [u, values] = [slice.values("value"), lengths(vectors)];
      const size = extent(values)[1];
      return { vectors, size, colours: {
        value: { title: "Value in the medium", values: u, palette: isPositive(u) ? "speed" : "signed",
          reference: referenceOf(arrays.value, {}) },
        strength: { title: "Field strength, |∇u|", values, palette: "speed", reference: { size, noise: 0 } },
      } };
    },
  },
};

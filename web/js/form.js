/** From the form to a request. The service checks the values. */

import { uploadMesh } from "./api.js";

/**
 * Leaves only the chosen shape's fields in the form.
 * @param {HTMLFormElement} form
 */
export function showShapeFields(form) {
  const shape = new FormData(form).get("shape");
  for (const group of form.querySelectorAll("fieldset")) {
    if (group.dataset.shape) group.hidden = group.disabled = group.dataset.shape !== shape;
  }
}

/**
 * Uploads the file, if the body comes from one.
 * @param {HTMLFormElement} form
 */
export async function buildRequest(form) {
  const data = new FormData(form);
  /** @param {string[]} names Fields that are there, as numbers; repeated ones as vectors. */
  const numbers = (...names) =>
    Object.fromEntries(
      names
        .filter((name) => data.has(name))
        .map((name) => {
          const values = data.getAll(name).map(Number);
          return [name, values.length > 1 ? values : values[0]];
        }),
    );
  const file = data.get("file");
  const source =
    file instanceof File ? { mesh: (await uploadMesh(file)).id } : { shape: data.get("shape") };
  return {
    kind: "solve",
    geometry: {
      ...source,
      ...numbers("radius", "semi_axes", "major_radius", "minor_radius"),
    },
    boundary: numbers("velocity", "angular_velocity"),
    ...numbers("viscosity", "tolerance"),
  };
}

/** The explorer's choice of surface. */
import { get } from "../api.js";
import { h } from "../dom.js";
import { choice, numberInput } from "../view3d/controls.js";

/** @type {[string, object][]} */
const SURFACES = [
  ["Sphere, six patches", { shape: "sphere", patches: 6 }],
  ["Sphere, one patch", { shape: "sphere", patches: 1 }],
  ["Ellipsoid 3 : 2 : 1", { shape: "ellipsoid", semi_axes: [3, 2, 1], patches: 6 }],
  ["Torus", { shape: "torus", major_radius: 2, minor_radius: 1 }],
  ["Flat sheet", { shape: "sheet" }],
];
const DEFAULT_LEVEL = 2;

/**
 * The geometry of an address, or the first surface if it has none.
 * @param {string | null} text
 * @returns {Record<string, any>}
 */
export function parseGeometry(text) {
  if (text === null) return { ...SURFACES[0][1], level: 3 };
  try {
    const geometry = JSON.parse(text);
    if (geometry?.constructor === Object) return geometry;
  } catch {
    // refused below
  }
  throw new Error("The geometry in this address is not a JSON object. Choose a surface above.");
}

/** @param {(geometry: object) => void} onChange */
export function geometryControls(onChange) {
  const change = () => {
    if (level.input.reportValidity())
      onChange({ ...JSON.parse(surface.input.value), level: level.input.valueAsNumber });
  };
  const surface = choice("Surface", SURFACES.map(([name, fields]) => [JSON.stringify(fields), name]), change);
  const level = numberInput("Level", { min: 0, max: 12, value: DEFAULT_LEVEL, onchange: change });

  /** @param {object} fields */
  function optionFor(fields) {
    const value = JSON.stringify(fields);
    const known = [...surface.input.options].find((option) => option.value === value);
    return known ?? surface.input.appendChild(h("option", { value }));
  }

  // Without the list the shapes still work, and the first job says what is wrong.
  get("/meshes").then(
    ({ meshes }) => {
      for (const { id, name } of meshes) optionFor({ mesh: id }).text = name || `Mesh ${id.slice(0, 8)}`;
    },
    () => {},
  );

  /** @param {Record<string, any>} geometry */
  function set({ level: chosen = DEFAULT_LEVEL, ...fields }) {
    const option = optionFor(fields);
    option.text ||= `The linked ${fields.shape ?? "mesh"}`;
    option.selected = true;
    level.input.value = String(chosen);
  }
  return { labels: [surface.label, level.label], set };
}

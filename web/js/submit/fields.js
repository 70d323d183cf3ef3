/** The form's fields, and when each path applies to a request. */
import { NUMBERS, POINTS, VECTORS, WORDS } from "./text.js";

/**
 * @import {Draft} from "./draft.js"
 * @typedef {object} Field
 * @property {string} path
 * @property {string} label
 * @property {import("./text.js").Syntax} [syntax] of a text box
 * @property {(string | number)[]} [choices] of a row of check boxes
 * @property {string} [hint] shown while the box is empty
 * @property {(draft: Draft) => boolean} applies
 * @property {(draft: Draft) => Partial<Field>} [vary] another syntax and hint for some requests
 */

/** @param {string[]} names */
const kinds = (...names) => (/** @type {Draft} */ draft) => names.includes(draft.kind);
/** @type {(path: string, names: string[]) => (draft: Draft) => boolean} */
const having = (path, names) => (draft) =>
  draft.values(path).some((value) => names.includes(String(value).toLowerCase()));
/** @param {string[]} names */
const shapes = (...names) => having("geometry.shape", names);
/** @param {string[]} names */
const schemes = (...names) => having("scheme.name", names);
export const hasBody = kinds("solve", "resistance", "quadrature");
export const isSolved = kinds("solve", "resistance");
const moves = kinds("solve");

/**
 * Whether the service refines to a tolerance: the one given, or its own where the mesh is left open.
 * @param {Draft} draft
 */
export function hasTolerance(draft) {
  const { level, degree } = draft.firstGeometry() ?? {};
  return isSolved(draft) && (draft.values("tolerance").length > 0 || (level ?? degree) === undefined);
}

/** @type {(path: string, label: string, applies: Field["applies"], hint?: string, syntax?: Field["syntax"]) => Field} */
const box = (path, label, applies, hint, syntax = NUMBERS) => ({ path, label, applies, hint, syntax });

/** @type {Record<string, Field[]>} */
export const FIELDS = {
  body: [
    box("geometry.radius", "Radius", shapes("sphere", "cylinder"), "1"),
    box("geometry.length", "Length", shapes("cylinder")),
    box("geometry.semi_axes", "Semi-axes", shapes("ellipsoid"), "x, y, z", VECTORS),
    box("geometry.major_radius", "Major radius", shapes("torus")),
    box("geometry.minor_radius", "Minor radius", shapes("torus")),
    { ...box("geometry.size", "Size", shapes("sheet", "box"), "1"),
      vary: (draft) => (shapes("box")(draft) ? { syntax: VECTORS, hint: "1, 1, 1" } : {}) },
  ],
  motion: [
    box("boundary.velocity", "Velocity", moves, "0, 0, 0", VECTORS),
    box("boundary.angular_velocity", "Angular velocity", moves, "0, 0, 0", VECTORS),
    box("viscosity", "Viscosity", isSolved, "1"),
  ],
  accuracy: [box("tolerance", "Relative tolerance", isSolved, "1e-3")],
  scheme: [
    { path: "scheme.name", label: "Scheme", choices: ["auto", "G", "DG", "DGr", "DGw"], applies: hasBody },
    box("geometry.level", "Level", hasBody, "2, or 1..4"),
    box("geometry.degree", "Degree", hasBody, "the surface’s own"),
    box("scheme.n0", "Gauss points a side, n0", schemes("g", "dg", "dgr", "dgw"), "3"),
    box("scheme.rings", "Refined rings", schemes("dgr"), "1"),
    { path: "scheme.weights", label: "Weights", choices: ["flat", "simple", "curved"], applies: schemes("dgw") },
  ],
  more: [
    { path: "geometry.patches", label: "Patches", choices: [1, 6], applies: shapes("sphere", "ellipsoid") },
    box("geometry.scale", "Scale", hasBody, "1"),
    box("geometry.center", "Centre", hasBody, "0, 0, 0", VECTORS),
    box("geometry.rotation.axis", "Rotation axis", hasBody, "x, y, z", VECTORS),
    box("geometry.rotation.degrees", "Rotation in degrees", hasBody),
    box("probes", "Probes", moves, "0, 0, 2; 2, 0, 0", POINTS),
    box("grid.min", "Flow grid from", moves, "-3, 0, -3", VECTORS),
    box("grid.max", "Flow grid to", moves, "3, 0, 3", VECTORS),
    box("grid.count", "Flow grid points", moves, "61, 1, 61", VECTORS),
  ],
  label: [box("label", "Label", () => true, "optional", WORDS)],
};

/** @type {Pick<Field, "path" | "applies">[]} the form's paths, and others that a choice can rule out */
const RULES = [
  ...Object.values(FIELDS).flat(),
  { path: "boundary", applies: moves },
  { path: "solver", applies: isSolved },
  { path: "solver.max_unknowns", applies: (draft) => draft.values("tolerance").length > 0 },
  { path: "scheme.tolerance", applies: (draft) => !draft.values("scheme.name").length || schemes("auto")(draft) },
  ...["node", "point"].map((path) => ({ path, applies: kinds("quadrature") })),
];

/**
 * Makes a change, then drops the paths that it has ruled out.
 * @param {Draft} draft
 * @param {() => void} change
 */
export function changeAndPrune(draft, change) {
  const applied = RULES.filter((rule) => rule.applies(draft));
  change();
  for (const rule of applied) if (!rule.applies(draft)) draft.set(rule.path, []);
}

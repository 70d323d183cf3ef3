/** The form's fields, and when each path applies to a request. */
import { bodiesOf, conditionOf } from "../bodies.js";
import { PHYSICS } from "../physics.js";
import { FORMULA, FORMULAS, MATRICES, NUMBERS, ORIGINS, POINTS, SCALARS, VECTORS, WORDS } from "./text.js";

/**
 * @import {Draft} from "./draft.js"
 * @typedef {object} Field
 * @property {string} path
 * @property {string} label
 * @property {import("./text.js").Syntax} [syntax] of a text box
 * @property {(string | number)[]} [choices] of a row of check boxes
 * @property {string} [hint] shown while the box is empty
 * @property {boolean} [long] it needs a wider box
 * @property {number | number[]} [cleared] stands for an empty box, where leaving it out would change the kind of problem
 * @property {(draft: Draft) => boolean} applies
 * @property {(draft: Draft) => Partial<Field>} [vary] another label, syntax or hint for some requests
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
export const hasBody = kinds("solve", "resistance", "capacitance", "quadrature");
export const isSolved = kinds("solve", "resistance", "capacitance");
const hasBoundary = kinds("solve");
/** @param {Draft} draft */
export const hasFluid = (draft) => isSolved(draft) && draft.physics === "stokes";
/** @param {Draft} draft */
export const condition = (draft) => conditionOf((member) => draft.has(`boundary.${member}`), hasFluid(draft) ? "moved" : "value");
/** @param {string[]} names */
const conditions = (...names) => (/** @type {Draft} */ draft) => hasBoundary(draft) && names.includes(condition(draft));
/** @param {string} path */
const given = (path) => (/** @type {Draft} */ draft) => draft.has(path);
/** @param {Draft} draft */
const hasAmbientFlow = (draft) => hasFluid(draft) && draft.has("ambient");
/** @type {Map<string, string[]>} by upload, the fields that say how its atoms, beads or voxels are read */
export const readOptions = new Map();
/** @param {string} name */
const ofFile = (name) => (/** @type {Draft} */ draft) =>
  draft.has(`geometry.${name}`) || draft.values("geometry.mesh").some((id) => readOptions.get(id)?.includes(name));
/** @param {Draft} draft */
const isUnion = (draft) => draft.has("geometry.spheres");
const ZERO = [0, 0, 0];

/**
 * Whether the service refines to a tolerance: the one given, or its own where the mesh is left open.
 * @param {Draft} draft
 */
export function hasTolerance(draft) {
  const isOpen = bodiesOf(draft.firstCase()).some(({ geometry }) => (geometry?.level ?? geometry?.degree) === undefined);
  return isSolved(draft) && (draft.has("tolerance") || isOpen);
}

/** @type {(path: string, label: string, applies: Field["applies"], hint?: string, syntax?: Field["syntax"]) => Field} */
const box = (path, label, applies, hint, syntax = NUMBERS) => ({ path, label, applies, hint, syntax });
/** @type {(path: string, label: string, applies: Field["applies"], cleared?: number[]) => Field} */
const vector = (path, label, applies, cleared = ZERO) => ({ ...box(path, label, applies, cleared.join(", "), VECTORS), cleared });
/** @type {(path: string, label: string, applies: Field["applies"]) => Field} */
const formulas = (path, label, applies) => ({ ...vector(path, label, applies), syntax: FORMULAS, long: true });
/** @type {(path: string, label: string, applies: Field["applies"]) => Field} */
const scalar = (path, label, applies) => ({ ...box(path, label, applies, "0", SCALARS), cleared: 0, long: true });
/** @type {(field: Field) => Field} names the chosen body, for a field outside that body's card */
const ofChosenBody = (field) =>
  ({ ...field, vary: (draft) => (draft.bodyCount > 1 ? { label: `${field.label} of body ${draft.body}` } : {}) });

/**
 * The member that a region is given.
 * @type {(draft: Draft, path: string) => string}
 */
export function regionDatum(draft, path) {
  const [[dirichlet], [neumann]] = PHYSICS[draft.physics].data;
  return draft.has(`${path}.${neumann}`) ? neumann : dirichlet;
}

/**
 * @param {string} path of a region
 * @returns {Field[]}
 */
export function regionFields(path) {
  const data = Object.entries(PHYSICS).flatMap(([physics, { data: members, zero }]) => members.map(([member, title]) =>
    (Array.isArray(zero) ? formulas : scalar)(`${path}.${member}`, title,
      (draft) => draft.physics === physics && regionDatum(draft, path) === member)));
  return [
    { ...box(`${path}.where`, "Where", hasBoundary, "the rest", FORMULA), long: true },
    box(`${path}.group`, "Group in the file", given("geometry.mesh"), "any", WORDS),
    ...data,
  ];
}

/** @type {Record<string, Field[]>} */
export const FIELDS = {
  body: [
    box("geometry.radius", "Radius", shapes("sphere", "cylinder", "disc", "helix"), "1"),
    box("geometry.length", "Length", shapes("cylinder")),
    box("geometry.pitch", "Pitch", shapes("helix")),
    box("geometry.turns", "Turns", shapes("helix")),
    box("geometry.wire_radius", "Wire radius", shapes("helix")),
    box("geometry.semi_axes", "Semi-axes", shapes("ellipsoid"), "x, y, z", VECTORS),
    box("geometry.major_radius", "Major radius", shapes("torus")),
    box("geometry.minor_radius", "Minor radius", shapes("torus")),
    { ...box("geometry.size", "Size", shapes("sheet", "box"), "1"),
      vary: (draft) => (shapes("box")(draft) ? { syntax: VECTORS, hint: "1, 1, 1" } : {}) },
    { ...box("geometry.spheres", "Spheres", isUnion, "x, y, z, r; x, y, z, r", POINTS), long: true, cleared: [] },
    box("geometry.atom_radius", "Radius of each atom", ofFile("atom_radius"), "2.9 for a molecule"),
    box("geometry.hydration", "Added to each radius", (draft) => isUnion(draft) || ofFile("hydration")(draft), "0"),
    box("geometry.threshold", "Threshold", ofFile("threshold"), "none for a mask"),
    box("geometry.spacing", "Voxel size", ofFile("spacing"), "the file’s, or 1, 1, 1", VECTORS),
    box("geometry.origin", "Reference point", (draft) => isUnion(draft) || draft.has("geometry.mesh"), "the file’s origin", ORIGINS),
    { ...box("geometry.center", "Centre", hasBody, "0, 0, 0", VECTORS),
      vary: (draft) => (draft.has("geometry.mesh") || draft.has("geometry.origin") ? { label: "That point goes to" } : {}) },
  ],
  condition: [
    formulas("boundary.velocity", "Velocity", conditions("moved")),
    box("boundary.angular_velocity", "Angular velocity", conditions("moved"), "0, 0, 0", VECTORS),
    vector("boundary.force", "Force from outside", conditions("free")),
    vector("boundary.torque", "Torque from outside", conditions("free")),
    { ...box("boundary.slip", "Slip", conditions("moved", "free"), "none", FORMULAS), long: true },
    formulas("boundary.traction", "Traction", conditions("traction")),
    vector("boundary.point_force.position", "Position", conditions("point_force")),
    vector("boundary.point_force.force", "Force on the fluid", conditions("point_force")),
    scalar("boundary.value", "Value", conditions("value")),
    scalar("boundary.flux", "Flux, ∂u/∂n", conditions("flux")),
    vector("boundary.point_source.position", "Position", conditions("point_source")),
  ],
  wall: [
    vector("wall.point", "A point on it", given("wall")),
    vector("wall.normal", "Normal, into the fluid", given("wall"), [0, 0, 1]),
  ],
  ambient: [
    box("ambient.velocity", "Velocity at the origin", hasAmbientFlow, "0, 0, 0", VECTORS),
    { ...box("ambient.gradient", "Gradient, row by row", hasAmbientFlow, "0, 0, 0; 0, 0, 0; 0, 0, 0", MATRICES), long: true },
    box("ambient.field", "Field far away", (draft) => hasBoundary(draft) && !hasFluid(draft), "none", VECTORS),
  ],
  accuracy: [box("tolerance", "Relative tolerance", isSolved, "1e-3")],
  scheme: [
    { path: "scheme.name", label: "Scheme", choices: ["auto", "G", "DG", "DGr", "DGw"], applies: hasBody },
    ofChosenBody(box("geometry.level", "Level", hasBody, "2, or 1..4")),
    ofChosenBody(box("geometry.degree", "Degree", hasBody, "the surface’s own")),
    box("scheme.n0", "Gauss points a side, n0", schemes("g", "dg", "dgr", "dgw"), "3"),
    box("scheme.rings", "Refined rings", schemes("dgr"), "1"),
    { path: "scheme.weights", label: "Weights", choices: ["flat", "simple", "curved"], applies: schemes("dgw") },
  ],
  placement: [
    { path: "geometry.patches", label: "Patches", choices: [1, 6], applies: shapes("sphere", "ellipsoid") },
    box("geometry.scale", "Scale", hasBody, "1"),
    box("geometry.rotation.axis", "Rotation axis", hasBody, "x, y, z", VECTORS),
    box("geometry.rotation.degrees", "Rotation in degrees", hasBody),
  ],
  field: [
    box("probes", "Probes", hasBoundary, "0, 0, 2; 2, 0, 0", POINTS),
    box("grid.min", "Grid from", hasBoundary, "-3, 0, -3", VECTORS),
    box("grid.max", "Grid to", hasBoundary, "3, 0, 3", VECTORS),
    box("grid.count", "Grid points", hasBoundary, "61, 1, 61", VECTORS),
  ],
  problem: [box("viscosity", "Viscosity", hasFluid, "1"), box("label", "Label", () => true, "optional", WORDS)],
};

/** @type {Pick<Field, "path" | "applies">[]} the form's paths, and others that a choice can rule out */
const RULES = [
  ...Object.values(FIELDS).flat(),
  ...["boundary", "ambient"].map((path) => ({ path, applies: hasBoundary })),
  { path: "wall", applies: hasFluid },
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

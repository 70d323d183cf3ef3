/** The choice of a wall, and of the flow far away. */
import { isVector } from "../view3d/outline.js";
import { belowTheBodies } from "./arrange.js";
import { createSelect } from "./controls.js";
import { hasFluid } from "./fields.js";

/** @import {Draft} from "./draft.js" */

/** @type {[string, string][]} */
const WALLS = [["none", "None"], ["plane", "No-slip plane"]];
/** @type {[string, string][]} */
const FLOWS = [["still", "Still"], ["uniform", "Uniform"], ["shear", "Shear"], ["strain", "Strain"]];
const AXES = [0, 1, 2];

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
/** @param {number[]} vector */
const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));

/**
 * Shear of unit rate that is at rest on the wall: v = t n·(x − point), with t as near to x as it can be.
 * @param {any} wall
 */
function shearOver(wall) {
  const point = isVector(wall?.point) ? wall.point : [0, 0, 0];
  const normal = unit(isVector(wall?.normal) && wall.normal.some(Boolean) ? wall.normal : [0, 0, 1]);
  const along = Math.abs(normal[0]) < 0.9 ? 0 : 1;
  const tangent = unit(normal.map((n, axis) => Number(axis === along) - n * normal[along]));
  return {
    velocity: tangent.map((t) => -t * dot(normal, point)),
    gradient: tangent.map((t) => normal.map((n) => t * n)),
  };
}

/** @type {Record<string, (wall: unknown) => object[]>} */
const PRESETS = {
  still: () => [],
  uniform: () => [{ velocity: [1, 0, 0] }],
  shear: (wall) => [shearOver(wall)],
  strain: () => [{ gradient: [[1, 0, 0], [0, 0, 0], [0, 0, -1]] }],
};

/**
 * A strain's gradient is symmetric, and the square of a shear's is zero.
 * @param {any} ambient
 */
function flowOf(ambient) {
  if (!ambient) return "still";
  const { gradient: g = AXES.map(() => [0, 0, 0]) } = ambient;
  if (!Array.isArray(g) || g.length !== 3 || !g.every(isVector)) return "other";
  const size = Math.hypot(...g.flat());
  /** @param {(i: number, j: number) => number} entry */
  const vanishes = (entry) => AXES.every((i) => AXES.every((j) => Math.abs(entry(i, j)) < 1e-12));
  if (size === 0) return "uniform";
  if (vanishes((i, j) => (g[i][j] - g[j][i]) / size)) return "strain";
  return vanishes((i, j) => dot(g[i], g.map((row) => row[j])) / size ** 2) ? "shear" : "other";
}

/**
 * Makes a change to the wall. A preset shear follows, so that it stays at rest there.
 * @type {(draft: Draft, change: () => void) => void}
 */
export function keepingShear(draft, change) {
  const preset = () => shearOver(draft.firstCase().wall);
  const [given] = draft.values("ambient");
  const before = given && JSON.stringify(preset());
  change();
  if (before && before === JSON.stringify(draft.values("ambient")[0]) && !draft.isEntangled("ambient"))
    draft.set("ambient", [preset()]);
}

/** @param {import("./form.js").Editor} editor */
export function createSurroundings({ edit, editWith }) {
  const wall = createSelect("wall", "Wall", (draft) =>
    ({ options: WALLS, chosen: draft.has("wall") ? "plane" : "none", hidden: !hasFluid(draft) }),
  (chosen) => (chosen === "none" ? edit((draft) => draft.set("wall", []))
    : editWith(belowTheBodies, (draft, plane) => draft.set("wall", [plane]))));
  const ambient = createSelect("ambient", "Flow far away", (draft) => {
    const chosen = flowOf(draft.firstCase().ambient);
    const options = chosen === "other" ? FLOWS.concat([[chosen, "Another gradient"]]) : FLOWS;
    return { options, chosen, hidden: draft.kind !== "solve" || !hasFluid(draft) };
  }, (name) => edit((draft) => draft.set("ambient", PRESETS[name](draft.firstCase().wall))));
  return { wall, ambient };
}

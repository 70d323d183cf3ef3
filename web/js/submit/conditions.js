/** The chosen body's kind of boundary condition, and its regions. */
import { fill, h } from "../dom.js";
import { PHYSICS } from "../physics.js";
import { createControl, createSelect } from "./controls.js";
import { condition, regionDatum, regionFields } from "./fields.js";

/**
 * @import {Control} from "./controls.js"
 * @import {Draft} from "./draft.js"
 * @import {Editor} from "./form.js"
 */

const REGIONS = "boundary.regions";
const BY_REGIONS = "A region with no place takes the rest. Places and values may be formulas in";
/** @type {Record<string, Record<string, [title: string, start: object, advice: string]>>} by physics; the first is the usual one */
const CONDITIONS = {
  stokes: {
    moved: ["Moved", PHYSICS.stokes.driven, "Velocity and slip may be formulas in"],
    free: ["Free", { force: [0, 0, -1] }, "Its motion is found. Slip may be formulas in"],
    traction: ["Given traction", { traction: [0, 0, -1] }, "The force per area of the fluid on the surface. It may be formulas in"],
    regions: ["By regions", { regions: [{ where: "z > 0", velocity: [0, 0, 1] }, { traction: [0, 0, 0] }] }, BY_REGIONS],
    point_force: ["Point force inside", { point_force: { position: [0, 0, 0], force: [0, 0, 1] } }, ""],
  },
  laplace: {
    value: ["Given value", PHYSICS.laplace.driven, "A potential, temperature or concentration. It may be a formula in"],
    flux: ["Given flux", { flux: -1 }, "Negative where the body gives off heat, or carries positive charge. It may be a formula in"],
    regions: ["By regions", { regions: [{ where: "z > 0", value: 1 }, { flux: 0 }] }, BY_REGIONS],
    point_source: ["Point source inside", { point_source: { position: [0, 0, 0] } }, ""],
  },
};
const VARIABLES = " x, y, z (from the body’s reference point) and nx, ny, nz (the normal into the";

/** @type {(draft: Draft, name: string) => void} */
function applyCondition(draft, name) {
  const slip = draft.values("boundary.slip");
  draft.set("boundary", [structuredClone(CONDITIONS[draft.physics][name][1])]);
  if (name === "moved" || name === "free") draft.set("boundary.slip", slip);
}

/** @type {(editor: Editor, index: number) => {node: HTMLElement, controls: Control[]}} */
function createRegion({ edit }, index) {
  const path = `${REGIONS}.${index}`;
  const given = createSelect(path, "Given", (draft) =>
    ({ options: PHYSICS[draft.physics].data, chosen: regionDatum(draft, path) }),
  (chosen) => edit((draft) => {
    const { data, zero } = PHYSICS[draft.physics];
    for (const [name] of data) draft.set(`${path}.${name}`, name === chosen ? [structuredClone(zero)] : []);
  }));
  const [where, group, ...values] = regionFields(path).map((field) => createControl(field, edit));
  const onclick = () => edit((draft) => {
    draft.removeItem(REGIONS, index);
    if (draft.values(REGIONS)[0].length) return;
    draft.set(REGIONS, []);
    if (!draft.has("boundary")) applyCondition(draft, Object.keys(CONDITIONS[draft.physics])[0]);
  });
  const controls = [where, group, given, ...values];
  const head = h("div", { class: "toolbar wide" }, h("h3", { class: "grow" }, `Region ${index}`),
    h("button", { type: "button", class: "quiet danger", onclick }, "Remove region"));
  return { controls, node: h("div", { class: "fields wide region" }, head, controls.map(({ node }) => node)) };
}

/** @param {Editor} editor */
export function createConditions(editor) {
  /** @type {ReturnType<typeof createRegion>[]} */
  let regions = [];
  const list = h("div", { class: "stack wide" });
  const advice = h("p", { class: "muted small wide" });
  const onclick = () => editor.edit((draft) => draft.values(REGIONS)[0].push(structuredClone(PHYSICS[draft.physics].resting)));
  const add = h("button", { type: "button", class: "quiet", onclick }, "Add a region");
  const select = createSelect("boundary", "Condition", (draft) => ({
    options: Object.entries(CONDITIONS[draft.physics]).map(([name, [title]]) => [name, title]),
    chosen: condition(draft),
    disabled: draft.resolve("boundary") in draft.vary,
  }), (name) => editor.edit((draft) => applyCondition(draft, name)));

  /** @param {Draft} draft */
  function load(draft) {
    select.load(draft);
    const [given, ...varied] = draft.values(REGIONS);
    const count = Array.isArray(given) && !varied.length && !(draft.resolve(REGIONS) in draft.vary) ? given.length : 0;
    if (count !== regions.length) {
      regions = Array.from({ length: count }, (_, index) => createRegion(editor, index));
      fill(list, regions.map(({ node }) => node), count > 0 && h("div", { class: "actions" }, add));
    }
    const words = CONDITIONS[draft.physics][condition(draft)]?.[2];
    fill(advice, words && `${words}${VARIABLES} ${PHYSICS[draft.physics].medium}).`);
  }
  return { control: { ...select, load }, extras: [list, advice], regionControls: () => regions.flatMap(({ controls }) => controls) };
}

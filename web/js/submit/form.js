/** The form: each edit changes its own path in the draft, and nothing else that still applies. */
import { h } from "../dom.js";
import { PHYSICS } from "../physics.js";
import { card } from "../widgets.js";
import { createBodyList } from "./body-list.js";
import { createConditions } from "./conditions.js";
import { createControl, createSelect } from "./controls.js";
import { dotted, Draft, isWithin } from "./draft.js";
import { changeAndPrune, FIELDS, hasBody, hasFluid, hasTolerance, isSolved } from "./fields.js";
import { createSource } from "./source.js";
import { createSurroundings, keepingShear } from "./surroundings.js";

/**
 * @import {Control} from "./controls.js"
 * @typedef {{prune?: boolean}} EditOptions pruning is for edits that leave the same body chosen
 * @typedef {object} Editor
 * @property {(change: (draft: Draft) => void, options?: EditOptions) => void} edit
 * @property {<T>(find: (draft: Draft) => Promise<T>, change: (draft: Draft, found: T) => void,
 *   options?: EditOptions) => Promise<void>} editWith an edit that must ask the service first
 */

/** @type {[string, string][]} */
const MODES = [["accuracy", "An accuracy"], ["scheme", "A mesh and scheme"]];
/** @type {[string, string][]} */
const SIDES = [["outside", "Outside it"], ["inside", "Inside: a container"]];

/**
 * "/base/geometry/radius" and "/vary/geometry.radius/1" both lie within geometry.radius.
 * @param {string} pointer
 */
function pathOf(pointer) {
  return dotted(pointer.replace(/^\/((base|vary)\/)?/, "").replaceAll("/", "."));
}

/**
 * The innermost control that holds the path, unless others lie within the path: then the first of those.
 * @type {(controls: Control[], draft: Draft, path: string) => Control | undefined}
 */
function controlFor(controls, draft, path) {
  const shown = controls.filter(({ node }) => !node.closest("[hidden]"));
  const [holder] = shown.filter((control) => isWithin(path, draft.resolve(control.path)))
    .sort((a, b) => draft.resolve(b.path).length - draft.resolve(a.path).length);
  if (holder && draft.resolve(holder.path) === path) return holder;
  return shown.find((control) => isWithin(draft.resolve(control.path), path)) ?? holder;
}

/** @type {(draft: Draft, accurate: boolean) => void} */
function applyMode(draft, accurate) {
  draft.set("tolerance", accurate ? [1e-4] : []);
  draft.set("scheme", accurate ? [] : [{ name: "auto" }]);
  draft.forEachBody(() => {
    draft.set("geometry.level", accurate ? [] : [2]);
    draft.set("geometry.degree", []);
  });
}

/** @type {(draft: Draft, kind: string, physics: string) => void} */
function applyKind(draft, kind, physics) {
  draft.set("kind", [kind]);
  draft.set("physics", physics === "stokes" ? [] : [{ name: physics }]);
  const { driven, resting } = PHYSICS[physics];
  draft.forEachBody(() =>
    draft.set("boundary", kind === "solve" ? [structuredClone(draft.values("container").includes(true) ? resting : driven)] : []));
}

/**
 * The bodies stay, and a job that asks for a matrix asks for the other physics' matrix.
 * @type {(draft: Draft, physics: string) => void}
 */
function applyPhysics(draft, physics) {
  const wantsMatrix = draft.kind === PHYSICS[draft.physics].matrixKind;
  for (const path of ["ambient", "wall", "viscosity"]) draft.set(path, []);
  applyKind(draft, wantsMatrix ? PHYSICS[physics].matrixKind : "solve", physics);
}

/** @type {(draft: Draft, inside: boolean) => void} */
function applySide(draft, inside) {
  draft.makeList();
  draft.set("container", inside ? [true] : []);
  draft.simplify();
}

/** @param {(draft: Draft) => void} onEdit */
export function createForm(onEdit) {
  let draft = new Draft({});
  let mode = "accuracy";
  let waiting = Promise.resolve();

  /** @type {Editor["edit"]} */
  function edit(change, { prune = true } = {}) {
    if (prune) changeAndPrune(draft, () => keepingShear(draft, () => change(draft)));
    else change(draft);
    refresh();
    onEdit(draft);
  }

  /** @type {Editor} */
  const editor = {
    edit,
    editWith: (find, change, options) => (waiting = waiting.then(async () => {
      const found = await find(draft);
      edit(() => change(draft, found), options);
    })),
  };
  const source = createSource((geometry) => edit(() => {
    for (const [name, value] of Object.entries(geometry)) draft.set(`geometry.${name}`, value === undefined ? [] : [value]);
  }));
  const physics = createSelect("physics", "Physics", () => ({
    options: Object.entries(PHYSICS).map(([name, { title }]) => [name, title]), chosen: draft.physics, hidden: !isSolved(draft),
  }), (name) => edit(() => applyPhysics(draft, name), { prune: false }));
  const kind = createSelect("kind", "Compute", () => ({
    options: hasBody(draft) ? PHYSICS[draft.physics].kinds.filter(([name]) => name !== "quadrature" || !draft.isList)
      : [[draft.kind, "As in the JSON"]],
    chosen: draft.kind,
  }), (name) => edit(() => {
    applyKind(draft, name, draft.physics);
    if (name === "quadrature") mode = "scheme";
  }));
  const modes = createSelect("mode", "Choose by", () => ({ options: MODES, chosen: mode, hidden: !isSolved(draft) }),
    (name) => edit(() => applyMode(draft, (mode = name) === "accuracy")));
  const side = createSelect("container", "The fluid is", () => ({
    options: SIDES, chosen: draft.values("container").includes(true) ? "inside" : "outside", hidden: !isSolved(draft),
  }), (name) => edit(() => applySide(draft, name === "inside")));
  const [list, conditions, { wall, ambient }] = [createBodyList(editor), createConditions(editor), createSurroundings(editor)];
  const fields = Object.entries(FIELDS).flatMap(([group, members]) => members.map((field) => {
    const inOtherMode = () => MODES.some(([name]) => name === group && name !== mode);
    return { group, control: createControl({ ...field, applies: () => !inOtherMode() && field.applies(draft) }, edit) };
  }));
  const fixedControls = [list.control, source.control, conditions.control, physics, kind, modes, side, wall, ambient,
    ...fields.map(({ control }) => control)];
  const controls = () => [...fixedControls, ...conditions.regionControls()];

  /** @param {string[]} groups */
  const nodes = (...groups) => fields.filter(({ group }) => groups.includes(group)).map(({ control }) => control.node);
  /** @param {(HTMLElement | HTMLElement[])[]} children */
  const grid = (...children) => h("div", { class: "fields" }, ...children);
  const problem = card("Problem", grid(physics.node, kind.node, nodes("problem")));
  const placement = h("details", { class: "wide" }, h("summary", {}, "Turning and scaling"), grid(nodes("placement")));
  const condition = h("div", { class: "fields divided" }, conditions.control.node, nodes("condition"), conditions.extras);
  const title = h("h2", { class: "grow" });
  const body = h("section", { class: "card stack" }, h("div", { class: "toolbar" }, title, list.buttons),
    grid(list.control.node, source.control.node, nodes("body"), side.node, source.extras, placement), condition);
  const surroundings = card("Surroundings", grid(wall.node, nodes("wall")), grid(ambient.node, nodes("ambient")));
  const method = card("Accuracy", grid(modes.node, nodes("accuracy", "scheme")));
  const field = h("details", { class: "card" }, h("summary", {}, "Probes and grid"), grid(nodes("field")));

  function refresh() {
    for (const control of fixedControls) control.load(draft);
    for (const control of conditions.regionControls()) control.load(draft);
    title.textContent = draft.bodyCount > 1 ? `${draft.bodyCount} bodies` : "Body";
    body.hidden = method.hidden = !hasBody(draft);
    surroundings.hidden = !hasFluid(draft) && draft.kind !== "solve";
    side.node.children[0].textContent = `The ${PHYSICS[draft.physics].medium} is`;
    condition.hidden = field.hidden = draft.kind !== "solve";
  }

  /** @param {Draft} next */
  function load(next) {
    next.body = Math.max(Math.min(draft.body, next.bodyCount - 1), 0);
    draft = next;
    mode = hasTolerance(draft) ? "accuracy" : "scheme";
    field.open ||= draft.has("grid") || draft.has("probes");
    placement.open ||= draft.values("geometry.rotation.degrees").some(Boolean);
    refresh();
  }

  /**
   * Shows the problem beside its field, or else beside the choice that leads to it; null clears it.
   * @param {import("../api.js").Problem | null} fault
   */
  function complain(fault) {
    const path = pathOf(fault?.pointer ?? "");
    const target = controlFor(controls(), draft, path);
    const number = Number(path.match(/^bodies\.(\d+)/)?.[1] ?? draft.body);
    const elsewhere = number !== draft.body && h("button", { type: "button", class: "quiet",
      onclick: () => edit(() => (draft.body = number), { prune: false }) }, `Show body ${number}`);
    for (const control of controls()) control.complain(...(control === target && fault ? [fault.detail, elsewhere] : []));
    for (const folded of [placement, field]) folded.open ||= folded.contains(target?.node ?? null);
  }

  return { parts: [problem, body, surroundings, method, field], load, complain, upload: source.upload };
}

/** The form: each edit changes its own path in the draft, and nothing else that still applies. */
import { h } from "../dom.js";
import { card, setOptions } from "../widgets.js";
import { createControl, labelled } from "./controls.js";
import { Draft, isWithin } from "./draft.js";
import { changeAndPrune, FIELDS, hasBody, hasTolerance, isSolved } from "./fields.js";
import { createSource } from "./source.js";

/** @import {Control} from "./controls.js" */

/** @type {[string, string][]} */
const KINDS = [["solve", "Force and torque"], ["resistance", "Resistance matrix"], ["quadrature", "Quadrature errors"]];
/** @type {[string, string][]} */
const MODES = [["accuracy", "An accuracy"], ["scheme", "A mesh and scheme"]];

/**
 * "/base/geometry/radius" and "/vary/geometry.radius/1" both lie within geometry.radius.
 * @param {string} pointer
 */
function pathOf(pointer) {
  return pointer.replace(/^\/((base|vary)\/)?/, "").replaceAll("/", ".");
}

/** @param {(draft: Draft) => void} onEdit */
export function createForm(onEdit) {
  let draft = new Draft({});
  const mode = setOptions(h("select", { name: "mode", onchange: () => edit(applyMode) }), MODES, "accuracy");
  const kind = h("select", { name: "kind", onchange: () => edit(applyKind) });
  const source = createSource((geometry) => edit(() => {
    for (const [name, value] of Object.entries(geometry)) draft.set(`geometry.${name}`, value === undefined ? [] : [value]);
  }));
  const kindControl = labelled("kind", "Compute", kind, () => setOptions(kind,
    hasBody(draft) ? KINDS : [[draft.kind, "As in the JSON"]], draft.kind));
  const modeControl = labelled("mode", "Choose by", mode, () => (modeControl.node.hidden = !isSolved(draft)));
  const fields = Object.entries(FIELDS).flatMap(([group, members]) => members.map((field) =>
    ({ group, field, control: createControl(field, (values) => edit(() => draft.set(field.path, values))) })));
  const controls = [...fields.map(({ control }) => control), source.control, kindControl, modeControl];

  function applyMode() {
    const accurate = mode.value === "accuracy";
    draft.set("tolerance", accurate ? [1e-4] : []);
    draft.set("scheme", accurate ? [] : [{ name: "auto" }]);
    draft.set("geometry.level", accurate ? [] : [2]);
    draft.set("geometry.degree", []);
  }

  function applyKind() {
    draft.set("kind", [kind.value]);
    if (kind.value === "solve") draft.set("boundary.velocity", [[0, 0, 1]]);
    if (kind.value === "quadrature") mode.value = "scheme";
  }

  /** @param {() => void} change */
  function edit(change) {
    changeAndPrune(draft, change);
    refresh();
    onEdit(draft);
  }

  function refresh() {
    for (const control of controls) control.load(draft);
    for (const { group, field, control } of fields) {
      const inOtherMode = MODES.some(([name]) => name === group && name !== mode.value);
      const isSet = draft.values(field.path).some((value) => value !== "auto");
      const inUse = control.node.contains(document.activeElement);
      control.node.hidden = !isSet && !inUse && (inOtherMode || !field.applies(draft));
    }
    for (const part of [body, method, more]) part.hidden = !hasBody(draft);
  }

  /** @param {string[]} groups */
  const nodes = (...groups) => fields.filter(({ group }) => groups.includes(group)).map(({ control }) => control.node);
  /** @param {(HTMLElement | HTMLElement[])[]} children */
  const grid = (...children) => h("div", { class: "fields" }, ...children);
  const body = card("Body", grid(source.control.node, nodes("body"), source.extras));
  const method = card("Accuracy", grid(modeControl.node, nodes("accuracy", "scheme")));
  const more = h("details", { class: "card" }, h("summary", {}, "Placement and flow field"), grid(nodes("more")));
  const problem = card("Problem", grid(kindControl.node, nodes("motion", "label")));

  /** @param {Draft} next */
  function load(next) {
    draft = next;
    const has = (/** @type {string} */ path) => draft.values(path).length > 0;
    mode.value = hasTolerance(draft) ? "accuracy" : "scheme";
    more.open ||= ["grid", "probes", "geometry.rotation"].some(has);
    refresh();
  }

  /**
   * Shows the problem beside its field, if the form has that field; null clears it.
   * @param {import("../api.js").Problem | null} fault
   */
  function complain(fault) {
    const path = pathOf(fault?.pointer ?? "");
    const shown = controls.filter((control) => !control.node.hidden);
    /** @type {Control | undefined} */
    const target = shown.find((control) => control === source.control
      ? /^geometry(\.shape|\.mesh|$)/.test(path)
      : isWithin(path, control.path) || (path !== "geometry" && isWithin(control.path, path)));
    for (const control of controls) control.complain(control === target && fault ? fault.detail : "");
    more.open ||= more.contains(target?.node ?? null);
  }

  return { parts: [body, problem, method, more], load, complain, upload: source.upload };
}

/** Labelled controls, each with a place for the service's complaint. */
import { fill, h } from "../dom.js";
import { setOptions } from "../widgets.js";
import { WORDS } from "./text.js";

/**
 * @import {Draft} from "./draft.js"
 * @import {Field} from "./fields.js"
 * @typedef {object} Control
 * @property {string} path
 * @property {HTMLElement} node
 * @property {(...words: import("../dom.js").Child[]) => void} complain no words clear it
 * @property {(draft: Draft) => void} load
 */

/**
 * @param {string} path
 * @param {string} label
 * @param {HTMLElement} input
 * @param {Control["load"]} load
 * @returns {Control}
 */
export function labelled(path, label, input, load) {
  const complaint = h("p", { class: "complaint", id: `complaint-${path}`, "aria-live": "polite" });
  input.id = `field-${path}`;
  input.setAttribute("aria-describedby", complaint.id);
  const isGroup = input.role === "group";
  const caption = isGroup ? h("span", {}, label) : h("label", { for: input.id }, label);
  /** @type {Control["complain"]} */
  const complain = (...words) => {
    fill(complaint, words);
    input.ariaInvalid = words.length ? "true" : null;
  };
  return { path, node: h("div", { class: isGroup ? "field wide" : "field" }, caption, input, complaint), complain, load };
}

/**
 * @param {string} path
 * @param {string} label
 * @param {(draft: Draft) => {options: [string, string][], chosen: string, hidden?: boolean, disabled?: boolean}} describe
 * @param {(chosen: string) => void} onChoose
 */
export function createSelect(path, label, describe, onChoose) {
  /** @type {HTMLSelectElement} */
  const select = h("select", { name: path, onchange: () => onChoose(select.value) });
  const control = labelled(path, label, select, (draft) => {
    const { options, chosen, hidden = false, disabled = false } = describe(draft);
    setOptions(select, options, chosen).disabled = disabled;
    control.node.hidden = hidden;
  });
  return control;
}

/** @type {(field: Field, onEdit: (values: unknown[]) => void) => Control} */
function createBox(field, onEdit) {
  const { path } = field;
  let syntax = WORDS;
  /** @type {HTMLInputElement} */
  const input = h("input", { name: path, autocomplete: "off", spellcheck: "false",
    oninput: () => onEdit(syntax.parse(input.value)) });
  const control = labelled(path, field.label, input, (draft) => {
    const now = { ...field, ...field.vary?.(draft) };
    syntax = now.syntax ?? WORDS;
    control.node.children[0].textContent = now.label;
    input.disabled = draft.isEntangled(path);
    input.placeholder = input.disabled ? "varied in the JSON" : (now.hint ?? "");
    if (input !== document.activeElement) input.value = input.disabled ? "" : syntax.print(draft.values(path));
  });
  control.node.classList.toggle("long", Boolean(field.long));
  return control;
}

/** @type {(field: Field, choices: (string | number)[], onEdit: (values: unknown[]) => void) => Control} */
function createChips({ path, label }, choices, onEdit) {
  /** @type {HTMLInputElement[]} */
  const boxes = choices.map((value) => h("input", { type: "checkbox", name: path, value,
    onchange: () => onEdit(choices.filter((_, k) => boxes[k].checked)) }));
  const group = h("div", { class: "chips", role: "group", "aria-label": label },
    boxes.map((input) => h("label", {}, input, input.value)));
  return labelled(path, label, group, (draft) => {
    const chosen = draft.values(path).map((value) => String(value).toLowerCase());
    for (const input of boxes) {
      input.checked = chosen.includes(input.value.toLowerCase());
      input.disabled = draft.isEntangled(path);
    }
  });
}

/**
 * A field's control. It shows while the field applies, is set or is in use.
 * @param {Field} field
 * @param {import("./form.js").Editor["edit"]} edit
 * @returns {Control}
 */
export function createControl(field, edit) {
  /** @param {unknown[]} values */
  const onEdit = (values) => edit((draft) =>
    draft.set(field.path, !values.length && field.cleared !== undefined && field.applies(draft) ? [structuredClone(field.cleared)] : values));
  const control = field.choices ? createChips(field, field.choices, onEdit) : createBox(field, onEdit);
  /** @param {Draft} draft */
  function load(draft) {
    control.load(draft);
    const isSet = draft.values(field.path).some((value) => value !== "auto");
    control.node.hidden = !isSet && !control.node.contains(document.activeElement) && !field.applies(draft);
  }
  return { ...control, load };
}

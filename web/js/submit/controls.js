/** Labelled controls, each with a place for the service's complaint. */
import { h } from "../dom.js";
import { WORDS } from "./text.js";

/**
 * @import {Draft} from "./draft.js"
 * @typedef {object} Control
 * @property {string} path
 * @property {HTMLElement} node
 * @property {(text: string) => void} complain "" clears it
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
  /** @param {string} text */
  const complain = (text) => {
    complaint.textContent = text;
    input.ariaInvalid = text ? "true" : null;
  };
  return { path, node: h("div", { class: isGroup ? "field wide" : "field" }, caption, input, complaint), complain, load };
}

/**
 * @param {import("./fields.js").Field} field
 * @param {(values: unknown[]) => void} onEdit
 */
export function createControl(field, onEdit) {
  const { path, label, choices } = field;
  if (!choices) {
    let syntax = WORDS;
    /** @type {HTMLInputElement} */
    const input = h("input", { name: path, autocomplete: "off", spellcheck: "false",
      oninput: () => onEdit(syntax.parse(input.value)) });
    return labelled(path, label, input, (draft) => {
      const now = { ...field, ...field.vary?.(draft) };
      syntax = now.syntax ?? WORDS;
      input.disabled = draft.isEntangled(path);
      input.placeholder = input.disabled ? "varied in the JSON" : (now.hint ?? "");
      if (input !== document.activeElement) input.value = input.disabled ? "" : syntax.print(draft.values(path));
    });
  }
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

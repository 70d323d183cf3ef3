/** Labelled inputs for toolbars. */
import { problemOf } from "../api.js";
import { h } from "../dom.js";

/**
 * @param {string} label
 * @param {string[][]} options the value and the text of each
 * @param {() => void} onchange
 */
export function choice(label, options, onchange) {
  const name = label.toLowerCase();
  const items = options.map(([value, text]) => h("option", { value }, text));
  const input = h("select", { onchange, name, "aria-label": label }, items);
  return { input, label: h("label", {}, label, input) };
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {() => void} onchange
 */
export function toggle(label, checked, onchange) {
  const input = h("input", { type: "checkbox", checked, onchange });
  return { input, label: h("label", {}, input, label) };
}

/**
 * @param {string} label
 * @param {import("../dom.js").Attributes} attributes
 */
export function numberInput(label, attributes) {
  const input = h("input", { type: "number", required: true, ...attributes });
  return { input, label: h("label", {}, label, input) };
}

/**
 * @param {unknown} error
 * @param {() => void} retry
 */
export function failureNotice(error, retry) {
  const button = h("button", { type: "button", class: "quiet", onclick: retry }, "Try again");
  return h("p", { class: "notice error", role: "alert" }, problemOf(error).detail, " ", button);
}

/** The kinds of rule that the pictures tell apart. */
import { h } from "../dom.js";
import { paletteCanvas } from "../view3d/scale.js";

/** @typedef {import("./data.js").ElementReport} ElementReport */

/** Light enough for dark dots to show on each. */
export const KINDS = [
  { key: "gauss", name: "Gauss", colour: "#e9eef4" },
  { key: "refined", name: "Gauss, more points", colour: "#7fd6b4" },
  { key: "modified-gauss", name: "Modified Gauss", colour: "#7dbdf0" },
  { key: "duffy", name: "Duffy", colour: "#ff9d66" },
  { key: "adjusted", name: "Adjusted weights", colour: "#eba9d3" },
  { key: "adaptive", name: "Adaptive", colour: "#ffd45e" },
];

/**
 * Each element's place in KINDS. Gauss rules above the commonest order count as refined.
 * @param {ElementReport[]} elements
 */
export function kindsOf(elements) {
  const regular = elements.filter(({ role }) => role === "regular").map(({ count }) => count);
  const usual = regular.sort((a, b) => a - b)[regular.length >> 1] ?? Infinity;
  return elements.map(({ rule, count }) => {
    const key = rule === "gauss" && count > usual ? "refined" : rule;
    return KINDS.findIndex((kind) => kind.key === key);
  });
}

/** @param {ElementReport} element */
export function describeRule({ rule, n, type }) {
  const name = KINDS.find(({ key }) => key === rule)?.name ?? rule;
  return [name, n && `n = ${n}`, type && `type ${type}`].filter(Boolean).join(", ");
}

export function ruleLegend() {
  return h(
    "ul",
    { class: "rule-legend", "aria-label": "Rules" },
    KINDS.map(({ name, colour }) => h("li", {}, paletteCanvas([colour], false), name)),
    h("li", {}, h("span", { class: "mark-type" }, "1"), "Type of weights"),
    h("li", {}, h("span", { class: "mark-dot" }), "Quadrature point"),
    h("li", {}, h("span", { class: "mark-node" }), "Collocation point"),
  );
}

// Maps of how each element is integrated for one collocation point, from a point.json.
import { LEVEL, SCHEME } from "./data.js";
import { linearColours, logColours, maps, namedColours, signedColours } from "./maps.js";
import { dots, elementShapes, viewFrom } from "./shapes.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {import("./data.js").Picture} Picture */
/** @typedef {import("./maps.js").Panel} Panel */
/** @typedef {(elements: Row[], view: import("./shapes.js").View, row: Row) => Partial<Panel>} Painter */

const TYPE_COLOURS = ["#4477aa", "#ee6677", "#228833", "#66ccee", "#997700", "#004488", "#994455"];
const RULE_COLOURS = {
  "Gauss, n = 3": "#f4f4f4",
  "Gauss, n = 6": "#9aa5b1",
  "modified Gauss, n = 3": "#eecc66",
  "Duffy, n = 6": "#c03fc0",
  ...Object.fromEntries(TYPE_COLOURS.map((colour, k) => [`adjusted, type ${k + 1}`, colour])),
  "adjusted, no type": "#222222",
};
const ROLE_COLOURS = { singular: "#4477aa", near: "#88ccaa", regular: "#f4f4f4" };

/** @param {Row} element */
function ruleName({ rule, n, type }) {
  if (rule === "adjusted") return type ? `adjusted, type ${type}` : "adjusted, no type";
  return `${{ gauss: "Gauss", duffy: "Duffy" }[String(rule)] ?? "modified Gauss"}, n = ${n}`;
}

/** Every quadrature point of the elements that have this member, with it as its value. */
const weighted = (/** @type {string} */ member) => /** @type {Painter} */ (elements, view, row) => ({
  outlines: elementShapes(elements, view, () => 0),
  dots: elements.flatMap((e) => (e[member] ? dots(e.positions, view, (k) => e[member][k]) : [])),
  dotSize: (member === "weights" ? 22 : 70) / 3 ** (row[LEVEL] - 1),
});

const filled = (/** @type {(element: Row) => number | string} */ value) =>
  /** @type {Painter} */ (elements, view) => ({ shapes: elementShapes(elements, view, value) });

/** @satisfies {Record<string, [Painter, import("./maps.js").Colouring]>} */
const KINDS = {
  role: [filled((element) => element.role), namedColours(ROLE_COLOURS)],
  rule: [filled(ruleName), namedColours(RULE_COLOURS)],
  error: [filled((element) => Math.max(element.error, 1e-16)), logColours("absolute error of ∫ 1/r on the element")],
  weights: [weighted("weights"), linearColours("weight on the master element")],
  adjustments: [weighted("adjustments"), signedColours("adjusted weight less Gauss's")],
};

/**
 * A sphere is seen from above the point.
 * @param {keyof KINDS} kind
 * @param {Picture[]} pictures
 * @param {string[]} [titles] Otherwise the scheme and the level.
 */
export function elementMaps(kind, pictures, titles) {
  const [paint, colouring] = KINDS[kind];
  const flat = pictures[0].row["geometry.shape"] === "sheet";
  const panels = pictures.map(({ row, files }, k) => {
    const { position, elements } = files["point.json"];
    const view = viewFrom(flat ? [0, 0, 1] : position);
    const name = titles?.[k] ?? `${row[SCHEME]}, level ${row[LEVEL]}`;
    const title = kind === "error" ? `${name}: ${row["point.error"].toExponential(1)}` : name;
    return { title, marked: dots([position], view), ...paint(elements, view, row) };
  });
  return maps(panels, colouring, { reach: flat ? 0.52 : 1.04, columns: titles?.length ?? 4 });
}

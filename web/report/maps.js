// Panels of coloured shapes and dots that share one legend.
import { ellipse } from "./shapes.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {import("./figure.js").Spec} Spec */
/**
 * @typedef {object} Panel
 * @property {string | string[]} title
 * @property {Row[]} [shapes] Coloured by their value.
 * @property {Row[]} [outlines] Drawn in grey, under the rest.
 * @property {Row[]} [dots] Coloured by their value, or dark where they have none.
 * @property {number} [dotSize]
 * @property {number[]} [rim] The semi-axes of the body's outline.
 * @property {Row[]} [marked] The collocation point.
 */
/** @typedef {(values: any[]) => Spec} Colouring Gives the colour channel for these values. */

const bar = (/** @type {string} */ title, /** @type {Spec} */ scale, /** @type {Spec} */ labels) => ({
  type: "quantitative",
  scale: { ...scale, clamp: true },
  legend: { title, orient: "bottom", gradientLength: 190, gradientThickness: 10, ...labels },
});

/** @type {(values: number[]) => number[]} */
const extent = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);

/** The bar leaves out the lowest hundredth, which takes its end's colour. @type {(title: string) => Colouring} */
export const logColours = (title) => (values) => {
  const [least, most] = extent(values.sort((a, b) => a - b).slice(values.length / 100)).map(Math.log10);
  const [low, high] = [Math.floor(least), Math.ceil(most)];
  const step = Math.ceil((high - low) / 4) || 1;
  const ticks = Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, k) => 10 ** (high - k * step));
  const scale = { type: "log", scheme: "viridis", domain: [10 ** low, 10 ** high] };
  return bar(title, scale, { format: ".0e", values: ticks.reverse() });
};

/** @type {(title: string) => Colouring} */
export const linearColours = (title) => (values) =>
  bar(title, { scheme: "viridis", domain: extent(values) }, { format: ".3~g" });

/** @type {(title: string) => Colouring} */
export const signedColours = (title) => (values) => {
  const reach = Math.max(...extent(values).map(Math.abs));
  return bar(title, { scheme: "redblue", reverse: true, domain: [-reach, reach] }, { format: ".3~g" });
};

/** @type {(palette: Record<string, string>) => Colouring} */
export const namedColours = (palette) => (values) => {
  const domain = Object.keys(palette).filter((name) => values.includes(name));
  return {
    type: "nominal",
    scale: { domain, range: domain.map((name) => palette[name]) },
    legend: { title: null, orient: "bottom", columns: 6, symbolType: "square", symbolStrokeColor: "#999" },
  };
};

/**
 * @param {Panel} panel
 * @param {Spec} colour
 */
function layers({ outlines, shapes, dots, dotSize = 14, marked, rim }, colour) {
  const at = { longitude: { field: "x" }, latitude: { field: "y" } };
  const tooltip = { field: "value", ...(colour.type === "nominal" ? {} : { format: ".3~e" }) };
  const edge = { type: "geoshape", stroke: "#8c8c8c", strokeWidth: 0.5, strokeJoin: "round", clip: true };
  // Small cells have no edges; a stroke of their own colour closes the gaps between them.
  const smooth = (shapes?.length ?? 0) > 600;
  const circle = { type: "circle", opacity: 1, size: dotSize };
  const valued = dots?.[0]?.value !== undefined;
  /** @type {[Row[] | undefined, Spec, Spec][]} */
  const parts = [
    [outlines, { ...edge, fill: "#f6f6f6", stroke: "#bbb" }, {}],
    [shapes, { ...edge, strokeWidth: smooth ? 1 : 0.5 },
      { fill: colour, tooltip, ...(smooth && { stroke: { ...colour, field: "edge", legend: null } }) }],
    [rim && [ellipse(rim)], { ...edge, filled: false, stroke: "#444", strokeWidth: 0.8 }, {}],
    [dots, { ...circle, fill: "#222" }, { ...at, ...(valued && { fill: colour, tooltip }) }],
    [marked, { ...circle, size: 50, fill: "#e4002b", stroke: "white", strokeWidth: 1 }, at],
  ];
  return parts
    .filter(([values]) => values?.length)
    .map(([values, mark, encoding]) => ({ data: { values }, mark, encoding }));
}

/**
 * @param {Panel[]} panels
 * @param {Colouring} colouring
 * @param {{reach?: number, columns?: number, size?: number}} [layout] Each panel shows -reach to
 *   reach, in `size` pixels.
 */
export function maps(panels, colouring, { reach = 1.04, columns = 4, size = Math.min(300, 960 / columns - 16) } = {}) {
  const values = panels
    .flatMap(({ shapes = [], dots = [] }) => [...shapes, ...dots])
    .map(({ value }) => value)
    .filter((value) => value !== undefined);
  const colour = { field: "value", ...colouring(values) };
  const projection = { type: "identity", reflectY: true, scale: size / 2 / reach, translate: [size / 2, size / 2] };
  return {
    columns,
    spacing: 16,
    resolve: { scale: { fill: "shared", stroke: "shared" } },
    concat: panels.map((panel) => ({
      title: panel.title,
      width: size,
      height: size,
      projection,
      layer: layers(panel, colour),
    })),
  };
}

/** Sketches for the gallery, on a canvas of 240 × 120. They are drawings, not data. */
import { SCHEME_COLOURS } from "../colours.js";
import { fill, withAttributes } from "../dom.js";

/**
 * @param {string} tag
 * @param {import("../dom.js").Attributes} attributes
 * @param {SVGElement[]} children
 */
function shape(tag, attributes, children = []) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(withAttributes(node, attributes), children);
}

/** @type {(d: string, style?: string, stroke?: string) => SVGElement} */
const path = (d, style = "thin", stroke) => shape("path", { d, class: style, stroke });
/** @type {(cx: number, cy: number, r: number, fill: string) => SVGElement} */
const dot = (cx, cy, r, fill) => shape("circle", { cx, cy, r, fill });
/** @type {(count: number) => number[]} */
const upTo = (count) => [...Array(count).keys()];

/** @type {(cx: number, rx: number, ry: number) => SVGElement[]} */
const body = (cx, rx, ry) => [
  shape("ellipse", { cx, cy: 62, rx, ry, class: "solid" }),
  ...[0.35, 0.75].map((part) => shape("ellipse", { cx, cy: 62, rx: rx * part, ry, class: "thin" })),
  ...[-0.5, 0, 0.5].map((part) => {
    const half = rx * Math.sqrt(1 - part ** 2);
    return path(`M${cx - half} ${62 + ry * part}q${half} ${ry * 0.4} ${2 * half} 0`);
  }),
];

/** @type {(left: number, drops: Record<string, number>) => SVGElement[]} */
const errorPlot = (left, drops) => [
  path(`M${left} 20V102H214`, "axis"),
  ...Object.entries(drops).flatMap(([scheme, drop], line) => {
    const points = upTo(4).map((k) => [left + 10 + (k * (196 - left)) / 3, 28 + 7 * line + (k * drop) / 3]);
    const colour = SCHEME_COLOURS[scheme];
    return [path(`M${points.join("L")}`, "curve", colour), ...points.map(([x, y]) => dot(x, y, 2.5, colour))];
  }),
];

const FOUR_SCHEMES = { G: 14, DG: 24, DGw: 38, DGr: 46 };

/** @type {Record<string, () => SVGElement[]>} */
const SKETCHES = {
  drag: () => [...body(120, 70, 30), path("M120 32V10m-6 7l6-7l6 7M120 92v20m-6-7l6 7l6-7", "arrow")],
  matrix: () => [
    shape("g", { transform: "rotate(-30 68 62)" }, body(68, 46, 22)),
    ...upTo(36).map((k) => {
      const opacity = k % 7 === 0 ? 0.9 : [2, 12, 23, 33].includes(k) ? 0.45 : 0.12;
      const [x, y] = [134 + 14 * (k % 6), 20 + 14 * Math.floor(k / 6)];
      return shape("rect", { x, y, width: 12, height: 12, rx: 2, opacity, fill: "currentColor" });
    }),
  ],
  flow: () => [-1, 1].flatMap((side) => [
    ...[[5, 3], [20, 11], [32, 18], [44, 60], [58, 68], [76, 80]].map(([far, near]) => {
      const [end, middle] = [120 + side * far, 120 + side * near];
      return path(`M${end} 6C${end} 30 ${middle} 36 ${middle} 60S${end} 90 ${end} 114`);
    }),
    shape("circle", { cx: 120 + side * 39, cy: 60, r: 15, class: "solid" }),
  ]),
  pair: () => [[94, 14], [148, -22]].map(([x, down]) =>
    shape("g", { transform: `translate(0 ${down})` }, [...body(x, 22, 22), path(`M${x} 84v16m-5-6l5 6l5-6`, "arrow")])),
  wall: () => [
    ...body(112, 28, 28), path("M140 62h26m-6-5l6 5l-6 5", "arrow"), path("M36 100H204", "arrow"),
    ...upTo(17).map((k) => path(`M${44 + 10 * k} 100l-8 9`)),
  ],
  squirmer: () => [
    ...body(120, 30, 30), path("M120 32V10m-5 6l5-6l5 6", "arrow"),
    ...[-1, 1].map((side) => path(`M${120 + side * 32} 38q${side * 18} 24 0 48m0-8v8l${side * 8}-2`, "arrow")),
  ],
  shear: () => [
    shape("g", { transform: "rotate(-30 120 62)" }, body(120, 44, 22)),
    ...[-1, 1].flatMap((side) => [[46, 70], [24, 36]].map(([up, length]) =>
      path(`M${120 - side * 104} ${62 - side * up}h${side * length}m${-side * 6}-4l${side * 6} 4l${-side * 6} 4`, "arrow"))),
  ],
  container: () => [
    shape("circle", { cx: 120, cy: 62, r: 50, class: "arrow" }),
    ...[83, 157].map((cx) => shape("ellipse", { cx, cy: 62, rx: 7, ry: 19, class: "thin" })),
    ...body(120, 24, 24), path("M120 38V21m-5 6l5-6l5 6", "arrow"),
  ],
  cube: () => [
    path("M84 42l22-20h56v56l-22 20H84Z", "solid"), path("M84 42h56v56M140 42l22-20"),
    ...[[72, 36], [174, 16], [174, 82], [72, 104], [152, 108]].map(([x, y]) => path(`M${x - 4} ${y}h8m-4-4v8`, "arrow")),
  ],
  conductor: () => [
    ...[[-84, -80], [-58, -40], [-30, -18], [0, 0], [30, 18], [58, 40], [84, 80]].map(([far, near]) =>
      path(`M${120 + far} 6C${120 + far} 34 ${120 + near} 42 ${120 + near} 62S${120 + far} 90 ${120 + far} 116`)),
    shape("g", { transform: "rotate(-30 120 62)" }, body(120, 44, 22)),
  ],
  cap: () => [
    ...body(120, 34, 34), shape("path", { d: "M90.6 45a34 34 0 0 1 58.8 0q-29.4 12-58.8 0Z", fill: SCHEME_COLOURS.DG }),
    ...[-50, -25, 0, 25, 50].map((angle) => shape("g", { transform: `rotate(${angle} 120 62)` }, [path("M120 24V8m-4 5l4-5l4 5", "arrow")])),
  ],
  cost: () => errorPlot(34, { auto: 62 }),
  rising: () => [...body(58, 32, 32), path("M58 30V12m-5 6l5-6l5 6", "arrow"), ...errorPlot(114, FOUR_SCHEMES)],
  rotating: () => [...body(58, 32, 32), path("M38 15q20 12 40 0m-8 0h8l-3 7", "arrow"), ...errorPlot(114, FOUR_SCHEMES)],
  sheet: () => [
    path("M84 96L60 96L90 26H190L160 96Z", "solid"),
    ...upTo(4).map((k) => path(`M${80 + 20 * k} 96l30-70M${66 + 6 * k} ${82 - 14 * k}h100`)),
    dot(125, 61, 4, SCHEME_COLOURS.DG),
  ],
  duffy: () => [
    path("M75 15h90v90h-90Z", "solid"),
    path("M75 15l90 90M75 105l90-90"),
    ...[0, 90, 180, 270].map((angle) => shape("g", { transform: `rotate(${angle} 120 60)` },
      [15, 30, 41].flatMap((r) => [-0.7, 0, 0.7].map((t) => dot(120 + r, 60 + r * t, 1.8, "currentColor"))))),
    dot(120, 60, 4, SCHEME_COLOURS.DG),
  ],
};

/** @param {string} name */
export function thumbnail(name) {
  return shape("svg", { viewBox: "0 0 240 120", "aria-hidden": "true" }, SKETCHES[name]());
}

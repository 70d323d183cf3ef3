// The kernels, and the rules on one element and on its ring.
import { pictures, rows, LEVEL, SCHEME } from "./data.js";
import { elementMaps } from "./elements.js";
import { figure } from "./figure.js";
import { linearColours, maps } from "./maps.js";
import { logPlot } from "./plots.js";
import { elementShapes } from "./shapes.js";
import { table } from "./tables.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {import("./plots.js").Axis} Axis */

/** @type {Axis} */
const ERROR = ["errors.inverse_distance", "relative error of ∫ 1/r"];
/** @type {Axis} */
const PER_ELEMENT = ["quadrature.mean_points", "points per element"];
/** @type {Record<string, string>} */
const RULES = { gauss: "Gauss", "modified-gauss": "modified Gauss", duffy: "Duffy" };

/** @param {string} surface */
function kernelFigure(surface) {
  const samples = rows("kernels", { surface });
  const norms = ["G", "T", "Tn"].flatMap((name) => samples.map((row) => ({ r: row.r, norm: row[name], name })));
  return figure(
    `On the ${surface}: the Frobenius norms of the kernels, and the cosine between r and the normal. ` +
      "Values that are exactly 0 are not drawn.",
    () => logPlot("Kernels", norms, ["r", "distance r"], ["norm", "norm"], { series: (row) => `‖${row.name}‖` }),
    () => logPlot("Cosine", samples, ["r", "distance r"], ["r_dot_n", "|r̄·n|"], { series: () => "|r̄·n|" }),
  );
}

/** @param {string[]} names Of rules in rule-tables.csv. */
function pointMaps(names) {
  const square = { outline: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]] };
  const panels = names.map((name) => {
    const points = rows("rule-tables", { name });
    return {
      title: name,
      outlines: elementShapes([square], (point) => point, () => 0),
      dots: points.map((row) => ({ x: row.xi, y: row.eta, value: row.weight })),
      dotSize: 60,
      marked: name.startsWith("Duffy") ? [{ x: points[0].source_xi, y: points[0].source_eta }] : [],
    };
  });
  return maps(panels, linearColours("weight"), { reach: 1.06, columns: names.length, size: 176 });
}

function singularFigures() {
  const mean = rows("rules-gauss", { point: "all" });
  const series = (/** @type {Row} */ row) => RULES[row.rule];
  const atPoint = (/** @type {string} */ point) => () =>
    logPlot(`At the ${point}`, [...rows("rules-gauss", { point, n: [2, 4, 8, 16, 32] }), ...rows("rules-duffy", { point })],
      PER_ELEMENT, ERROR, { series, width: 240 });
  return [
    figure(
      "The mean error over a corner, an edge and the middle. We stop at 1,024 points a side, where the " +
        "paper goes on to 2¹⁷: the curves are straight long before, so we extend them for its last values.",
      () => logPlot("Against the points", mean, PER_ELEMENT, ERROR,
        { series, guides: [["Gauss", 0.5], ["modified Gauss", 1]] }),
      () => logPlot("Against the least distance", mean, ["least_distance", "least distance / side"], ERROR, { series }),
    ),
    figure("Duffy's rule beside the two Gauss rules, for each place of the collocation point.",
      ...["corner", "edge", "middle"].map(atPoint)),
    figure("Points and weights of the Gauss rules on the master element.",
      () => pointMaps(["Gauss, n = 4", "modified, n = 4, degree 2", "modified, n = 4, degree 3"])),
    figure("Points and weights of Duffy's rule. The red dot is the collocation point.",
      () => pointMaps(["2, corner", "3, corner", "4, corner", "3, edge", "3, middle"].map((end) => `Duffy, n = ${end}`))),
    table("numbers", "The three rules in brief, for a point in the element's middle",
      ["Rule", "Points with n = 8", "Error with n = 8", "Meets the point with n = 3"],
      Object.keys(RULES).map((rule) => {
        const [row] = rows(["rules-gauss", "rules-duffy"], { rule, point: "middle", n: 8 });
        const [odd] = rows("rules-odd", { rule, n: 3 });
        return [RULES[rule], String(row[PER_ELEMENT[0]]), row[ERROR[0]].toExponential(1), odd.hits_singularity ? "yes" : "no"];
      })),
  ];
}

/** @param {number[]} types */
function weightsTable(types) {
  const sets = types.map((type) => rows("rule-tables", { name: `type ${type}` }));
  const place = (/** @type {number} */ x) => (Math.abs(x) < 1e-9 ? "0" : x < 0 ? "−φ" : "φ");
  return table(
    "numbers",
    "Adjusted weights less Gauss's, with φ = √(3/5). Beside each type is where the collocation point lies.",
    ["Point", "Gauss", ...sets.map(([row]) => `${row.name} (${row.source_xi}, ${row.source_eta})`)],
    sets[0].map((row, k) => [
      `(${place(row.xi)}, ${place(row.eta)})`,
      `${Math.round(81 * (row.weight - row.adjustment))}/81`,
      ...sets.map((set) => set[k].adjustment.toExponential(12)),
    ]),
  );
}

function ringFigures() {
  const middle = pictures("sheet-point", { [SCHEME]: "DGw", [LEVEL]: 1 });
  return [
    figure("Plain Gauss on the element that holds the point, and on the eight around it.",
      () => logPlot("", rows("rules-ring"), PER_ELEMENT, ERROR,
        { series: (row) => (row.region === "ring" ? "near ring" : "singular element") })),
    figure("Round a point in the middle of an element, two sets of weights serve the whole ring.",
      () => elementMaps("adjustments", middle, ["Change of the weights"]),
      () => elementMaps("rule", middle, ["Types"])),
    weightsTable([1, 2, 3]),
    weightsTable([4, 5, 6, 7]),
  ];
}

/** @type {import("./main.js").Section[]} */
export const ruleSections = [
  {
    id: "kernels",
    title: "The kernels near the source",
    paper: "2.3.4",
    experiments: ["kernels"],
    text: "G and T are the kernels of the single and the double layer. T is the more singular, but enters " +
      "only as Tn, and on a smooth surface r turns tangential as it shrinks. Rounding ends that gain at tiny distances.",
    content: () => [kernelFigure("sphere"), kernelFigure("plane")],
  },
  {
    id: "singular",
    title: "The singular element",
    paper: "3.1 and appendix B",
    experiments: ["rules-gauss", "rules-duffy", "rules-odd"],
    text: "Three rules integrate 1/r over a flat square that holds the collocation point. Here n is a rule's " +
      "number of points in one direction.",
    content: singularFigures,
  },
  {
    id: "ring",
    title: "The near ring",
    paper: "3.2 and appendix C",
    experiments: ["rules-ring", "rules-adjusted", "rule-tables"],
    text: "Next to the singular element the integrand is smooth but steep. One can add Gauss points, or keep " +
      "3 × 3 of them and fit their weights to the moments of 1/r.",
    content: ringFigures,
  },
];

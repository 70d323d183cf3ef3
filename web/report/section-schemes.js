// The four hybrid schemes on the sheet and on the two spheres.
import { atLevel, pictures, results, rows, sphereName, LEVEL, SCHEME, SCHEMES } from "./data.js";
import { elementMaps } from "./elements.js";
import { figure } from "./figure.js";
import { logColours, maps, namedColours } from "./maps.js";
import { logPlot, IDENTITIES, NODES, POINTS } from "./plots.js";
import { dots, elementShapes, ellipse, readNodes, viewFrom } from "./shapes.js";
import { noted, table } from "./tables.js";

/** @typedef {import("./plots.js").Axis} Axis */

const SPHERES = ["single-patch", "six-patch"];
const SPHERE_LEVELS = SPHERES.map((name) => `${name}-levels`);
const OCTANT = viewFrom([1, 1, 0.9]);

function sheetFigures() {
  const all = pictures("sheet-point").sort((a, b) => a.row[LEVEL] - b.row[LEVEL]);
  const one = pictures("sheet-point", { [SCHEME]: "DG" });
  const types = pictures("sheet-types");
  const places = ["Middle", "Middle, by a corner", "Edge", "Edge, by a corner", "Corner"];
  /** @type {Axis} */
  const error = ["errors.inverse_distance", "mean relative error of ∫ 1/r"];
  return [
    table("words", "The schemes", ["Scheme", "Singular element", "Near ring", "All others"], [
      ["G", "modified Gauss, n0", "Gauss, n0", "Gauss, n0"],
      ["DG", "Duffy, 2 n0", "Gauss, n0", "Gauss, n0"],
      ["DGr", "Duffy, 2 n0", "Gauss, 2 n0", "Gauss, n0"],
      ["DGw", "Duffy, 2 n0", "adjusted weights, 3", "Gauss, n0"],
    ]),
    figure("The role of each element for the collocation point in red.",
      () => elementMaps("role", one, one.map(({ row }) => `Level ${row[LEVEL]}`))),
    figure("The rule that each scheme gives each element.", () => elementMaps("rule", all)),
    figure("The quadrature points of those rules, and their weights.", () => elementMaps("weights", all)),
    figure("DGw for other collocation points: seven types of weights cover them all.",
      () => elementMaps("rule", types, places), () => elementMaps("adjustments", types, places)),
    figure("The error on each element. The number in each title is the error of their sum.",
      () => elementMaps("error", all)),
    figure("The mean error over all collocation points, a marker for each level.",
      () => logPlot("Against the nodes", rows("sheet-levels"), NODES, error, { guides: [["G", 0.5]] }),
      () => logPlot("Against the work", rows("sheet-levels"), POINTS, error)),
  ];
}

/**
 * Ours, over the number of the paper's that its finding holds.
 * @param {string} caption
 * @param {string[]} quantities The ends of those findings' ids.
 */
function countsTable(caption, quantities) {
  const levels = Array.from({ length: results.maxLevel }, (_, k) => k + 1);
  const body = SPHERES.flatMap((sphere) =>
    results.findings
      .filter(({ id }) => quantities.some((quantity) => id === `${sphere}-${quantity}`))
      .flatMap(({ y, table: printed }) =>
        SCHEMES.filter((scheme) => printed.values[scheme]).map((scheme) => [
          `${sphere}, ${y.startsWith("mesh.") ? y.slice("mesh.".length) : scheme}`,
          ...levels.map((level) => {
            const [row] = rows(`${sphere}-levels`, { [SCHEME]: scheme, [LEVEL]: level });
            const digits = y.startsWith("mesh.") ? 0 : 2;
            return noted(row?.[y].toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }) ?? "–",
              printed.values[scheme][level - 1].toLocaleString("en"));
          }),
        ])));
  return table("numbers", `${caption} The paper's are in grey.`, ["", ...levels.map((level) => `Level ${level}`)], body);
}

function meshMaps() {
  const panels = pictures("sphere-meshes").map(({ row, files }) => ({
    title: `${sphereName(row)}, level ${row[LEVEL]}`,
    shapes: elementShapes(files["point.json"].elements, OCTANT, () => "element"),
    dots: dots(readNodes(files["nodes.csv"]).map((node) => node.position), OCTANT),
  }));
  return maps(panels, namedColours({ element: "#dce8f2" }));
}

/** @param {string} sphere */
function nodeMaps(sphere) {
  const panels = pictures(`${sphere}-nodes`).map(({ row, files }) => {
    const nodes = readNodes(files["nodes.csv"]);
    return {
      title: `Level ${row[LEVEL]}`,
      outlines: [ellipse([1, 1])],
      dots: dots(nodes.map((node) => node.position), OCTANT, (k) => Math.max(nodes[k].single_layer, 1e-16)),
      dotSize: Math.min(120, 40000 / nodes.length),
    };
  });
  return maps(panels, logColours("e_SL at the collocation point"));
}

/**
 * @param {string} sphere
 * @param {string[]} places Of the points in its experiment "types".
 * @param {HTMLElement[]} extras
 */
function sphereFigures(sphere, places, ...extras) {
  const identities = (/** @type {string} */ experiment, /** @type {Axis} */ x) =>
    IDENTITIES.map((y, k) => () => logPlot(k ? "Double layer" : "Single layer", rows(`${sphere}-${experiment}`), x, y));
  return [
    figure(`The rules of DGw at ${atLevel(2)}, seen from above the collocation point.`,
      () => elementMaps("rule", pictures(`${sphere}-types`), places)),
    ...extras,
    figure(`The mean errors at ${atLevel(2)}, as n0 doubles from 2.`, ...identities("n0", POINTS)),
    figure("The single-layer error of DGr at each collocation point.", () => nodeMaps(sphere)),
    figure("The mean errors as the mesh is refined, a marker for each level.", ...identities("levels", NODES)),
  ];
}

/** @type {import("./main.js").Section[]} */
export const schemeSections = [
  {
    id: "sheet",
    title: "The schemes on a flat sheet",
    paper: "4.1 and appendix C",
    experiments: ["sheet-point", "sheet-types", "sheet-levels"],
    text: "A scheme picks a rule for each element. From here on n0 = 3, unless it is varied. The sheet is a " +
      "biquadratic unit square, on which ∫ 1/r is known exactly.",
    content: sheetFigures,
  },
  {
    id: "spheres",
    title: "Two spheres",
    paper: "4.2",
    experiments: ["sphere-meshes", ...SPHERE_LEVELS],
    text: "One revolved patch is exactly round, but has thin elements at its poles. Six patches have no poles, " +
      "and only approach a sphere. The paper does not say how it builds them; ours interpolate a cubed sphere.",
    content: () => [
      figure("Elements and collocation points.", meshMaps),
      figure("The root mean square error of the radius.", () =>
        logPlot("", rows(SPHERE_LEVELS, { [SCHEME]: "G" }), NODES, ["errors.radius", "radius error"],
          { series: sphereName, guides: [["Six patches", 2]] })),
      countsTable("Elements and nodes.", ["elements", "nodes"]),
      countsTable("Quadrature points for a collocation point, on average.", ["points"]),
    ],
  },
  {
    id: "single-patch",
    title: "The single-patch sphere",
    paper: "4.2.1",
    experiments: ["types", "point", "n0", "nodes", "levels"].map((end) => `single-patch-${end}`),
    text: "The errors e_SL = ‖∫ G n‖ and e_DL = ‖∫ T n / 4π + 2C‖, where C is the free term, vanish on any " +
      "closed surface if the quadrature is exact. We take their means over the collocation points.",
    content: () =>
      sphereFigures("single-patch", ["In an element", "Next to a pole", "On an edge", "At a corner", "At a pole"],
        figure(`The error on each element at ${atLevel(2)}. The number in each title is the error of their sum.`,
          () => elementMaps("error", pictures("single-patch-point")))),
  },
  {
    id: "six-patch",
    title: "The six-patch sphere",
    paper: "4.2.2",
    experiments: ["types", "n0", "nodes", "levels"].map((end) => `six-patch-${end}`),
    text: "The same measures without poles. The patches meet at slight kinks, so C is not I/2 along the seams; " +
      "we use its exact value.",
    content: () =>
      sphereFigures("six-patch", ["In a patch", "Next to a junction", "At a junction", "On a seam", "On a seam, by a junction"]),
  },
];

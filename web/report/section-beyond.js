// What the paper leaves for later, and the scheme auto, beside the paper's own schemes.
import { rows, sphereName, PATCHES, SCHEME } from "./data.js";
import { figure } from "./figure.js";
import { logPlot, IDENTITIES, POINTS, TRACTION } from "./plots.js";

/** @typedef {import("./plots.js").Axis} Axis */

/** @type {Axis} */
const TIME = ["seconds.total", "seconds"];

/** Variants are shades of their scheme's colour. */
const COLOURS = {
  "DGw curved": "#882255",
  "DGr, 2 rings": "#7bc86c",
  "DGr, 3 rings": "#2b7a2b",
  "DGr, 4 rings": "#0b3d2e",
  "auto 1e-4": "#f0c800",
  "auto 1e-6": "#e69f00",
  "auto 1e-9": "#7a4f00",
};

/** @param {import("./data.js").Row} row */
function series(row) {
  if (row[SCHEME] === "auto") return `auto ${row["scheme.tolerance"].toExponential(0)}`;
  if (row["scheme.rings"] > 1) return `DGr, ${row["scheme.rings"]} rings`;
  return row["scheme.weights"] === "curved" ? "DGw curved" : row[SCHEME];
}

/** @type {(subject: string, experiment: string, error: Axis) => HTMLElement} */
const costFigure = (subject, experiment, error) =>
  figure(`${subject}, against the quadrature points and against the time. Each marker is a level.`,
    ...[POINTS, TIME].flatMap((cost) => [1, 6].map((patches) => () =>
      logPlot(sphereName({ [PATCHES]: patches }), rows(experiment, { [PATCHES]: patches }), cost, error,
        { series, colours: COLOURS }))));

/** @type {import("./main.js").Section} */
export const beyondSection = {
  id: "beyond",
  title: "Beyond the paper",
  experiments: ["beyond-identities", "beyond-traction"],
  text: "Three further schemes, beside the paper's four at n0 = 3, on meshes up to level 4. DGr with more rings " +
    "sets each ring's order by its distance. DGw curved fits its weights on the actual element. The scheme auto " +
    "chooses every rule from a tolerance, and needs no n0. Each time is that of one run, on the machine that " +
    "made this report.",
  content: () => [
    costFigure("The single-layer identity's mean error", "beyond-identities", IDENTITIES[0]),
    costFigure("The double-layer identity's mean error", "beyond-identities", IDENTITIES[1]),
    costFigure("The rising sphere's traction error", "beyond-traction", TRACTION),
  ],
};

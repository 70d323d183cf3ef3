// Stokes flow round the rotating sphere, the rising sphere and the rising ellipsoid.
import { atLevel, pictures, rows, sphereName, LEVEL, PATCHES, SCHEME, SCHEMES } from "./data.js";
import { figure } from "./figure.js";
import { linearColours, logColours, maps, signedColours } from "./maps.js";
import { logPlot, NODES, POINTS, TRACTION } from "./plots.js";
import { cellShapes, vectorAt, viewFrom } from "./shapes.js";
import { noted, table } from "./tables.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {(vtu: Row, point: number) => number | null} Field */

/** @type {[string, number][]} */
const GUIDES = [["DGr", 1.5]];
const OBLIQUE = viewFrom([1, 0.6, 0.55]);

/** @type {Field} */
const tractionError = (vtu, k) => Math.max(vtu.traction_error[k], 1e-16);
const singlePatch = (/** @type {string} */ motion) => [`${motion}-single-patch`, `${motion}-single-patch-fine`];

/** @param {Row} [row] */
function solverOutcome(row) {
  if (!row) return "–";
  const iterations = `${row["solver.iterations"]} iterations`;
  if (row.state === "stopped") return noted("not tried", "the level before failed");
  if (row.state === "failed") return noted("failed", row.reason);
  if (row.state === "unconverged")
    return noted("did not converge", `residual ${row["solver.residual"]?.toExponential(0)}, ${iterations}`);
  return noted(row[TRACTION[0]].toExponential(1), row["solver.method"] === "direct" ? "LU" : iterations);
}

/** @param {string} motion */
function levelFigures(motion) {
  const cases = rows(singlePatch(motion), { state: ["done", "unconverged", "stopped", "failed"] });
  const levels = [...new Set(cases.map((row) => row[LEVEL]))];
  return [
    figure("The traction error as the mesh is refined, a marker for each level. Only converged solves are drawn.",
      () => logPlot("One patch", rows(singlePatch(motion)), NODES, TRACTION),
      () => logPlot("Six patches", rows(`${motion}-six-patch`), NODES, TRACTION, { guides: GUIDES })),
    table(
      "numbers",
      "How far the single patch goes: the error, and how it was solved. Above level 4 there is only GMRES, " +
        "with a cap on its iterations, and a scheme stops at the first level that does not converge.",
      ["Scheme", ...levels.map((level) => `Level ${level}`)],
      SCHEMES.map((scheme) => [
        scheme,
        ...levels.map((level) => solverOutcome(cases.find((row) => row[SCHEME] === scheme && row[LEVEL] === level))),
      ]),
    ),
  ];
}

function rotatingMaps() {
  const panels = pictures("rotating-maps").map(({ row, files: { "surface.vtu": vtu } }) => ({
    title: `${sphereName(row)}, ${row[SCHEME]}`,
    shapes: cellShapes(vtu, OBLIQUE, (k) => tractionError(vtu, k)),
  }));
  return maps(panels, logColours("traction error"));
}

/** @param {number} level */
const densityFigure = (level) =>
  figure(`The traction error at ${atLevel(level)}, for n0 = 2, 4, 8 and 16.`,
    ...[1, 6].map((patches) => () =>
      logPlot(sphereName({ [PATCHES]: patches }), rows(`rotating-n0-level-${level}`, { [PATCHES]: patches }), POINTS, TRACTION)));

function ellipsoidFigures() {
  const solve = () => pictures("ellipsoid-fields")[0];
  /** @type {(title: string, field: Field, colouring: import("./maps.js").Colouring) => () => Row} */
  const onSurface = (title, field, colouring) => () => {
    const vtu = solve().files["surface.vtu"];
    return maps([{ title, shapes: cellShapes(vtu, OBLIQUE, (k) => field(vtu, k)) }], colouring, { reach: 1.12, size: 200 });
  };
  /** @type {typeof onSurface} */
  const inFluid = (title, field, colouring) => () => {
    const { "field.vtu": plane, "surface.vtu": body } = solve().files;
    const view = viewFrom([0, -1, 0]);
    const shapes = [...cellShapes(plane, view, (k) => field(plane, k), true), ...cellShapes(body, view, (k) => field(body, k))];
    const [across, , up] = solve().row["geometry.semi_axes"];
    return maps([{ title, shapes, rim: [across, up] }], colouring, { reach: 2.5, size: 285 });
  };
  const length = (/** @type {string} */ name) => /** @type {Field} */ (vtu, k) => Math.hypot(...vectorAt(vtu[name], k));
  /** @type {Field} */
  const radial = (vtu, k) => {
    const [[x, y], [vx, vy]] = [vectorAt(vtu.points, k), vectorAt(vtu.velocity, k)];
    return vx === null ? null : (vx * x + vy * y) / (Math.hypot(x, y) || 1);
  };
  return [
    figure(`The traction by DGr at ${atLevel(3)}.`,
      onSurface("Normal part", (vtu, k) => vtu.normal_traction[k], signedColours("t·n")),
      onSurface("Tangential part", length("tangential_traction"), linearColours("‖t − (t·n) n‖")),
      onSurface("Whole", length("traction"), linearColours("‖t‖")),
      onSurface("Error", tractionError, logColours("relative error"))),
    figure("The flow of that solve in the plane y = 0, and on the body in front of it.",
      inFluid("Vertical velocity", (vtu, k) => vtu.velocity[3 * k + 2], linearColours("velocity along z")),
      inFluid("Radial velocity", radial, signedColours("velocity away from the axis")),
      inFluid("Pressure", (vtu, k) => vtu.pressure[k], signedColours("pressure"))),
    figure("The traction error as the mesh is refined. The paper's caption speaks of the pressure here, and its " +
      "text of the traction; we follow the text.",
      () => logPlot("Against the nodes", rows("ellipsoid-levels"), NODES, TRACTION, { guides: GUIDES }),
      () => logPlot("Against the work", rows("ellipsoid-levels"), POINTS, TRACTION)),
  ];
}

/** @type {import("./main.js").Section[]} */
export const flowSections = [
  {
    id: "rotating",
    title: "The rotating sphere",
    paper: "5.1",
    experiments: ["rotating-maps", "rotating-n0-level-2", "rotating-n0-level-4", ...singlePatch("rotating"), "rotating-six-patch"],
    text: "A unit sphere spins about z in a fluid of unit viscosity, and we solve for the traction. On the single " +
      "patch the poles make the matrix badly conditioned. The paper plots the better of an iterative and a direct " +
      "solve there; we plot the solution of the linear system, so those curves need not match.",
    content: () => [
      figure(`The traction error at ${atLevel(4)}, relative to the largest traction.`, rotatingMaps),
      densityFigure(2),
      densityFigure(4),
      ...levelFigures("rotating"),
    ],
  },
  {
    id: "rising",
    title: "The rising sphere",
    paper: "5.2",
    experiments: [...singlePatch("rising"), "rising-six-patch"],
    text: "The sphere moves along z at unit speed, which adds a normal traction to the tangential one.",
    content: () => levelFigures("rising"),
  },
  {
    id: "ellipsoid",
    title: "The rising ellipsoid",
    paper: "5.3",
    experiments: ["ellipsoid-fields", "ellipsoid-levels"],
    text: "A six-patch spheroid of eccentricity 0.75 moves along its long axis at unit speed.",
    content: ellipsoidFigures,
  },
];

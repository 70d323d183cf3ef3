/** The gallery's requests. The paper's are those of examples/paper, on the coarser meshes. */

/** @typedef {{title: string, text: string, picture: string, request: object}} Example */

const SCHEMES = ["G", "DG", "DGr", "DGw"];
const SPHERE = { shape: "sphere", patches: 6 };
const ELLIPSOID = { shape: "ellipsoid", semi_axes: [3, 2, 1] };
const RISING = { velocity: [0, 0, 1] };

/**
 * @param {object} base
 * @param {number[]} levels
 */
function schemeStudy(base, levels) {
  return { kind: "study", base, vary: { "scheme.name": SCHEMES, "geometry.level": levels } };
}

/** @type {{title: string, lead: string, examples: Example[]}[]} */
export const GALLERY = [
  {
    title: "Solve a body",
    lead: "Ask for an accuracy, and the mesh is refined until the error estimate meets it.",
    examples: [
      {
        title: "Drag to six digits",
        text: "An ellipsoid with semi-axes 3, 2 and 1 rises at unit speed.",
        picture: "drag",
        request: { geometry: ELLIPSOID, boundary: RISING, tolerance: 1e-6 },
      },
      {
        title: "Resistance matrix",
        text: "Force and torque for all six rigid motions of a tilted ellipsoid.",
        picture: "matrix",
        request: {
          kind: "resistance",
          geometry: { ...ELLIPSOID, rotation: { axis: [0, 1, 0], degrees: 30 } },
          tolerance: 1e-5,
        },
      },
      {
        title: "Flow through a torus",
        text: "Speed, pressure and streamlines on a slice through a rising ring.",
        picture: "flow",
        request: {
          geometry: { shape: "torus", major_radius: 1, minor_radius: 0.35 },
          boundary: RISING,
          tolerance: 1e-5,
          grid: { min: [-2.5, 0, -2], max: [2.5, 0, 2], count: [81, 1, 65] },
        },
      },
      {
        title: "The cost of accuracy",
        text: "The same drag at four tolerances: estimated error against mesh size.",
        picture: "cost",
        request: {
          kind: "study",
          base: { geometry: ELLIPSOID, boundary: RISING },
          vary: { tolerance: [1e-2, 1e-4, 1e-6, 1e-8] },
          plot: { x: "nodes" },
        },
      },
    ],
  },
  {
    title: "Repeat the paper",
    lead: "Experiments of Harmel and Sauer (2023) on hybrid quadrature, on the coarser meshes.",
    examples: [
      {
        title: "Rising sphere",
        text: "Traction error of the four schemes as the six-patch mesh is refined.",
        picture: "rising",
        request: schemeStudy({ geometry: SPHERE, boundary: RISING }, [1, 2, 3]),
      },
      {
        title: "Rotating sphere",
        text: "The same schemes on the exact single-patch sphere, with its two poles.",
        picture: "rotating",
        request: schemeStudy(
          { geometry: { shape: "sphere", patches: 1 }, boundary: { angular_velocity: [0, 0, 1] } },
          [1, 2, 3],
        ),
      },
      {
        title: "Flat sheet",
        text: "How well each scheme integrates 1/r where the exact value is known.",
        picture: "sheet",
        request: schemeStudy({ kind: "quadrature", geometry: { shape: "sheet" } }, [1, 2, 3, 4]),
      },
      {
        title: "Duffy’s rule",
        text: "Convergence on the singular element, from a corner, an edge and the middle.",
        picture: "duffy",
        request: {
          kind: "study",
          base: { kind: "rule", rule: "duffy" },
          vary: { point: ["corner", "edge", "middle"], n: [2, 3, 4, 6, 8, 12] },
        },
      },
    ],
  },
];

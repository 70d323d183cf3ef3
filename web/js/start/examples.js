/** The gallery's requests. The paper's are those of examples/paper, on the coarser meshes. */

/** @typedef {{title: string, text: string, picture: string, request: object}} Example */

const SCHEMES = ["G", "DG", "DGr", "DGw"];
const SPHERE = { shape: "sphere", patches: 6 };
const ELLIPSOID = { shape: "ellipsoid", semi_axes: [3, 2, 1] };
const LAPLACE = { name: "laplace" };
const RISING = { velocity: [0, 0, 1] };

/**
 * @param {object} base
 * @param {number[]} levels
 */
function schemeStudy(base, levels) {
  return { kind: "study", base, vary: { "scheme.name": SCHEMES, "geometry.level": levels } };
}

/** @type {(halfWidth: number, bottom: number, top: number) => object} a grid on y = 0 */
const plane = (halfWidth, bottom, top) => ({ min: [-halfWidth, 0, bottom], max: [halfWidth, 0, top], count: [81, 1, 65] });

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
    title: "Particles and swimmers",
    lead: "Several bodies, walls, free motion, flows and containers, each to the accuracy asked for.",
    examples: [
      {
        title: "Two spheres",
        text: "Settling as a slanted pair, they fall faster, drift and spin.",
        picture: "pair",
        request: {
          bodies: [[-1, 0, -0.75], [1, 0, 0.75]].map((center) =>
            ({ geometry: { shape: "sphere", center }, boundary: { force: [0, 0, -1] } })),
          tolerance: 1e-4,
          grid: plane(4.5, -3.5, 3.5),
        },
      },
      {
        title: "A sphere at a wall",
        text: "Moved along a wall, half a radius from it: more drag, and a torque.",
        picture: "wall",
        request: {
          geometry: { shape: "sphere", center: [0, 0, 1.5] },
          boundary: { velocity: [1, 0, 0] },
          wall: { point: [0, 0, 0], normal: [0, 0, 1] },
          tolerance: 1e-4,
          grid: plane(3.5, 0, 4.5),
        },
      },
      {
        title: "A squirmer",
        text: "With the slip sin θ and no force, a sphere swims at speed 2/3.",
        picture: "squirmer",
        request: {
          geometry: { shape: "sphere" },
          boundary: { force: [0, 0, 0], slip: ["nz*nx", "nz*ny", "nz^2 - 1"] },
          tolerance: 1e-5,
          grid: plane(3, -2.5, 2.5),
        },
      },
      {
        title: "A spheroid in shear",
        text: "Free in a shear flow, it turns at Jeffery’s rate.",
        picture: "shear",
        request: {
          geometry: { shape: "ellipsoid", semi_axes: [2, 1, 1], rotation: { axis: [0, 1, 0], degrees: -30 } },
          boundary: { force: [0, 0, 0] },
          ambient: { gradient: [[0, 0, 1], [0, 0, 0], [0, 0, 0]] },
          tolerance: 1e-5,
          grid: plane(4, -3, 3),
        },
      },
      {
        title: "In a container",
        text: "Inside a sphere twice as large, the drag grows by 124/17.",
        picture: "container",
        request: {
          bodies: [{ geometry: { shape: "sphere" }, boundary: RISING }, { geometry: { shape: "sphere", radius: 2 }, container: true }],
          tolerance: 1e-5,
          grid: plane(2, -2, 2),
        },
      },
    ],
  },
  {
    title: "Electrostatics and heat",
    lead: "Laplace’s equation on the same bodies, with the same error estimate.",
    examples: [
      {
        title: "A cube’s capacitance",
        text: "0.660678 times its side, and its polarizability.",
        picture: "cube",
        request: { kind: "capacitance", geometry: { shape: "box" }, tolerance: 1e-5 },
      },
      {
        title: "A conductor in a field",
        text: "The field lines bend to meet a tilted spheroid at right angles.",
        picture: "conductor",
        request: {
          physics: LAPLACE,
          geometry: { shape: "ellipsoid", semi_axes: [2, 1, 1], rotation: { axis: [0, 1, 0], degrees: -30 } },
          boundary: { value: 0 },
          ambient: { field: [0, 0, 1] },
          tolerance: 1e-5,
          grid: plane(4, -3, 3),
        },
      },
      {
        title: "A hot cap",
        text: "The top of a sphere is kept warm, and the rest is insulated.",
        picture: "cap",
        request: {
          physics: LAPLACE,
          geometry: { shape: "sphere" },
          boundary: { regions: [{ where: "z > 0.5", value: 1 }, { flux: 0 }] },
          grid: plane(3, -2, 3),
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

/** What the page knows of each physics, whatever the view. */

/**
 * @typedef {object} Physics
 * @property {string} title
 * @property {string} medium what fills the domain
 * @property {string} matrixKind the kind of job that gives its matrix
 * @property {[string, string][]} kinds the name and the title of each
 * @property {[string, string][]} data what a region may be given, Dirichlet first: the member and its title
 * @property {number | number[]} zero of those
 * @property {object} driven the boundary of a new body
 * @property {object} resting that of a container
 */

/** @type {Record<string, Physics>} */
export const PHYSICS = {
  stokes: {
    title: "Stokes flow",
    medium: "fluid",
    matrixKind: "resistance",
    kinds: [["solve", "Forces and motions"], ["resistance", "Resistance matrix"], ["quadrature", "Quadrature errors"]],
    data: [["velocity", "Velocity"], ["traction", "Traction"]],
    zero: [0, 0, 0],
    driven: { velocity: [0, 0, 1] },
    resting: { velocity: [0, 0, 0] },
  },
  laplace: {
    title: "Laplace",
    medium: "medium",
    matrixKind: "capacitance",
    kinds: [["solve", "Values and fluxes"], ["capacitance", "Capacitance matrix"]],
    data: [["value", "Value"], ["flux", "Flux"]],
    zero: 0,
    driven: { value: 1 },
    resting: { value: 0 },
  },
};

/**
 * A key of PHYSICS. A request that names none has the first that offers its kind.
 * @param {{kind?: string, physics?: any}} request perhaps half edited
 * @returns {string}
 */
export function physicsOf({ kind, physics }) {
  if (Object.hasOwn(PHYSICS, physics?.name)) return physics.name;
  return Object.keys(PHYSICS).find((name) => PHYSICS[name].matrixKind === kind) ?? "stokes";
}

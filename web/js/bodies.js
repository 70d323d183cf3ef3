/** The bodies of a request, whichever way it lists them. They are numbered from 0, as in the JSON. */
import { pointText } from "./format.js";

/** @typedef {{geometry?: any, boundary?: any, container?: boolean}} Body */

/**
 * @param {any} request perhaps half edited
 * @returns {Body[]}
 */
export function bodiesOf(request) {
  if (Array.isArray(request.bodies)) return request.bodies.map((/** @type {any} */ body) => body ?? {});
  return [{ geometry: request.geometry, boundary: request.boundary }];
}

/** @param {Body} body */
export function shapeName({ geometry }) {
  return geometry?.shape ?? (geometry?.spheres ? "spheres" : geometry?.mesh && "uploaded body");
}

/** @type {(body: Body, number: number) => string} */
export function bodyName(body, number) {
  return `Body ${number}: ${body.container ? "container" : (shapeName(body) ?? "unknown")}`;
}

/**
 * Which point of its geometry a body's loads, motion and matrices refer to.
 * @param {Body} body
 */
export function originName({ geometry }) {
  const { origin, shape } = geometry ?? {};
  if (origin === "centroid") return "the centroid";
  if (Array.isArray(origin)) return `the ${shape ?? "file"}’s point ${pointText(origin)}`;
  return shape ? `the ${shape}’s centre` : "the file’s origin";
}

/**
 * That point and its place: "the centroid, at (0, 0, 2)".
 * @param {Body} body
 */
export function pointOf(body) {
  return `${originName(body)}, at ${pointText(body.geometry?.center ?? [0, 0, 0])}`;
}

/**
 * The kind of a boundary condition.
 * @param {(member: string) => boolean} has whether the boundary gives that member
 * @param {string} [usual] that of a boundary which gives none of them
 */
export function conditionOf(has, usual = "moved") {
  if (has("force") || has("torque")) return "free";
  return ["point_force", "point_source", "regions", "traction", "flux", "value"].find(has) ?? usual;
}

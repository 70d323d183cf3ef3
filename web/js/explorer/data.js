/** The explorer's quadrature jobs. Each is deleted once read, so that clicks do not fill the list. */
import { ApiError, binary, filePath, get, hasEnded, jobPath, pollJob, post, send } from "../api.js";
import { readPicture } from "../view3d/picture.js";

/**
 * @typedef {object} ElementReport
 * @property {number} element
 * @property {"singular" | "near" | "regular"} role
 * @property {string} rule
 * @property {number} n
 * @property {number} type
 * @property {number} count
 * @property {number} value
 * @property {number} reference
 * @property {number} error
 * @property {number[][]} [positions]
 *
 * @typedef {object} Report one scheme at one collocation point
 * @property {string} scheme
 * @property {{position: number[], points: number, value: number, reference: number, error: number}} point
 * @property {ElementReport[]} elements by number
 * @property {boolean} omitted whether the regular elements' points are left out
 */

export const SCHEMES = ["G", "DG", "DGr", "DGw", "auto"];

/**
 * @template T
 * @param {object} fields of a quadrature request
 * @param {AbortSignal} signal
 * @param {(job: import("../api.js").Job) => Promise<T>} read
 */
async function withJob(fields, signal, read) {
  let job = await post("/jobs", { kind: "quadrature", label: "Quadrature explorer", ...fields });
  try {
    while (!hasEnded(job) && !signal.aborted) job = await pollJob(job.id);
    signal.throwIfAborted();
    if (job.state !== "done") throw new ApiError(job.error ?? { detail: "The job was cancelled." });
    return await read(job);
  } finally {
    await send("DELETE", jobPath(job.id)).catch(() => {});
  }
}

/**
 * The surface and its collocation points, from the cheapest job. A preview would not do, since it may lower the level.
 * @param {object} geometry
 * @param {AbortSignal} signal
 */
export function loadPicture(geometry, signal) {
  return withJob({ geometry, scheme: { name: "DG", n0: 1 } }, signal, async (job) =>
    readPicture(await binary(filePath(job, "surface.bin"))),
  );
}

/**
 * @param {string} name
 * @param {{geometry: object, n0: number, node: number}} state
 * @param {AbortSignal} signal
 * @returns {Promise<Report>}
 */
export function loadReport(name, { geometry, n0, node }, signal) {
  const scheme = name === "auto" ? { name } : { name, n0 };
  return withJob({ geometry, scheme, node }, signal, async (job) => {
    const { elements, regular_points_omitted: omitted } = await get(filePath(job, "point.json"));
    return { scheme: name, point: job.result.point, elements, omitted };
  });
}

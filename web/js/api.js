/** The service's routes. Every failure becomes an Error whose message is fit to show. */

/**
 * @typedef {{detail: string, pointer?: string}} Problem
 *
 * @typedef {object} Result
 * @property {{elements: number, unknowns: number, area: number, volume: number}} mesh
 * @property {{force: number[], torque: number[]}[]} bodies
 * @property {Record<string, number>} [errors]
 * @property {{error?: number, converged: boolean}} estimate
 * @property {{method: string, operator: string, iterations: number}} solver
 * @property {{total: number}} seconds
 * @property {string[]} warnings
 *
 * @typedef {object} Job
 * @property {string} id
 * @property {"queued" | "running" | "done" | "failed" | "cancelled"} state
 * @property {boolean} cached
 * @property {{stage: string, fraction: number} | null} progress
 * @property {Result | null} result
 * @property {Problem | null} error
 * @property {string[]} files
 */

const BASE = "api/v1";
const POLL_SECONDS = 1;

/** @param {Problem} problem */
export function describeProblem({ detail, pointer }) {
  return pointer ? `${detail} (${pointer})` : detail;
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
async function call(path, options) {
  const reply = await fetch(BASE + path, options).catch(() => {
    throw new Error("The service does not answer. Check that it is running, then try again.");
  });
  const body = await reply.json().catch(() => null);
  if (reply.ok && body) return body;
  throw new Error(
    body?.detail ? describeProblem(body) : `The reply (status ${reply.status}) cannot be read.`,
  );
}

/**
 * @param {File} file
 * @returns {Promise<{id: string}>}
 */
export function uploadMesh(file) {
  return call("/meshes", { method: "POST", body: file });
}

/**
 * @param {object} request
 * @returns {Promise<Job>}
 */
export function submitJob(request) {
  return call("/jobs", { method: "POST", body: JSON.stringify(request) });
}

/**
 * The job again, as soon as it ends or after a moment.
 * @param {Job} job
 * @returns {Promise<Job>}
 */
export function pollJob(job) {
  return call(`/jobs/${job.id}?wait=${POLL_SECONDS}`);
}

/** @param {Job} job */
export function cancelJob(job) {
  return call(`/jobs/${job.id}/cancel`, { method: "POST" });
}

/**
 * @param {Job} job
 * @param {string} name
 */
export function fileUrl(job, name) {
  return `${BASE}/jobs/${job.id}/files/${encodeURIComponent(name)}`;
}

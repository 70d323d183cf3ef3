/** The service's routes. Every failure is an ApiError, whose message is fit to show. */
import { storedToken } from "./token.js";

/**
 * @typedef {{detail: string, status?: number, pointer?: string}} Problem
 *
 * @typedef {object} Summary
 * @property {number} bodies
 * @property {string | null} [shape]
 * @property {string | null} [mesh]
 * @property {string | null} [rule]
 * @property {string} [physics]
 * @property {boolean} wall
 * @property {boolean | null} [converged]
 * @property {Record<string, number> | null} [counts]
 *
 * @typedef {object} Job
 * @property {string} id
 * @property {"queued" | "running" | "done" | "failed" | "cancelled"} state
 * @property {string} kind
 * @property {string | null} label
 * @property {string | null} parent
 * @property {any} request absent from a job that has a summary, as is the result
 * @property {Summary} [summary]
 * @property {boolean} cached
 * @property {number | null} queue_position
 * @property {{stage: string, fraction: number} | null} progress
 * @property {any} result
 * @property {Problem | null} error
 * @property {string[]} files
 * @property {string} created
 */

export const BASE = "api/v1";
/** The window's event for a 401. */
export const UNAUTHORIZED = "hybem-unauthorized";
const POLL_SECONDS = 1;
const NO_ANSWER = "The service is not answering. Check that `hybem serve` is running.";

export class ApiError extends Error {
  /** @param {Problem} problem its status is 0 when the service does not answer */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/**
 * @param {unknown} error
 * @returns {Problem}
 */
export function problemOf(error) {
  if (error instanceof ApiError) return error.problem;
  return { detail: error instanceof Error ? error.message : String(error) };
}

/**
 * Every call passes here, and takes the token along.
 * @param {string} method
 * @param {string} path below api/v1, such as "/jobs"
 * @param {unknown} [body] a Blob goes as it is, anything else as JSON
 */
export async function send(method, path, body) {
  const payload = body instanceof Blob ? body : JSON.stringify(body);
  const token = storedToken();
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const reply = await fetch(BASE + path, { method, headers, body: payload }).catch(() => null);
  if (reply?.ok) return reply;
  if (reply?.status === 401) dispatchEvent(new Event(UNAUTHORIZED));
  const problem = await reply?.json().catch(() => null);
  if (problem?.detail) throw new ApiError({ ...problem, status: reply?.status });
  // A proxy answers 502 to 504 for a service that is down.
  if (!reply || reply.status >= 502) throw new ApiError({ detail: NO_ANSWER, status: 0 });
  throw new ApiError({ detail: `The request was refused (${reply.status}).`, status: reply.status });
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export async function get(path) {
  return (await send("GET", path)).json();
}

/**
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function post(path, body) {
  return (await send("POST", path, body)).json();
}

/**
 * A GET, or a POST if there is a body.
 * @param {string} path
 * @param {unknown} [body]
 */
export async function binary(path, body) {
  return (await send(body ? "POST" : "GET", path, body)).arrayBuffer();
}

/** @param {string} id */
export function jobPath(id) {
  return `/jobs/${encodeURIComponent(id)}`;
}

/**
 * The path of a job's file, for get() and binary().
 * @param {{id: string}} job
 * @param {string} name
 */
export function filePath(job, name) {
  return `${jobPath(job.id)}/files/${encodeURIComponent(name)}`;
}

/** @param {Job} job */
export function hasEnded(job) {
  return job.state !== "queued" && job.state !== "running";
}

/**
 * The job, as soon as it ends or after a moment.
 * @param {string} id
 * @returns {Promise<Job>}
 */
export function pollJob(id) {
  return get(`${jobPath(id)}?wait=${POLL_SECONDS}`);
}

/**
 * Submits a request and gives the job once it is done. Any other end is an ApiError.
 * @param {object} request
 * @param {(job: Job) => void} [onProgress]
 * @returns {Promise<Job>}
 */
export async function submitAndWait(request, onProgress) {
  let job = await post(`/jobs?wait=${POLL_SECONDS}`, request);
  while (!hasEnded(job)) {
    onProgress?.(job);
    job = await pollJob(job.id);
  }
  if (job.state === "done") return job;
  throw new ApiError(job.error ?? { detail: "The job was cancelled." });
}

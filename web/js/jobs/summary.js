/** What the list and a job's own view both say of a job, and do to it. */
import { hasEnded, jobPath, post, send } from "../api.js";
import { bodiesOf, shapeName } from "../bodies.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { PHYSICS } from "../physics.js";
import { ask } from "../widgets.js";

/** @import {Job, Summary} from "../api.js" */

/** @param {string} id */
export function jobUrl(id) {
  return `#/jobs/${id}`;
}

/**
 * The summary that a list gives, or the same of a whole job.
 * @param {Job} job
 * @returns {Summary}
 */
function summaryOf({ summary, request, result }) {
  if (summary) return summary;
  const base = request.base ?? request;
  const bodies = bodiesOf(base);
  const { spheres, mesh, shape = spheres && "spheres" } = bodies[0]?.geometry ?? {};
  return { bodies: bodies.length, shape, mesh, rule: base.rule, wall: Boolean(base.wall), physics: base.physics?.name,
    converged: result?.estimate?.converged, counts: result?.counts };
}

/** @param {Job} job */
export function describeJob(job) {
  const { bodies, shape, mesh, rule, wall, physics = "", counts } = summaryOf(job);
  const subject = bodies > 1 ? `${bodies} bodies` : (shapeName({ geometry: { shape, mesh } }) ?? rule);
  const cases = counts && Object.values(counts).reduce((sum, count) => sum + count, 0);
  return [job.kind, job.kind !== PHYSICS[physics]?.matrixKind && PHYSICS[physics]?.title, subject,
    wall && "at a wall", cases && counted(cases, "case")].filter(Boolean).join(" · ");
}

/** @param {Job} job */
export function jobName(job) {
  return job.label || describeJob(job);
}

/** @param {string} state */
export function stateBadge(state) {
  return h("span", { class: `badge ${state}` }, state);
}

/**
 * The state, with the place in the queue or the progress.
 * @param {Job} job
 */
export function jobStatus(job) {
  const { state, queue_position, progress } = job;
  const { converged, counts } = summaryOf(job);
  const running = state === "running" && progress;
  const doubt = converged === false ? "not converged" : counts?.failed && `${counts.failed} failed`;
  const note = queue_position ? `number ${queue_position} in the queue` : running ? progress.stage : doubt;
  return h("span", { class: "status" }, stateBadge(state),
    running && h("progress", { value: progress.fraction, "aria-label": "Progress" }),
    note ? h("span", { class: "muted small" }, note) : null);
}

/** @param {Job} job */
async function relabel(job) {
  const input = h("input", { name: "new-label", value: job.label, maxlength: 1000 });
  const answer = ask("Label this job", h("label", { class: "field" }, "Label", input), "Save");
  input.select();
  if (await answer) await send("PATCH", jobPath(job.id), { label: input.value });
}

/** @param {Job} job */
async function remove(job) {
  const warning = h("p", {}, `“${jobName(job)}” goes for good, with its result and files.`);
  const agreed = await ask("Delete this job?", warning, "Delete job");
  if (agreed) await send("DELETE", jobPath(job.id));
  return agreed;
}

/**
 * @param {Job} job
 * @param {string} style the buttons' class
 * @param {(deleted: Promise<unknown>) => void} onAction gets the action, which gives true if the job is gone
 */
export function jobActions(job, style, onAction) {
  /** @type {(caption: string, action: (job: Job) => Promise<unknown>, tone?: string) => HTMLElement} */
  const button = (caption, action, tone = "") =>
    h("button", { class: `${style} ${tone}`, onclick: () => onAction(action(job)) }, caption);
  return [
    !hasEnded(job) && button("Cancel", () => post(`${jobPath(job.id)}/cancel`)),
    h("a", { class: `button ${style}`, href: `#/submit?from=${job.id}` }, "Edit and run again"),
    button("Label", relabel),
    !job.parent && button("Delete", remove, "danger"),
  ];
}

/** Submits the form and follows its job to the end. */

import { cancelJob, describeProblem, pollJob, submitJob } from "./api.js";
import { byId } from "./dom.js";
import { buildRequest, showShapeFields } from "./form.js";
import { hideResult, showResult } from "./result.js";

const form = byId("run", HTMLFormElement);
const solveButton = byId("solve", HTMLButtonElement);
const cancelButton = byId("cancel", HTMLButtonElement);
const progressBar = byId("progress", HTMLProgressElement);
const statusLine = byId("status", HTMLElement);
const errorLine = byId("error", HTMLElement);

/** @param {unknown} error */
function showError(error) {
  errorLine.textContent = error instanceof Error ? error.message : String(error);
}

/** @param {import("./api.js").Job} job */
async function follow(job) {
  cancelButton.onclick = () => cancelJob(job).catch(showError);
  while (job.state === "queued" || job.state === "running") {
    cancelButton.hidden = progressBar.hidden = false;
    progressBar.value = job.progress?.fraction ?? 0;
    statusLine.textContent = job.progress?.stage ? `${job.state}: ${job.progress.stage}` : job.state;
    job = await pollJob(job);
  }
  return job;
}

async function solve() {
  hideResult();
  errorLine.textContent = "";
  statusLine.textContent = "sending";
  solveButton.disabled = true;
  try {
    const job = await follow(await submitJob(await buildRequest(form)));
    statusLine.textContent = job.cached ? `${job.state}, from the cache` : job.state;
    if (job.state === "done" && job.result) showResult(job, job.result);
    if (job.state === "failed" && job.error) showError(describeProblem(job.error));
  } catch (error) {
    statusLine.textContent = "";
    showError(error);
  } finally {
    solveButton.disabled = false;
    cancelButton.hidden = progressBar.hidden = true;
  }
}

form.addEventListener("change", () => showShapeFields(form));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  solve();
});
// A browser restores the chosen shape on going back, without a change event.
window.addEventListener("pageshow", () => showShapeFields(form));

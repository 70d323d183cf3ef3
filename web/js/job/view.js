import { filePath, get, hasEnded, jobPath, pollJob, problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { moment } from "../format.js";
import { describeJob, jobActions, jobName, jobStatus, jobUrl } from "../jobs/summary.js";
import { createChart } from "../plot/chart.js";
import { createErrorPlot } from "../plot/panel.js";
import { changeDetector, watch } from "../watch.js";
import { card, copyButton, deadEnd, heading, mountLazily, notice, problemNotice, setTitle } from "../widgets.js";
import { casesCard, factCards, filesCard } from "./facts.js";
import { scalesOf } from "./scales.js";
import { valueCards, verdict } from "./values.js";

/**
 * @import {Job} from "../api.js"
 * @import {Route} from "../main.js"
 */

/** @param {Job} job */
function notices(job) {
  const { state, error, result } = job;
  /** @type {string[][]} */
  const [warnings, repairs] = [result?.warnings ?? [], result?.mesh?.repairs ?? []];
  return [
    error && notice("error", h("strong", {}, "The job failed. "), error.detail,
      error.pointer && ` (${error.pointer})`, " Use “Edit and run again” to change the request."),
    state === "cancelled" && notice("", "The job was cancelled. Use “Edit and run again” to repeat it."),
    result?.estimate && verdict(job),
    ...warnings.map((text) => notice("warning", text)),
    ...repairs.map((text) => notice("", `Repaired on reading: ${text}`)),
  ];
}

/** @type {(job: Job, signal: AbortSignal) => HTMLElement} */
function surfaceCard(job, signal) {
  const host = h("div", {});
  mountLazily(host, signal, async () => (await import("../view3d/result.js")).mountResultView(host, job));
  const query = new URLSearchParams({ geometry: JSON.stringify(job.request.geometry) });
  return card("On the surface", host, job.request.geometry &&
    h("a", { class: "small", href: `#/explorer?${query}` }, "Explore the quadrature on this surface"));
}

/** @type {(job: Job, signal: AbortSignal) => Promise<HTMLElement>} */
async function kernelCard(job, signal) {
  const chart = createChart(signal);
  chart.show(await get(filePath(job, "plot.vl.json")));
  return card("The kernels as r tends to 0", chart.node, h("div", { class: "joined" }, chart.buttons));
}

/**
 * The result of a finished job that is no study.
 * @param {Job} job
 * @param {Route} route
 */
async function resultOf(job, route) {
  const { result } = job;
  const values = result.estimate ? valueCards(job, await scalesOf(job)) : [];
  const plot = result.estimate?.steps ? createErrorPlot(route) : null;
  plot?.show([job]);
  const pictures = [
    job.kind === "kernel" && await kernelCard(job, route.signal),
    job.files.includes("surface.bin") && surfaceCard(job, route.signal),
  ];
  return h("div", { class: "result" },
    h("div", { class: "stack" }, values, plot?.node),
    h("div", { class: "stack" }, pictures),
    h("div", { class: "facts" }, factCards(job), filesCard(job)));
}

/** @type {(root: HTMLElement, route: Route) => Promise<void>} */
export async function mountJob(root, route) {
  const { id, signal } = route;
  const [top, status, messages, body] = [0, 1, 2, 3].map(() => h("div", { class: "stack" }));
  const [topChanged, bodyChanged] = [changeDetector(), changeDetector()];
  /** @type {ReturnType<typeof createErrorPlot> | undefined} */
  let studyPlot;
  const studyRest = h("div", { class: "stack" });

  /** @param {Promise<unknown>} action */
  async function afterAction(action) {
    try {
      if (await action === true) location.hash = "#/jobs";
      else showTop(await get(jobPath(id)));
    } catch (error) {
      messages.prepend(problemNotice(error));
    }
  }

  /** @param {Job} job */
  function showTop(job) {
    if (signal.aborted) return;
    fill(status, !hasEnded(job) && h("div", { class: "card", role: "status" }, jobStatus(job)));
    if (!topChanged([job.label, job.state])) return;
    setTitle(jobName(job));
    const lead = [hasEnded(job) && jobStatus(job), ` ${describeJob(job)} · ${moment(job.created)}`,
      job.cached && " · from the cache", job.parent && " · ",
      job.parent && h("a", { href: jobUrl(job.parent) }, "part of a study")];
    fill(top, heading(jobName(job), lead, h("div", { class: "toolbar" },
      copyButton("Copy link", () => location.href), jobActions(job, "", afterAction))));
  }

  /** @param {Job} job */
  async function showBody(job) {
    if (job.kind !== "study") {
      if (hasEnded(job)) fill(body, job.result ? await resultOf(job, route) : filesCard(job));
    } else if (bodyChanged([job.state, job.result.counts])) {
      if (!studyPlot) fill(body, (studyPlot = createErrorPlot(route)).node, studyRest);
      studyPlot.show([job]);
      fill(studyRest, casesCard(job), filesCard(job));
    }
    fill(messages, notices(job));
  }

  fill(root, top, status, messages, body);
  let first = true;
  try {
    await watch(signal, 0, async () => {
      const job = await (first ? get(jobPath(id)) : pollJob(id));
      first = false;
      showTop(job);
      if (!signal.aborted) await showBody(job);
      return hasEnded(job);
    });
  } catch (error) {
    if (problemOf(error).status !== 404) throw error;
    fill(root, deadEnd("No such job", "It may have been deleted, or the address is cut short.", "#/jobs", "See all jobs"));
  }
}

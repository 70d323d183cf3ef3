import { get, hasEnded, jobPath, problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { createErrorPlot } from "../plot/panel.js";
import { changeDetector, watch } from "../watch.js";
import { card, deadEnd, heading, notice, table } from "../widgets.js";
import { jobName, jobStatus, jobUrl } from "./summary.js";

/**
 * @param {string} id
 * @returns {Promise<import("../api.js").Job | null>} null if there is no such job
 */
function findJob(id) {
  return get(jobPath(id)).catch((error) => {
    if (problemOf(error).status === 404) return null;
    throw error;
  });
}

/** @type {import("../main.js").View} */
export function mountCompare(root, route) {
  const ids = [...new Set(route.params.get("jobs")?.split(",").filter(Boolean))];
  if (!ids.length)
    return void fill(root, deadEnd("Nothing to overlay", "Tick two or more jobs.", "#/jobs", "See the jobs"));
  const plot = createErrorPlot(route);
  const list = h("div", { class: "stack" });
  const changed = changeDetector();
  fill(root, heading("Overlay", "The errors of several jobs on the same axes."), plot.node, card("Jobs", list));
  return watch(route.signal, 1000, async () => {
    const found = await Promise.all(ids.map(findJob));
    const jobs = found.filter((job) => job !== null);
    const missing = ids.filter((_, k) => !found[k]);
    if (!changed(jobs)) return false;
    const rows = jobs.map((job, k) => [h("a", { href: jobUrl(job.id) }, `${k + 1}. ${jobName(job)}`), jobStatus(job)]);
    fill(list, table(null, rows),
      missing.map((id) => notice("warning", `Job ${id} is left out: it does not exist, or was deleted.`)));
    plot.show(jobs);
    return jobs.every(hasEnded);
  });
}

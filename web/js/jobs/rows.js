import { fill, h } from "../dom.js";
import { moment } from "../format.js";
import { changeDetector } from "../watch.js";
import { describeJob, jobActions, jobName, jobStatus, jobUrl } from "./summary.js";

/** @import {Job} from "../api.js" */

/**
 * The rows of the job list. Only what changes is redrawn, so that focus and clicks survive.
 * @param {(id: string, selected: boolean) => void} onSelect
 * @param {(job: Job, action: Promise<unknown>) => void} onAction
 */
export function createRows(onSelect, onAction) {
  const list = h("ul", { class: "card jobs", hidden: true });
  /** @type {Map<string, ReturnType<typeof createRow>>} */
  const rows = new Map();

  /** @param {string} id */
  function createRow(id) {
    /** @type {HTMLInputElement} */
    const box = h("input", { type: "checkbox", onchange: () => onSelect(id, box.checked) });
    const [name, status] = [h("div", { class: "name" }), h("div", { class: "state" })];
    const actions = h("div", { class: "actions" });
    const changed = changeDetector();
    /** @type {(job: Job, selected: boolean) => void} */
    const update = (job, selected) => {
      box.checked = selected;
      fill(status, jobStatus(job));
      if (!changed([job.state, job.label])) return;
      box.ariaLabel = `Select ${jobName(job)}`;
      fill(name, h("a", { href: jobUrl(id) }, jobName(job)), h("div", { class: "muted small" },
        job.label ? `${describeJob(job)} · ` : "", moment(job.created)));
      fill(actions, jobActions(job, "quiet", (action) => onAction(job, action)));
    };
    return { node: h("li", { "data-job": id }, box, name, status, actions), update };
  }

  /** @type {(jobs: Job[], selected: Set<string>) => void} */
  const show = (jobs, selected) => {
    for (const [id, row] of rows) {
      if (jobs.some((job) => job.id === id)) continue;
      row.node.remove();
      rows.delete(id);
    }
    jobs.forEach((job, place) => {
      const row = rows.get(job.id) ?? createRow(job.id);
      rows.set(job.id, row);
      row.update(job, selected.has(job.id));
      if (list.children[place] !== row.node) list.insertBefore(row.node, list.children[place] ?? null);
    });
    list.hidden = jobs.length === 0;
  };
  return { list, show };
}

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { changeDetector, watch } from "../watch.js";
import { deadEnd, heading, problemNotice, setOptions } from "../widgets.js";
import { createRows } from "./rows.js";

const PAGE_SIZE = "20";
const STATES = ["queued", "running", "done", "failed", "cancelled"];

/** @param {boolean} filtered */
function emptyList(filtered) {
  return filtered
    ? deadEnd("No job matches", "Try other words or another state.", "#/jobs", "Show all jobs")
    : deadEnd("No jobs yet", "Run an example, or submit a body of your own.", "#/", "See the examples");
}

/** @type {import("../main.js").View} */
export function mountJobs(root, { params, setParams, signal }) {
  /** @type {Set<string>} */
  const selected = new Set();
  /** @type {string[]} the `before` of each page that was turned to */
  const cursors = [];
  let next = "";
  let asked = 0;
  const [failure, empty] = [h("div", {}), h("div", {})];
  const emptyChanged = changeDetector();
  const search = h("input", { type: "search", name: "q", class: "grow", value: params.get("q"),
    placeholder: "Search by label, kind, shape or id", "aria-label": "Search", oninput: refilter });
  const state = setOptions(h("select", { name: "state", "aria-label": "State", onchange: refilter }),
    [["", "Any state"], ...STATES.map((name) => /** @type {[string, string]} */ ([name, name]))],
    STATES.find((name) => name === params.get("state")) ?? "");
  const overlay = h("button", { disabled: true, title: "Tick two or more jobs",
    onclick: () => (location.hash = `#/compare?jobs=${[...selected]}`) }, "Overlay selected");
  const newer = h("button", { onclick: () => after(cursors.pop()) }, "Newer");
  const older = h("button", { onclick: () => after(cursors.at(-1) === next || cursors.push(next)) }, "Older");
  const pager = h("div", { class: "toolbar", hidden: true }, newer, older);
  const rows = createRows(select, (job, action) =>
    after(action.then((deleted) => deleted === true && select(job.id, false))));

  /** @type {(id: string, chosen: boolean) => void} */
  function select(id, chosen) {
    if (chosen) selected.add(id);
    else selected.delete(id);
    overlay.disabled = selected.size < 2;
  }

  function filters() {
    const given = Object.entries({ q: search.value.trim(), state: state.value });
    return Object.fromEntries(given.filter(([, value]) => value));
  }

  function refilter() {
    cursors.length = 0;
    setParams(filters());
    after(null);
  }

  /** @param {unknown} action */
  async function after(action) {
    fill(failure);
    try {
      await action;
      await refresh();
    } catch (error) {
      fill(failure, problemNotice(error));
    }
  }

  /** @returns {Promise<false>} */
  async function refresh() {
    const turn = ++asked;
    const query = new URLSearchParams({ ...filters(), view: "summary", limit: PAGE_SIZE });
    if (cursors.length) query.set("before", cursors[cursors.length - 1]);
    const page = await get(`/jobs?${query}`);
    if (turn !== asked) return false;
    // If this page of the list has no job left, the page before it is shown.
    if (!page.jobs.length && cursors.pop()) return refresh();
    next = new URLSearchParams(page.next?.split("?")[1]).get("before") ?? "";
    rows.show(page.jobs, selected);
    [newer.disabled, older.disabled] = [!cursors.length, !next];
    pager.hidden = newer.disabled && older.disabled;
    const [none, filtered] = [!page.jobs.length, Object.keys(filters()).length > 0];
    if (emptyChanged([none, filtered])) fill(empty, none && emptyList(filtered));
    return false;
  }

  const submit = h("a", { class: "button primary", href: "#/submit" }, "New job");
  fill(root, heading("Jobs", "Newest first. Tick several to overlay their errors.", submit),
    h("div", { class: "toolbar" }, search, state, overlay), failure, rows.list, empty, pager);
  return watch(signal, 1000, refresh);
}

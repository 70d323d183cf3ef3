/** The router: #/NAME[/ID][?QUERY] picks a view, which lives until its signal aborts. */
import { watchAccess } from "./access.js";
import { byId, fill, h } from "./dom.js";
import { mountJob } from "./job/view.js";
import { mountCompare } from "./jobs/compare.js";
import { mountJobs } from "./jobs/view.js";
import { mountReference } from "./reference/view.js";
import { mountStart } from "./start/view.js";
import { mountSubmit } from "./submit/view.js";
import { deadEnd, heading, mountLazily, problemNotice, setTitle } from "./widgets.js";

/**
 * @typedef {object} Route
 * @property {string} id
 * @property {URLSearchParams} params
 * @property {(params: URLSearchParams | Record<string, string>) => void} setParams rewrites the URL only
 * @property {AbortSignal} signal
 *
 * @typedef {(root: HTMLElement, route: Route) => void | Promise<unknown>} View
 */

/** @type {View} */
function mountExplorer(root, { params, setParams, signal }) {
  const host = h("div", {});
  const lead = "Pick a collocation point to see the rule, the points and the error of each element.";
  fill(root, heading("Quadrature explorer", lead), host);
  return mountLazily(host, signal, async () => {
    const explorer = await import("./explorer/explorer.js");
    return explorer.mountExplorer(host, params, setParams);
  });
}

/** @type {View} */
function mountUnknown(root) {
  fill(root, deadEnd("No such page", "Check the address.", "#/", "Go to the start"));
}

/** @type {Map<string, {title: string, tab: string, mount: View}>} */
const VIEWS = new Map([
  ["", { title: "Start", tab: "", mount: mountStart }],
  ["submit", { title: "Submit", tab: "submit", mount: mountSubmit }],
  ["jobs", { title: "Jobs", tab: "jobs", mount: mountJobs }],
  ["jobs/ID", { title: "Job", tab: "jobs", mount: mountJob }],
  ["compare", { title: "Overlay", tab: "jobs", mount: mountCompare }],
  ["explorer", { title: "Quadrature explorer", tab: "explorer", mount: mountExplorer }],
  ["api", { title: "API reference", tab: "api", mount: mountReference }],
]);

let current = new AbortController();

async function showRoute() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  const [path, ...query] = location.hash.replace(/^#\/?/, "").split("?");
  const [name, id = ""] = path.split("/");
  const view = VIEWS.get(id ? `${name}/ID` : name);
  for (const link of document.querySelectorAll(".bar nav a"))
    link.ariaCurrent = link.getAttribute("href") === `#/${view?.tab}` ? "page" : null;
  setTitle(view?.title ?? "No such page");
  byId("offline", HTMLElement).hidden = true;
  const root = h("div", { class: "stack" });
  fill(byId("view", HTMLElement), root);
  /** @type {Route["setParams"]} */
  const setParams = (params) => {
    const text = new URLSearchParams(params).toString();
    if (!signal.aborted) history.replaceState(null, "", `#/${path}${text && "?"}${text}`);
  };
  const params = new URLSearchParams(query.join("?"));
  try {
    await (view?.mount ?? mountUnknown)(root, { id, params, setParams, signal });
  } catch (error) {
    root.append(problemNotice(error));
  }
}

addEventListener("hashchange", () => {
  showRoute();
  scrollTo(0, 0);
  byId("view", HTMLElement).focus({ preventScroll: true });
});
watchAccess();
showRoute();

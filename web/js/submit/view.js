/** The JSON box holds the request that is checked, copied and run; the form edits it. */
import { get, jobPath, post, problemOf } from "../api.js";
import { bodiesOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { bytes, counted } from "../format.js";
import { jobUrl } from "../jobs/summary.js";
import { changeDetector } from "../watch.js";
import { card, copyButton, heading, mountLazily, notice, problemNotice } from "../widgets.js";
import { Draft, isObject } from "./draft.js";
import { hasTolerance } from "./fields.js";
import { createForm } from "./form.js";
import { curlLine, requestText } from "./text.js";

const FIRST_REQUEST = { kind: "solve", geometry: { shape: "sphere" }, boundary: { velocity: [0, 0, 1] }, tolerance: 1e-4 };
const TYPING_MILLISECONDS = 200;
const LONGEST_URL_REQUEST = 8000;
const LEAD = "Several values in a field make a study: 1, 2, 3 or 1..3 for numbers, and 0, 0, 1; 1, 0, 0 for vectors.";

/** @param {any} checked the reply of jobs/check */
function sizeReport({ request, size, cases, counts, memory, cached }) {
  const mesh = size && `${counted(size.elements, "element")}, ${counted(size.unknowns ?? size.nodes, size.unknowns ? "unknown" : "node")}`;
  const refines = hasTolerance(new Draft(request));
  const which = refines ? (cases ? "Largest first mesh" : "First mesh") : cases ? "Largest case" : "Mesh";
  return [
    h("p", {}, cases && h("strong", {}, `A study of ${counted(cases, "case")}. `),
      mesh && `${which}: ${mesh}. `, `About ${bytes(memory)} of memory. `,
      cached && "The result is in the cache."),
    counts?.skipped > 0 && notice("", `${counted(counts.skipped, "case")} will be skipped: no such combination exists.`),
    counts?.failed > 0 && notice("warning", `${counted(counts.failed, "case")} cannot run: a value is out of range, or the case is too large.`),
  ];
}

/**
 * The preview of a request's first case.
 * @param {AbortSignal} signal
 */
function createPreview(signal) {
  const [host, failure] = [h("div", {}), h("div", {})];
  const node = card("Preview", host, failure);
  const changed = changeDetector();
  const mounted = mountLazily(host, signal, async () => (await import("../view3d/preview.js")).mountPreview(host));
  /** @param {Draft} draft */
  async function show(draft) {
    const request = draft.firstCase();
    const bodies = bodiesOf(request).map(({ geometry, container }) => ({ geometry, container }));
    node.hidden = !bodies.some(({ geometry }) => geometry);
    if (node.hidden || !changed([bodies, request.wall, draft.body])) return;
    fill(failure);
    await (await mounted)?.show(request, draft.body).catch((error) => {
      changed(null);
      fill(failure, problemNotice(error));
    });
  }
  return { node, show };
}

/** @type {(target: HTMLElement, signal: AbortSignal, onFile: (file?: File) => void) => void} */
function acceptDrops(target, signal, onFile) {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      target.classList.toggle("dragging", type === "dragover");
      if (type === "drop") onFile(event.dataTransfer.files[0]);
    }, { signal });
  }
}

/** @type {import("../main.js").View} */
export async function mountSubmit(root, { params, setParams, signal }) {
  const from = params.get("from");
  const earlier = from && await get(jobPath(from));
  if (signal.aborted) return;
  const start = earlier ? { ...earlier.request, label: earlier.label || undefined } : FIRST_REQUEST;
  let draft = new Draft({});
  let turn = 0;
  const json = h("textarea", { name: "json", rows: 13, spellcheck: "false", "aria-label": "The request as JSON", oninput: readJson });
  const curl = h("pre", { id: "curl" });
  const outcome = h("div", { id: "outcome", class: "stack grow small", role: "status" });
  const run = h("button", { class: "primary" }, "Run");
  const fieldset = h("fieldset", { class: "stack" });
  const preview = createPreview(signal);
  const form = createForm((edited) => {
    json.value = requestText(edited.toRequest());
    changed();
  });

  function readJson() {
    try {
      const request = JSON.parse(json.value);
      fieldset.disabled = !isObject(request);
      if (isObject(request)) form.load(draft = new Draft(request));
    } catch {
      // The check says where the text is broken; until it is corrected, the form would overwrite it.
      fieldset.disabled = true;
    }
    changed();
  }

  function changed() {
    const mine = ++turn;
    curl.textContent = curlLine(json.value);
    setTimeout(() => mine === turn && !signal.aborted && check(mine), TYPING_MILLISECONDS);
  }

  /** @param {unknown} error */
  function refuse(error) {
    const problem = problemOf(error);
    form.complain(problem);
    fill(outcome, notice("error", problem.detail, problem.pointer && ` (${problem.pointer})`));
  }

  /** @param {number} mine */
  async function check(mine) {
    setParams(json.value.length < LONGEST_URL_REQUEST ? { request: json.value.replace(/\n\s*/g, "") } : {});
    try {
      const checked = await post("/jobs/check", new Blob([json.value]));
      if (mine !== turn) return;
      form.complain(null);
      fill(outcome, sizeReport(checked));
    } catch (error) {
      if (mine !== turn) return;
      refuse(error);
      // A faulty shape leaves the last picture, but bodies that overlap are worth seeing.
      if (!/^\/(?!.*geometry\/(?!center))/.test(problemOf(error).pointer ?? "")) return;
    }
    await preview.show(draft);
  }

  /** @param {SubmitEvent} event */
  async function submit(event) {
    event.preventDefault();
    run.disabled = true;
    try {
      const job = await post("/jobs", new Blob([json.value]));
      if (!signal.aborted) location.hash = jobUrl(job.id);
    } catch (error) {
      refuse(error);
    }
    run.disabled = false;
  }

  const request = card("The same request", json, curl,
    h("div", { class: "toolbar" }, copyButton("Copy the curl line", () => curlLine(json.value)),
      h("span", { class: "muted small" }, "The JSON is editable, and takes every field of the API.")));
  fill(root, heading("Submit a job", LEAD), h("form", { class: "submit", onsubmit: submit },
    h("div", { class: "stack" }, fill(fieldset, form.parts), h("div", { class: "card launch" }, outcome, run)),
    h("div", { class: "stack" }, preview.node, request)));
  acceptDrops(root, signal, (file) => fieldset.disabled || form.upload(file));
  try {
    json.value = requestText(JSON.parse(params.get("request") ?? JSON.stringify(start)));
  } catch {
    json.value = params.get("request") ?? "";
  }
  readJson();
}

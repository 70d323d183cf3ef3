import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { jobUrl } from "../jobs/summary.js";
import { heading, problemNotice } from "../widgets.js";
import { GALLERY } from "./examples.js";
import { thumbnail } from "./thumbnails.js";

/** @type {import("../main.js").View} */
export function mountStart(root, { signal }) {
  const failure = h("div", {});
  let busy = false;

  /** @param {import("./examples.js").Example} example */
  async function run({ title, request }) {
    if (busy) return;
    busy = true;
    try {
      const job = await post("/jobs", { label: title, ...request });
      if (!signal.aborted) location.hash = jobUrl(job.id);
    } catch (error) {
      fill(failure, problemNotice(error)).scrollIntoView({ block: "center" });
    }
    busy = false;
  }

  const groups = GALLERY.map(({ title, lead, examples }) => {
    const tiles = examples.map((example) =>
      h("button", { class: "card example", onclick: () => run(example) }, thumbnail(example.picture),
        h("strong", {}, example.title), h("span", { class: "muted" }, example.text)));
    return h("section", { class: "stack group" },
      h("div", {}, h("h2", {}, title), h("p", { class: "muted" }, lead)),
      h("div", { class: "gallery" }, tiles));
  });
  const lead = "Force, torque and traction on the exact geometry. Click an example to run it.";
  const submit = h("a", { class: "button primary", href: "#/submit" }, "Submit your own");
  fill(root, heading("Stokes flow around curved bodies", lead, submit), failure, groups);
}

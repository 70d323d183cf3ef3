/** A finished job's surface, coloured by any of its fields, and the flow around it. */
import { binary, filePath } from "../api.js";
import { bodiesOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { colourBar, formatValue } from "./colourbar.js";
import { choice, failureNotice, toggle } from "./controls.js";
import { AXES, fieldOptions, surfaceField } from "./fields.js";
import { FlowControls } from "./flow.js";
import { Coloured } from "./objects.js";
import { readPicture, scalars } from "./picture.js";
import { fitScale, places } from "./scale.js";
import { Stage, noWebGlNotice } from "./stage.js";
import { Surface } from "./surface.js";
import { wallScene } from "./wall.js";

/** @typedef {import("../api.js").Job} Job */

const HINT = "Drag to turn. Click, then scroll to zoom, or use the arrow keys, + and −.";

class ResultView {
  /**
   * @param {Stage} stage
   * @param {Job} job
   * @param {Surface} surface
   */
  constructor(stage, job, surface) {
    this.job = job;
    this.surface = surface;
    this.body = new Coloured(surface);
    const bodies = bodiesOf(job.request);
    this.contained = bodies.some(({ container }) => container);
    if (this.contained) this.body.showOnly("front");
    this.owners = surface.picture.arrays.body && scalars(surface.picture.arrays.body);
    this.wall = wallScene(job.request.wall, surface.picture, surface.bounds);
    const notes = [
      this.contained && "The container’s near side is left out. ",
      this.wall.note,
      job.result.resistance?.length > 6 && `Body ${bodies.findIndex(({ container }) => !container)} moves; the others are held.`,
      job.result.capacitance && `Body ${bodies.findIndex(({ container }) => !container)} has the value 1${bodies.length > 1 ? ", and the others 0" : ""}.`,
    ];
    this.pane = stage.addPane("The surface, coloured by the chosen field");
    stage.bounds = this.wall.bounds;
    stage.look(stage.direction);
    const paint = () => this.paint();
    this.name = choice("Field", fieldOptions(surface.picture), () => this.paint(true));
    this.part = choice("Part", [["", "Magnitude"], ...AXES.map((axis, i) => [String(i), axis])], paint);
    this.scale = choice("Scale", [["linear", "Linear"], ["log", "Log"]], paint);
    this.edges = toggle("Edges", true, paint);
    this.stretch = toggle("Stretch the colours", false, paint);
    this.bar = h("div", {});
    this.flow = job.kind === "solve" ? new FlowControls(job, surface, stage, () => this.show()) : null;
    const inputs = [this.name, this.part, this.scale, this.edges, this.stretch];
    this.element = h(
      "div",
      { class: "view3d stack" },
      h("div", { class: "toolbar" }, inputs.map(({ label }) => label)),
      this.pane.element,
      h("div", { class: "colour-bars" }, this.bar, this.flow?.bar),
      h("p", { class: "muted small" }, notes),
      this.flow?.element,
      this.flow?.status,
      h("p", { class: "muted small keys" }, HINT),
    );
    this.paint(true);
  }

  /** @param {boolean} [fresh] whether the field is newly chosen, and so picks its own scale */
  paint(fresh = false) {
    const { picture } = this.surface;
    const name = this.name.input.value;
    const vector = picture.arrays[name].components > 1;
    const part = vector && this.part.input.value ? Number(this.part.input.value) : undefined;
    const field = surfaceField(picture, this.job.result, name, part);
    if (fresh) this.scale.input.value = field.palette === "error" ? "log" : "linear";
    const scale = fitScale(field, { log: this.scale.input.value === "log", stretch: this.stretch.input.checked });
    this.part.label.hidden = !vector;
    this.stretch.label.hidden = !scale.flat || scale.log;
    this.body.paint(scale.colours, places(scale, field.values)).showEdges(this.edges.input.checked);
    fill(this.bar, colourBar(field.title, scale));
    this.pane.onHover = (ray) => {
      const hit = ray && this.surface.pick(ray, this.contained);
      const owner = hit && this.owners ? `, body ${Math.round(this.owners[hit.point])}` : "";
      this.pane.say(hit ? `${field.title} ≈ ${formatValue(field.values[hit.point])} on element ${hit.element}${owner}` : "");
    };
    this.show();
  }

  show() {
    this.pane.show(this.body, ...this.wall.objects, ...(this.flow?.objects ?? []));
  }
}

/**
 * @param {HTMLElement} container
 * @param {Job} job
 */
export function mountResultView(container, job) {
  const stage = new Stage();
  /** @type {ResultView | undefined} */
  let view;
  let mounted = true;

  async function load() {
    fill(container, h("div", { class: "view3d" }, h("p", { class: "pane waiting muted" }, "Loading the surface…")));
    try {
      const picture = readPicture(await binary(filePath(job, "surface.bin")));
      if (!mounted) return;
      view = new ResultView(stage, job, new Surface(picture));
      fill(container, view.element);
    } catch (error) {
      if (mounted) fill(container, failureNotice(error, load));
    }
  }

  if (stage.renderer) load();
  else fill(container, noWebGlNotice("You can also download surface.vtu and open it in ParaView."));
  return {
    destroy() {
      mounted = false;
      view?.flow?.destroy();
      stage.destroy();
    },
  };
}

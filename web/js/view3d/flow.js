/** The controls of a slice of the flow or field: from the job's own grid, or from one computed on request. */
import { Box3, Vector3 } from "./library.js";
import { binary, filePath, submitAndWait } from "../api.js";
import { bodiesOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { physicsOf } from "../physics.js";
import { colourBar, formatValue } from "./colourbar.js";
import { choice, failureNotice, toggle } from "./controls.js";
import { AXES } from "./fields.js";
import { readPicture } from "./picture.js";
import { extent, fitScale } from "./scale.js";
import { SLICE_LOOKS } from "./slice-fields.js";
import { colouredPlane, streamlineRibbons } from "./slice-objects.js";
import { Slice, axesAcross } from "./slice.js";

/** @typedef {import("./slice.js").Grid} Grid */

// Planes computed on request. `halfCounts` are the points on each side of the bodies' middle, across and up;
// `perRadius` is the number of points along one radius of the ball round the bodies.
const GRIDS = {
  lone: { halfCounts: [84, 54], perRadius: 26 },
  group: { halfCounts: [84, 54], perRadius: 44 },
  contained: { halfCounts: [64, 64], perRadius: 63 },
};
const SLOWEST = 1e-3; // of the greatest speed
const PLANES = [["1", "xz"], ["0", "yz"], ["2", "xy"]];

/**
 * @param {import("./surface.js").Surface} surface
 * @param {number} normal
 * @param {import("../bodies.js").Body[]} bodies
 * @returns {Grid}
 */
function gridThrough({ picture, bounds }, normal, bodies) {
  const { halfCounts, perRadius } = GRIDS[bodies.some((body) => body.container) ? "contained" : bodies.length > 1 ? "group" : "lone"];
  const halves = AXES.map((_, axis) => halfCounts[axesAcross(normal).indexOf(axis)] ?? 0);
  const step = bounds.radius / perRadius;
  const corner = (/** @type {number} */ sign) =>
    [...bounds.center].map((x, axis) => picture.origin[axis] + picture.scale * (x + sign * step * halves[axis]));
  return { min: corner(-1), max: corner(1), count: halves.map((half) => 2 * half + 1) };
}

/**
 * The lab's frame and each body's. That of a body alone in still, open fluid comes first.
 * @param {import("../api.js").Job} job
 * @returns {import("./slice-fields.js").Frame[]}
 */
function framesOf({ request, result }) {
  const bodies = bodiesOf(request);
  const moving = bodies.map(({ geometry }, number) => ({
    name: bodies.length > 1 ? `Body ${number}` : "Body",
    motion: { ...result.bodies[number], center: geometry.center ?? [0, 0, 0] },
  })).filter(({ motion }) => motion.velocity);
  const lab = { name: "Lab", motion: null };
  const alone = bodies.length === 1 && !(bodies[0].container || request.wall || request.ambient);
  return alone ? [...moving, lab] : [lab, ...moving];
}

export class FlowControls {
  /** @type {import("./library.js").Object3D[]} */
  objects = [];
  bar = h("div", { class: "flow-bar" });
  status = h("div", { role: "status" });
  /** @type {Map<number, {grid: Grid, flow: import("./picture.js").Picture}>} by the plane's normal */
  #loaded = new Map();
  #turn = 0;
  #shown = false;

  /**
   * @param {import("../api.js").Job} job
   * @param {import("./surface.js").Surface} surface
   * @param {import("./stage.js").Stage} stage
   * @param {() => void} onChange
   */
  constructor(job, surface, stage, onChange) {
    this.job = job;
    this.surface = surface;
    this.stage = stage;
    this.onChange = onChange;
    const draw = () => this.#draw();
    this.bodies = bodiesOf(job.request);
    this.look = SLICE_LOOKS[physicsOf(job.request)];
    this.frames = framesOf(job);
    this.plane = choice("Plane", PLANES, () => this.#show(this.#shown));
    this.layer = h("input", { type: "range", "aria-label": "Place of the plane", oninput: draw });
    this.colour = choice("Colour", this.look.colours, draw);
    this.frame = choice("Frame", this.frames.map(({ name }, k) => [String(k), name]), draw);
    this.lines = toggle(this.look.lines, true, draw);
    this.button = h("button", { type: "button", onclick: () => this.#show(!this.#shown) });
    this.element = h("div", { class: "toolbar" }, this.button, this.plane.label, this.layer);
    this.element.append(this.colour.label, this.frame.label, this.lines.label);
    const own = PLANES.find(([normal]) => this.#jobHas(Number(normal)));
    if (own) this.plane.input.value = own[0];
    queueMicrotask(() => this.#show(Boolean(own)));
  }

  get #normal() {
    return Number(this.plane.input.value);
  }

  /** @param {number} normal */
  #jobHas(normal) {
    const { files, request } = this.job;
    return files.includes("field.bin") && axesAcross(normal).every((axis) => request.grid.count[axis] > 1);
  }

  /** @param {number} normal */
  async #load(normal) {
    let { job } = this;
    if (!this.#jobHas(normal)) {
      const label = `${this.look.subject.replace(/^./, (first) => first.toUpperCase())} in the ${this.plane.input.selectedOptions[0].text} plane of job ${job.id}`;
      job = await submitAndWait({ ...job.request, label, grid: gridThrough(this.surface, normal, this.bodies) });
    }
    const loaded = { grid: job.request.grid, flow: readPicture(await binary(filePath(job, "field.bin"))) };
    this.#loaded.set(normal, loaded);
    return loaded;
  }

  /** @param {boolean} shown */
  async #show(shown) {
    const turn = ++this.#turn;
    const normal = this.#normal;
    this.#shown = shown;
    fill(this.button, `${shown ? "Hide" : "Show"} the ${this.look.subject}`);
    for (const { label } of [this.colour, this.frame, this.lines]) label.hidden = !shown;
    this.frame.label.hidden ||= this.frames.length === 1;
    this.layer.hidden = true;
    this.#set([]);
    fill(this.status, shown && h("p", { class: "muted small" }, `Computing the ${this.look.subject}…`));
    if (!shown) return this.stage.look(this.stage.direction);
    try {
      const { grid } = this.#loaded.get(normal) ?? (await this.#load(normal));
      if (turn !== this.#turn) return;
      const layers = grid.count[normal];
      Object.assign(this.layer, { max: layers - 1, value: layers >> 1, hidden: layers === 1 });
      this.#face(this.#draw());
    } catch (error) {
      if (turn === this.#turn) fill(this.status, failureNotice(error, () => this.#show(true)));
    }
  }

  /**
   * Turns the camera nearly square on to the plane, with all of it in view.
   * @param {import("./objects.js").Coloured | undefined} plane
   */
  #face(plane) {
    if (!plane) return;
    const box = new Box3().setFromObject(plane);
    const [width, height] = axesAcross(this.#normal).map((axis) => box.getSize(new Vector3()).getComponent(axis));
    const { clientWidth, clientHeight } = this.stage.panes[0].canvas;
    const half = Math.max(height, width / (clientWidth / clientHeight || 1)) / 2;
    // At a slant, the plane's rim would cut through a container's.
    const slant = this.bodies.some((body) => body.container) ? 0.01 : 1;
    const [aside, above] = [0.2 * slant, 0.15 * slant];
    const direction = new Vector3(...[[1, aside, above], [aside, -1, above], [0, -2 * above, 1]][this.#normal]);
    this.stage.look(direction, Math.min(this.stage.bounds.radius / half, 1), box.getCenter(new Vector3()));
  }

  #draw() {
    const loaded = this.#loaded.get(this.#normal);
    if (!loaded) return undefined;
    const { picture } = this.surface;
    const slice = new Slice(loaded.flow, loaded.grid, this.#normal, this.layer.valueAsNumber);
    const frame = this.frames[this.frame.input.selectedIndex];
    const { vectors, size, colours } = this.look.fields(slice, picture, this.job, frame);
    const field = colours[this.colour.input.value];
    const scale = fitScale(field, {});
    const plane = colouredPlane(slice, picture, field.values, scale);
    const lined = this.lines.input.checked;
    const lines = lined ? [streamlineRibbons(slice, picture, vectors, SLOWEST * size)] : [];
    this.#set([plane, ...lines], colourBar(field.title, scale));
    const crosses = extent(vectors[slice.normal].map(Math.abs))[1] > 0.01 * size;
    const where = `The plane ${AXES[slice.normal]} = ${formatValue(slice.place(0, 0)[slice.normal])}.`;
    const caution = lined && crosses && ` The ${this.look.subject} crosses it: the lines follow only the part that lies in it.`;
    fill(this.status, h("p", { class: "muted small" }, where, caution));
    return plane;
  }

  /**
   * @param {FlowControls["objects"]} objects
   * @param {HTMLElement} [bar]
   */
  #set(objects, bar) {
    this.objects = objects;
    fill(this.bar, bar);
    this.onChange();
  }

  destroy() {
    this.#turn++;
  }
}

/** The quadrature explorer: every scheme at one collocation point, side by side. */
import { Vector3 } from "../view3d/library.js";
import { fill, h } from "../dom.js";
import { colourBar, formatValue } from "../view3d/colourbar.js";
import { failureNotice, numberInput, toggle } from "../view3d/controls.js";
import { fitScale } from "../view3d/scale.js";
import { Stage, noWebGlNotice } from "../view3d/stage.js";
import { Surface, nearest } from "../view3d/surface.js";
import { SCHEMES, loadPicture, loadReport } from "./data.js";
import { geometryControls, parseGeometry } from "./geometry.js";
import { Panel } from "./panel.js";
import { ruleLegend } from "./rules.js";
import { elementTable, summaryTable } from "./tables.js";

const HINT = "Drag or use the arrow keys to turn; + and − zoom; [ and ] step through the points.";
const OPENING = new Vector3(0.1, -1, 0.12).normalize();
const DEFAULT_N0 = 3;
const RADII_IN_VIEW = 2.9; // of the singular element: its ring and a little more
const LEAST_ZOOM = 1.6; // less is not worth cropping the body

class Explorer {
  stage = new Stage();
  panels = SCHEMES.map((scheme) => new Panel(this.stage, scheme));
  /** @type {{geometry: string, surface: Surface} | null} */
  #loaded = null;
  #work = new AbortController();

  /**
   * @param {URLSearchParams} params
   * @param {(params: URLSearchParams) => void} setParams
   */
  constructor(params, setParams) {
    this.params = new URLSearchParams(params);
    this.setParams = setParams;
    this.geometry = geometryControls((geometry) => this.#change({ geometry: JSON.stringify(geometry), node: null }));
    const edited = (/** @type {{target: HTMLInputElement}} */ { target }) =>
      target.reportValidity() && this.#change({ [target.name]: target.value });
    this.n0 = numberInput("n0", { name: "n0", min: 1, max: 64, onchange: edited });
    this.node = numberInput("Point", { name: "node", min: 0, onchange: edited });
    this.nodes = toggle("Show all collocation points", false, () => this.#showErrors());
    this.place = h("span", { class: "muted small grow", role: "status" });
    this.problem = h("div", {});
    this.bar = h("div", {});
    this.summary = h("section", { class: "card stack" });
    this.details = h("div", {});
    this.element = this.#layOut();
    for (const pane of this.stage.panes) {
      pane.onHover = (ray) => this.#hover(ray && this.#surface?.pick(ray)?.element);
      pane.onClick = (ray) => {
        const hit = this.#surface?.pick(ray);
        if (hit) this.#change({ node: String(nearest(this.#nodes, hit.place)) });
      };
    }
    this.#update();
  }

  get #surface() {
    return this.#loaded?.surface;
  }

  get #nodes() {
    return this.#surface?.picture.arrays.nodes.data ?? [];
  }

  get #reports() {
    return this.panels.flatMap(({ report }) => report ?? []);
  }

  #layOut() {
    /** @type {(text: string, onclick: () => void, label?: string) => HTMLElement} */
    const button = (text, onclick, label) => h("button", { type: "button", onclick, "aria-label": label }, text);
    const steps = [button("‹", () => this.#step(-1), "Previous point"), button("›", () => this.#step(1), "Next point")];
    const stepper = h("span", { class: "stepper" }, this.node.label, steps);
    const title = h("summary", {}, "Singular and near elements");
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) => "[]".includes(key) && this.#step(key === "]" ? 1 : -1);
    const pictures = h(
      "div",
      { class: "card stack" },
      h("div", { class: "scheme-panels", onkeydown }, this.panels.map(({ element }) => element)),
      h("div", { class: "explorer-keys" }, ruleLegend(), this.bar),
      h(
        "div",
        { class: "toolbar" },
        button("Zoom to the point", () => this.#focus()),
        button("Whole body", () => this.stage.look(this.stage.direction)),
        this.nodes.label,
        h("span", { class: "muted small grow keys" }, HINT),
      ),
    );
    return h(
      "div",
      { class: "explorer stack" },
      h("div", { class: "toolbar" }, this.geometry.labels, this.n0.label, stepper, this.place),
      this.problem,
      this.stage.renderer ? pictures : noWebGlNotice("The tables below still work: choose a point by its number."),
      this.summary,
      h("details", { class: "card", open: !this.stage.renderer }, title, this.details),
    );
  }

  /** @param {Record<string, string | null>} changes */
  #change(changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) this.params.delete(name);
      else this.params.set(name, value);
    }
    this.setParams(new URLSearchParams(this.params));
    this.#update();
  }

  /** @param {number} by */
  #step(by) {
    const count = this.#nodes.length / 3;
    if (count) this.#change({ node: String((Number(this.node.input.value) + by + count) % count) });
  }

  /** @param {number | null} [element] */
  #hover(element = null) {
    if (element === this.panels[0].hovered) return;
    for (const panel of this.panels) panel.hover(element);
    this.stage.redraw();
  }

  /** Faces the collocation point, close enough to see the ring round it. */
  #focus() {
    const [{ surface, node }] = this.panels;
    if (!surface || !node) return;
    const size = surface.balls[nearest(surface.balls.flatMap(({ center }) => [...center]), node)].radius;
    const zoom = surface.bounds.radius / (RADII_IN_VIEW * size);
    const direction = surface.normalNear(node).addScaledVector(OPENING, 0.05);
    if (zoom > LEAST_ZOOM) this.stage.look(direction, zoom, node);
    else this.stage.look(direction);
  }

  /**
   * @param {Vector3} node
   * @param {Surface} surface
   */
  #inView(node, surface) {
    const [pane] = this.stage.panes;
    if (!pane.canvas.clientWidth) return true;
    const { x, y } = node.clone().project(this.stage.camera);
    return Math.max(Math.abs(x), Math.abs(y)) < 1 && pane.seenAt(node, surface) !== null;
  }

  async #update() {
    this.#work.abort();
    const { signal } = (this.#work = new AbortController());
    this.#hover();
    for (const part of [this.problem, this.summary, this.details, this.bar]) fill(part);
    fill(this.place, "Computing…");
    this.element.ariaBusy = "true";
    try {
      await this.#compute(signal);
    } catch (error) {
      if (signal.aborted) return;
      fill(this.place);
      fill(this.problem, failureNotice(error, () => this.#update()));
    }
    if (!signal.aborted) this.element.ariaBusy = "false";
  }

  /**
   * @param {object} geometry
   * @param {AbortSignal} signal
   */
  async #loadSurface(geometry, signal) {
    this.#loaded = null;
    for (const panel of this.panels) panel.reset(null, null);
    const surface = new Surface(await loadPicture(geometry, signal));
    signal.throwIfAborted();
    this.#loaded = { geometry: JSON.stringify(geometry), surface };
    this.stage.bounds = surface.bounds;
    this.node.input.max = String(this.#nodes.length / 3 - 1);
    return surface;
  }

  /** @param {AbortSignal} signal */
  async #compute(signal) {
    const n0 = Number(this.params.get("n0") ?? DEFAULT_N0);
    this.n0.input.value = String(n0);
    const geometry = parseGeometry(this.params.get("geometry"));
    this.geometry.set(geometry);
    const known = this.#loaded?.geometry === JSON.stringify(geometry) && this.#surface;
    const surface = known || (await this.#loadSurface(geometry, signal));
    const middle = () => surface.placeOn(surface.elementFacing(OPENING), 0.5, 0.5);
    const node = Number(this.params.get("node") ?? nearest(this.#nodes, middle()));
    this.node.input.value = String(node);
    if (!this.node.input.checkValidity())
      throw new Error(`This surface has the points 0 to ${this.node.input.max}. Choose one of them above.`);
    const place = new Vector3().fromArray(this.#nodes, 3 * node);
    for (const panel of this.panels) panel.reset(surface, place);
    if (!known || !this.#inView(place, surface)) this.#focus();
    await Promise.all(
      this.panels.map(async (panel) => {
        const report = await loadReport(panel.scheme, { geometry, n0, node }, signal);
        signal.throwIfAborted();
        panel.showRules(report);
        this.#showErrors();
        fill(this.summary, summaryTable(this.#reports));
        fill(this.details, elementTable(this.#reports));
      }),
    );
    const { position } = this.#reports[0].point;
    const shown = position.map((x) => formatValue(Math.abs(x) < 1e-12 * surface.picture.scale ? 0 : x));
    fill(this.place, `at (${shown.join(", ")}), among ${surface.picture.elements.toLocaleString("en")} elements`);
  }

  /** One scale for all schemes. */
  #showErrors() {
    const elements = this.#reports.flatMap((report) => report.elements);
    if (elements.length === 0) return;
    const values = Float64Array.from(elements, ({ error }) => error);
    const title = "Error of ∫ 1/r on each element";
    const scale = fitScale({ title, values, palette: "error" }, { log: true });
    for (const panel of this.panels) panel.showErrors(scale, this.nodes.input.checked);
    fill(this.bar, colourBar(title, scale));
  }

  destroy() {
    this.#work.abort();
    this.stage.destroy();
  }
}

/**
 * @param {HTMLElement} container
 * @param {URLSearchParams} params `geometry` (JSON), `n0` and `node`
 * @param {(params: URLSearchParams) => void} setParams
 */
export function mountExplorer(container, params, setParams) {
  const explorer = new Explorer(params, setParams);
  fill(container, explorer.element);
  return { destroy: () => explorer.destroy() };
}

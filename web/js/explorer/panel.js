/** One scheme's column: its rules and points, its errors, and their totals. */
import { Vector3 } from "../view3d/library.js";
import { SCHEME_COLOURS } from "../colours.js";
import { fill, h } from "../dom.js";
import { formatError } from "../view3d/colourbar.js";
import { Coloured, dots, nodeDots } from "../view3d/objects.js";
import { toDrawn } from "../view3d/picture.js";
import { paletteCanvas, place } from "../view3d/scale.js";
import { KINDS, describeRule, kindsOf } from "./rules.js";

/** @typedef {import("../view3d/surface.js").Surface} Surface */
/** @typedef {import("../view3d/pane.js").Pane} Pane */
/** @typedef {import("./data.js").Report} Report */

/** @type {Record<string, string>} */
const SUMMARIES = {
  G: "Gauss throughout",
  DG: "Duffy at the point",
  DGr: "Duffy, refined ring",
  DGw: "Duffy, adjusted ring",
  auto: "Fitted to a tolerance",
};
const INK = "#121a26";
const NODE_COLOUR = "#e0182d";
const LEAST_LABELLED_PIXELS = 16; // an element's radius

/**
 * @param {Surface} surface
 * @param {number[]} along each element's place among the colours
 */
function byElement({ pointsEach }, along) {
  const all = new Float32Array(pointsEach * along.length);
  along.forEach((value, e) => all.fill(value, e * pointsEach, (e + 1) * pointsEach));
  return all;
}

/**
 * @param {Surface} surface
 * @param {Report} report
 */
function quadratureDots({ picture, balls }, { elements }) {
  const total = elements.reduce((sum, { positions }) => sum + (positions?.length ?? 0), 0);
  const [places, spacings] = [new Float32Array(3 * total), new Float32Array(total)];
  let at = 0;
  for (const { element, count, positions } of elements)
    for (const position of positions ?? []) {
      places.set(toDrawn(picture, position), 3 * at);
      spacings[at++] = balls[element].radius * Math.sqrt(2 / Math.min(count, 100)) * (count > 100 ? 1 : 0.75);
    }
  return dots(places, spacings);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{x: number, y: number}} centre
 * @param {number} radius
 * @param {string} colour
 */
function disc(context, { x, y }, radius, colour) {
  context.fillStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

export class Panel {
  /** @type {Surface | null} */
  surface = null;
  /** @type {Report | null} */
  report = null;
  /** @type {number | null} the element under the pointer, in any panel */
  hovered = null;
  /** @type {Vector3 | null} */
  node = null;
  /** @type {Coloured[]} one a pane; all panels' share the surface's buffers, so they go together */
  #bodies = [];

  /**
   * @param {import("../view3d/stage.js").Stage} stage
   * @param {string} scheme
   */
  constructor(stage, scheme) {
    this.scheme = scheme;
    this.rules = stage.addPane(`${scheme}: rules and quadrature points`);
    this.errors = stage.addPane(`${scheme}: error of each element`);
    this.panes = [this.rules, this.errors];
    for (const pane of this.panes) {
      pane.axes = false;
      pane.overlay = (context) => this.#annotate(pane, context);
    }
    this.points = h("p", { class: "total" });
    this.error = h("p", { class: "total" });
    const title = h("h2", {}, paletteCanvas([SCHEME_COLOURS[scheme]], false), scheme);
    this.element = h(
      "section",
      { class: "scheme-panel", "data-scheme": scheme },
      h("header", {}, title, h("span", { class: "muted" }, SUMMARIES[scheme])),
      h("div", {}, this.rules.element, this.points),
      h("div", {}, this.errors.element, this.error),
    );
  }

  /**
   * Shows the bare surface until the report comes.
   * @param {Surface | null} surface
   * @param {Vector3 | null} node
   */
  reset(surface, node) {
    if (surface !== this.surface) this.#bodies = surface ? this.panes.map(() => new Coloured(surface)) : [];
    Object.assign(this, { surface, node, report: null });
    this.panes.forEach((pane, i) => pane.show(...(surface ? [this.#bodies[i].paint([KINDS[0].colour])] : [])));
    for (const total of [this.points, this.error]) fill(total, "…").removeAttribute("title");
  }

  /** @param {Report} report */
  showRules(report) {
    const { surface } = this;
    if (!surface) return;
    this.report = report;
    const along = kindsOf(report.elements).map((kind) => (kind + 0.5) / KINDS.length);
    const body = this.#bodies[0].paint(KINDS.map(({ colour }) => colour), byElement(surface, along), false);
    this.rules.show(body, quadratureDots(surface, report));
    const { points, error, reference } = report.point;
    fill(this.points, h("b", {}, points.toLocaleString("en")), report.omitted ? " points, near ones drawn" : " points");
    fill(this.error, h("b", {}, formatError(error)), " total error");
    this.error.title = `${formatError(error / reference)} of the integral`;
  }

  /**
   * @param {import("../view3d/scale.js").Scale} scale
   * @param {boolean} withNodes
   */
  showErrors(scale, withNodes) {
    const { surface, report } = this;
    if (!surface || !report) return;
    const along = report.elements.map(({ error }) => place(scale, error));
    const body = this.#bodies[1].paint(scale.colours, byElement(surface, along));
    this.errors.show(body, ...(withNodes ? [nodeDots(surface)] : []));
  }

  /** @param {number | null} element */
  hover(element) {
    const found = element === null ? null : this.report?.elements[element];
    this.hovered = element;
    this.rules.say(found ? `${describeRule(found)}: ${found.count} points` : "");
    this.errors.say(found ? `Element ${element}, ${found.role}: ${formatError(found.error)}` : "");
  }

  /**
   * @param {Pane} pane
   * @param {CanvasRenderingContext2D} context
   */
  #annotate(pane, context) {
    const { surface } = this;
    if (!surface) return;
    if (this.hovered !== null) this.#outline(pane, context, surface, this.hovered);
    for (const { element, type } of (pane === this.rules && this.report?.elements) || []) {
      if (!type || surface.balls[element].radius * pane.pixelsPerLength < LEAST_LABELLED_PIXELS) continue;
      const pixel = pane.seenAt(surface.placeOn(element, 0.3, 0.3), surface);
      if (!pixel) continue;
      disc(context, pixel, 6.5, "#fff");
      context.fillStyle = INK;
      context.fillText(String(type), pixel.x, pixel.y + 0.5);
    }
    const pixel = this.node && pane.seenAt(this.node, surface);
    if (!pixel) return;
    disc(context, pixel, 4.75, "#fff");
    disc(context, pixel, 3.25, NODE_COLOUR);
  }

  /**
   * @param {Pane} pane
   * @param {CanvasRenderingContext2D} context
   * @param {Surface} surface
   * @param {number} element
   */
  #outline(pane, context, { picture: { parts }, pointsEach, position }, element) {
    let point = element * pointsEach;
    context.beginPath();
    for (const step of [1, parts + 1, -1, -parts - 1])
      for (let k = 0; k < parts; k++, point += step) {
        const { x, y } = pane.toPixels(new Vector3().fromBufferAttribute(position, point));
        context.lineTo(x, y);
      }
    context.closePath();
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3.5 }).stroke();
    Object.assign(context, { strokeStyle: INK, lineWidth: 1.5 }).stroke();
  }
}

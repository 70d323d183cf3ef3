/** One canvas of a stage: its scene, its pointer and keys, and what is drawn flat on top. */
import * as THREE from "./library.js";
import { token } from "../colours.js";
import { fill, h } from "../dom.js";
import { release, viewUniforms } from "./objects.js";

const KEYS = "Arrow keys turn, plus and minus zoom, 0 resets.";
const CLICK_PIXELS = 4;
const AXIS_PIXELS = 20;

export class Pane {
  scene = new THREE.Scene();
  axes = true;
  /** @type {(context: CanvasRenderingContext2D) => void} draws in CSS pixels */
  overlay = () => {};
  /** @type {(ray: THREE.Ray | null) => void} */
  onHover = () => {};
  /** @type {(ray: THREE.Ray) => void} */
  onClick = () => {};

  /**
   * @param {import("./stage.js").Stage} stage
   * @param {string} label
   */
  constructor(stage, label) {
    this.stage = stage;
    this.canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": `${label}. ${KEYS}` });
    this.tip = h("div", { class: "pane-tip" });
    this.element = h("div", { class: "pane" }, this.canvas, this.tip);
    this.#listen();
    this.controls = new THREE.OrbitControls(stage.camera, this.canvas);
    Object.assign(this.controls, { target: stage.target, minZoom: 0.1, maxZoom: 1000, rotateSpeed: 0.6 });
    this.controls.addEventListener("change", stage.redraw);
    this.canvas.removeAttribute("style"); // the style sheet lets a finger scroll the page
    this.observer = new ResizeObserver(stage.redraw);
    this.observer.observe(this.canvas);
  }

  #listen() {
    const { canvas } = this;
    let [downX, downY] = [0, 0];
    canvas.addEventListener("pointerdown", (event) => ([downX, downY] = [event.clientX, event.clientY]));
    canvas.addEventListener("click", (event) => {
      if (Math.hypot(event.clientX - downX, event.clientY - downY) <= CLICK_PIXELS)
        this.onClick(this.rayAt(event.offsetX, event.offsetY));
    });
    canvas.addEventListener("pointermove", (event) =>
      this.onHover(event.buttons ? null : this.rayAt(event.offsetX, event.offsetY)),
    );
    canvas.addEventListener("pointerleave", () => this.onHover(null));
    canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.stage.press(event.key)) event.preventDefault();
    });
    // The wheel scrolls the page until the picture has been clicked.
    const wheel = (/** @type {WheelEvent} */ event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) event.stopImmediatePropagation();
    };
    canvas.addEventListener("wheel", wheel, { passive: true });
  }

  /**
   * @param {number} x in CSS pixels
   * @param {number} y
   */
  rayAt(x, y) {
    const { clientWidth, clientHeight } = this.canvas;
    const caster = new THREE.Raycaster();
    this.stage.project(clientWidth / clientHeight);
    caster.setFromCamera(new THREE.Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.stage.camera);
    return caster.ray;
  }

  /** @param {THREE.Vector3} place */
  toPixels(place) {
    const { x, y } = place.clone().project(this.stage.camera);
    return new THREE.Vector2(((1 + x) * this.canvas.clientWidth) / 2, ((1 - y) * this.canvas.clientHeight) / 2);
  }

  /**
   * Where a place on a surface is in the pane, or null if the surface hides it.
   * @param {THREE.Vector3} place
   * @param {import("./surface.js").Surface} surface
   */
  seenAt(place, surface) {
    const pixel = this.toPixels(place);
    const hit = surface.pick(this.rayAt(pixel.x, pixel.y));
    return hit && hit.place.distanceTo(place) > 0.05 * surface.bounds.radius ? null : pixel;
  }

  /** CSS pixels to a drawn length. */
  get pixelsPerLength() {
    return (this.stage.camera.projectionMatrix.elements[5] * this.canvas.clientHeight) / 2;
  }

  /** @param {string} text shown in the corner; empty for none */
  say(text) {
    fill(this.tip, text);
  }

  /**
   * Replaces the scene's objects, and frees those that leave.
   * @param {THREE.Object3D[]} objects
   */
  show(...objects) {
    this.scene.children.filter((object) => !objects.includes(object)).forEach(release);
    this.scene.clear();
    for (const object of objects) this.scene.add(object);
    this.stage.redraw();
  }

  /** @param {THREE.WebGLRenderer} renderer */
  draw(renderer) {
    const { canvas } = this;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * ratio));
    if (!width || !height) return;
    if (renderer.domElement.width !== width || renderer.domElement.height !== height)
      renderer.setSize(width, height, false);
    this.stage.project(width / height);
    viewUniforms.pixelRatio.value = ratio;
    viewUniforms.pixelsPerLength.value = ratio * this.pixelsPerLength;
    renderer.render(this.scene, this.stage.camera);
    Object.assign(canvas, { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.drawImage(renderer.domElement, 0, 0);
    context.scale(ratio, ratio);
    Object.assign(context, { font: "600 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    if (this.scene.children.length === 0) return;
    this.overlay(context);
    if (this.axes) this.#drawAxes(context);
  }

  /** @param {CanvasRenderingContext2D} context */
  #drawAxes(context) {
    context.translate(36, this.canvas.clientHeight - 36);
    context.fillStyle = token("--bg");
    context.beginPath();
    context.arc(0, 0, 33, 0, 2 * Math.PI);
    context.fill();
    context.strokeStyle = context.fillStyle = token("--muted");
    ["x", "y", "z"].forEach((name, axis) => {
      const { x, y } = new THREE.Vector3().setFromMatrixColumn(this.stage.camera.matrixWorldInverse, axis);
      const reach = AXIS_PIXELS + 7 / Math.max(Math.hypot(x, y), 0.2);
      context.stroke(new Path2D(`M0 0L${AXIS_PIXELS * x} ${-AXIS_PIXELS * y}`));
      context.fillText(name, reach * x, -reach * y);
    });
  }

  destroy() {
    this.scene.children.forEach(release);
    this.observer.disconnect();
    this.controls.dispose();
  }
}

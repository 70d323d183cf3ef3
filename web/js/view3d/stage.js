/** One orthographic camera, z up, and the panes that show scenes through it. Draws on demand. */
import * as THREE from "./library.js";
import { h } from "../dom.js";
import { Pane } from "./pane.js";
import { borrowRenderer, returnRenderer } from "./renderer.js";

export const HOME = new THREE.Vector3(0.55, -1, 0.5).normalize();
const DISTANCE = 12; // of the eye, in radii of the body
const MARGIN = 1.08;
const TURN = Math.PI / 18;
const ZOOM = 1.25;
const Z = new THREE.Vector3(0, 0, 1);

/** @param {string} rest what still works */
export function noWebGlNotice(rest) {
  const advice = "Turn on hardware acceleration in its settings, or use another browser.";
  return h("p", { class: "notice warning" }, `This browser gives no WebGL, which 3D pictures need. ${advice} ${rest}`);
}

export class Stage {
  camera = new THREE.OrthographicCamera();
  target = new THREE.Vector3();
  bounds = new THREE.Sphere(new THREE.Vector3(), 1);
  /** @type {Pane[]} */
  panes = [];
  #frame = 0;
  #theme = matchMedia("(prefers-color-scheme: dark)");

  redraw = () => {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      for (const pane of this.panes) if (this.renderer) pane.draw(this.renderer);
    });
  };

  constructor() {
    this.renderer = borrowRenderer(this.redraw);
    this.camera.up.copy(Z);
    this.#theme.addEventListener("change", this.redraw);
    this.look(HOME);
  }

  /** @param {string} label */
  addPane(label) {
    const pane = new Pane(this, label);
    this.panes.push(pane);
    return pane;
  }

  /** The unit vector towards the eye. */
  get direction() {
    return this.camera.position.clone().sub(this.target).normalize();
  }

  /**
   * @param {THREE.Vector3} direction towards the eye
   * @param {number} [zoom] 1 shows the whole body
   * @param {THREE.Vector3} [target]
   */
  look(direction, zoom = 1, target = this.bounds.center) {
    this.target.copy(target);
    this.camera.position.copy(direction).setLength(DISTANCE * this.bounds.radius).add(target);
    this.camera.lookAt(target);
    this.camera.zoom = THREE.MathUtils.clamp(zoom, 0.1, 1000);
    this.redraw();
  }

  /** @param {number} aspect a pane's width over its height */
  project(aspect) {
    const { radius } = this.bounds;
    const top = MARGIN * radius * Math.max(1, 1 / aspect);
    const sides = { top, bottom: -top, right: top * aspect, left: -top * aspect };
    Object.assign(this.camera, sides, { near: 0, far: 2 * DISTANCE * radius });
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  /**
   * Whether the key means something here.
   * @param {string} key
   */
  press(key) {
    const { direction, target } = this;
    const { zoom } = this.camera;
    const turn = { ArrowLeft: TURN, ArrowRight: -TURN }[key];
    const tilt = { ArrowUp: TURN, ArrowDown: -TURN }[key];
    const factor = { "+": ZOOM, "=": ZOOM, "-": 1 / ZOOM }[key];
    if (turn) this.look(direction.applyAxisAngle(Z, turn), zoom, target);
    else if (tilt) {
      const polar = direction.angleTo(Z);
      const step = THREE.MathUtils.clamp(polar + tilt, 0.01, Math.PI - 0.01) - polar;
      this.look(direction.applyAxisAngle(Z.clone().cross(direction).normalize(), step), zoom, target);
    } else if (factor) this.look(direction, zoom * factor, target);
    else if (key === "0") this.look(HOME);
    else return false;
    return true;
  }

  destroy() {
    cancelAnimationFrame(this.#frame);
    this.#theme.removeEventListener("change", this.redraw);
    for (const pane of this.panes.splice(0)) pane.destroy();
    returnRenderer(this.redraw);
  }
}

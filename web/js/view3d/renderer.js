/** Browsers allow few WebGL contexts, so all panes share one and copy their picture from it. */
import { WebGLRenderer } from "./library.js";

/** @type {WebGLRenderer | null} */
let renderer = null;
/** @type {Set<() => void>} */
const users = new Set();

/**
 * The renderer, or null without WebGL.
 * @param {() => void} redraw called when a lost context is back; also the key for returnRenderer
 */
export function borrowRenderer(redraw) {
  if (!renderer) {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
    if (!context) return null;
    renderer = new WebGLRenderer({ canvas, context });
    renderer.setClearColor(0, 0);
    canvas.addEventListener("webglcontextrestored", () => users.forEach((user) => user()));
  }
  users.add(redraw);
  return renderer;
}

/** @param {() => void} redraw */
export function returnRenderer(redraw) {
  users.delete(redraw);
  if (users.size > 0 || !renderer) return;
  renderer.dispose();
  renderer.forceContextLoss();
  renderer = null;
}

/** The bodies and the wall of a request; the chosen body also has its collocation points. */
import { bodiesOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { counted } from "../format.js";
import { Box3, MathUtils, Matrix4, Quaternion, Sphere, Vector3 } from "./library.js";
import { Coloured, nodeDots } from "./objects.js";
import { outlineOf, placementOf } from "./outline.js";
import { Stage, noWebGlNotice } from "./stage.js";
import { Surface } from "./surface.js";
import { wallScene } from "./wall.js";

/** @typedef {{surface: Surface, matrix: Matrix4, container: boolean, chosen: boolean, level: number}} Part */

const [CHOSEN_COLOUR, BODY_COLOUR, CONTAINER_COLOUR] = ["#8fc1ec", "#d3dbe4", "#eef1f5"];
const MOST_SHAPES = 50;

/**
 * From a picture's coordinates to the request's.
 * @type {(placement: import("./outline.js").Placement, picture: import("./picture.js").Picture) => Matrix4}
 */
function placingMatrix({ scale, axis, degrees, center }, picture) {
  const turn = new Quaternion().setFromAxisAngle(new Vector3(...axis).normalize(), MathUtils.degToRad(degrees));
  return new Matrix4().compose(new Vector3(...center), turn.normalize(), new Vector3().setScalar(scale))
    .multiply(new Matrix4().makeTranslation(new Vector3(...picture.origin))).scale(new Vector3().setScalar(picture.scale));
}

/**
 * The bodies that can be drawn. Each different shape costs the service a process, so they are limited.
 * @param {import("../bodies.js").Body[]} bodies
 * @param {number} chosen
 * @param {() => boolean} wanted false once a later request has overtaken this one
 */
async function partsOf(bodies, chosen, wanted) {
  /** @type {Map<string, Surface>} */
  const surfaces = new Map();
  /** @type {Part[]} */
  const parts = [];
  for (const [number, { geometry, container }] of bodies.entries()) {
    const placement = placementOf(geometry);
    const key = JSON.stringify(placement?.unplaced);
    if (!placement || !wanted() || (!surfaces.has(key) && surfaces.size >= MOST_SHAPES && number !== chosen)) continue;
    const surface = surfaces.get(key) ?? new Surface(await outlineOf(placement));
    surfaces.set(key, surface);
    const matrix = placingMatrix(placement, surface.picture);
    parts.push({ surface, matrix, container: container === true, chosen: number === chosen, level: geometry.level });
  }
  return parts;
}

/**
 * The origin and scale that bring all parts into the unit ball.
 * @param {Part[]} parts
 */
function frameOf(parts) {
  const balls = parts.map(({ surface, matrix }) => surface.bounds.clone().applyMatrix4(matrix));
  const middle = balls.reduce((box, ball) => box.union(ball.getBoundingBox(new Box3())), new Box3()).getCenter(new Vector3());
  return { origin: middle.toArray(), scale: Math.max(...balls.map(({ center, radius }) => center.distanceTo(middle) + radius)) };
}

/** @type {(parts: Part[], frame: ReturnType<typeof frameOf>) => import("./library.js").Object3D[]} */
function objectsOf(parts, { origin, scale }) {
  const toDrawing = new Matrix4().makeTranslation(new Vector3(...origin).negate())
    .premultiply(new Matrix4().makeScale(1 / scale, 1 / scale, 1 / scale));
  /** @type {Map<Surface, Coloured>} */
  const shared = new Map();
  return parts.flatMap(({ surface, matrix, container, chosen }) => {
    const drawn = toDrawing.clone().multiply(matrix);
    const own = chosen || container;
    const model = (!own && shared.get(surface)) ||
      new Coloured(surface).paint([container ? CONTAINER_COLOUR : chosen ? CHOSEN_COLOUR : BODY_COLOUR]);
    if (!own) shared.set(surface, model);
    if (container) model.showOnly("back");
    const dotted = chosen && !container && surface.picture.arrays.nodes;
    return [model.instance(), ...(dotted ? [nodeDots(surface, drawn.getMaxScaleOnAxis())] : [])]
      .map((object) => Object.assign(object, { matrix: drawn, matrixAutoUpdate: false, matrixWorldNeedsUpdate: true }));
  });
}

/** @type {(parts: Part[], count: number) => (string | false)[]} */
function notesOn(parts, count) {
  const lowered = parts.find(({ surface, level }) => (surface.picture.level ?? level) < level);
  return [
    parts.some(({ surface }) => !surface.picture.arrays.nodes) && "Simplified for drawing; the job uses every face. ",
    lowered ? `Drawn at level ${lowered.surface.picture.level}; the job uses level ${lowered.level}. ` : false,
    parts.some(({ container }) => container) && "The container’s near side is left out. ",
    parts.length < count && `Only ${counted(parts.length, "shape")} of ${count} drawn. `,
  ];
}

/**
 * show() rejects with the service's refusal, and then shows no body.
 * @param {HTMLElement} container
 * @returns {{show: (request: any, chosen: number) => Promise<void>, destroy: () => void}}
 */
export function mountPreview(container) {
  const stage = new Stage();
  if (!stage.renderer) {
    fill(container, noWebGlNotice("Jobs run all the same."));
    return { show: async () => {}, destroy: () => stage.destroy() };
  }
  const pane = stage.addPane("The bodies with their elements");
  const note = h("p", { class: "muted small" });
  fill(container, h("div", { class: "body-preview" }, pane.element, note));
  let latest = 0;

  function clear() {
    pane.show();
    fill(note);
  }

  /** @type {(request: any, chosen: number) => Promise<void>} */
  async function show(request, chosen) {
    const turn = ++latest;
    const bodies = bodiesOf(request);
    try {
      const parts = await partsOf(bodies, chosen, () => turn === latest);
      if (turn !== latest) return;
      if (!parts.length) return clear();
      const frame = frameOf(parts);
      const wall = wallScene(request.wall, frame, new Sphere(new Vector3(), 1));
      stage.bounds = wall.bounds;
      stage.look(stage.direction);
      pane.show(...objectsOf(parts, frame), ...wall.objects);
      fill(note, notesOn(parts, bodies.length), wall.note);
    } catch (error) {
      if (turn !== latest) return;
      clear();
      throw error;
    }
  }

  function destroy() {
    latest++;
    stage.destroy();
  }
  return { show, destroy };
}

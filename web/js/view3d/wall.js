/** A square of the infinite wall: ruled, and translucent so that bodies show from behind it. */
import { BufferAttribute, Plane, Sphere, Vector3 } from "./library.js";
import { Coloured } from "./objects.js";
import { isVector } from "./outline.js";
import { toDrawn } from "./picture.js";
import { addCell } from "./surface.js";

const COLOUR = "#8d9bab";
const TILES = 8;
/** In radii of the bodies' bounds: the square's least half side, and how far away it is still drawn. */
const [HALF_SIDE, FARTHEST] = [1.3, 6];

/**
 * @param {Vector3} middle
 * @param {Vector3} normal
 * @param {number} half
 */
function ruledSquare(middle, normal, half) {
  const across = new Vector3(...(Math.abs(normal.x) < 0.9 ? [1, 0, 0] : [0, 1, 0])).projectOnPlane(normal).setLength(half);
  const up = normal.clone().cross(across);
  const [points, index] = [new Float32Array(12 * TILES ** 2), new Uint32Array(6 * TILES ** 2)];
  for (let tile = 0; tile < TILES ** 2; tile++) {
    addCell(index, 6 * tile, 4 * tile, 2);
    for (let corner = 0; corner < 4; corner++) {
      const [i, j] = [(tile % TILES) + (corner & 1), Math.floor(tile / TILES) + (corner >> 1)];
      middle.clone().addScaledVector(across, (2 * i) / TILES - 1).addScaledVector(up, (2 * j) / TILES - 1)
        .toArray(points, 3 * (4 * tile + corner));
    }
  }
  const shape = { position: new BufferAttribute(points, 3), index: new BufferAttribute(index, 1), picture: { parts: 1 } };
  return new Coloured(shape).paint([COLOUR]).fade(0.45);
}

/**
 * The part of the wall that faces the bodies, bounds that hold both, and a note if it is left out.
 * @param {any} wall of a request, if it has one
 * @param {{origin: number[], scale: number}} frame of the drawing
 * @param {Sphere} bounds of the bodies
 */
export function wallScene(wall, frame, bounds) {
  const { point = [0, 0, 0], normal = [0, 0, 1] } = wall ?? {};
  if (!wall || !isVector(point) || !isVector(normal) || !normal.some(Boolean)) return { objects: [], bounds, note: "" };
  const plane = new Plane().setFromNormalAndCoplanarPoint(new Vector3(...normal).normalize(), new Vector3(...toDrawn(frame, point)));
  const middle = plane.projectPoint(bounds.center, new Vector3());
  const distance = middle.distanceTo(bounds.center);
  if (distance > FARTHEST * bounds.radius)
    return { objects: [], bounds, note: "The wall is too far away to be drawn. " };
  const half = HALF_SIDE * Math.max(bounds.radius, 1.4 * distance);
  return { objects: [ruledSquare(middle, plane.normal, half)], bounds: bounds.clone().union(new Sphere(middle, 1.2 * half)), note: "" };
}

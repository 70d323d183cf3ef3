/** A picture's curved elements as triangles, and what a ray meets among them. Needs no WebGL. */
import { Box3, BufferAttribute, Ray, Sphere, Vector3 } from "./library.js";

/**
 * Two triangles for each cell of a grid of points, appended at `at`.
 * @param {Uint32Array} index
 * @param {number} at
 * @param {number} corner the cell's first point
 * @param {number} row points in a row
 */
export function addCell(index, at, corner, row) {
  index[at] = index[at + 3] = corner;
  index[at + 1] = corner + 1;
  index[at + 2] = index[at + 4] = corner + row + 1;
  index[at + 5] = corner + row;
  return at + 6;
}

export class Surface {
  /** @param {import("./picture.js").Picture} picture */
  constructor(picture) {
    const { elements, parts, arrays } = picture;
    this.picture = picture;
    this.pointsEach = (parts + 1) ** 2;
    this.position = new BufferAttribute(arrays.position.data, 3);
    this.normal = new BufferAttribute(arrays.normal.data, 3);
    const index = new Uint32Array(6 * elements * parts * parts);
    for (let e = 0, at = 0; e < elements; e++)
      for (let j = 0; j < parts; j++)
        for (let i = 0; i < parts; i++) at = addCell(index, at, e * this.pointsEach + j * (parts + 1) + i, parts + 1);
    this.index = new BufferAttribute(index, 1);
    this.bounds = this.#enclose(0, this.position.count);
  }

  /** @type {Sphere[] | undefined} */
  #balls;

  /** A ball round each element. */
  get balls() {
    const { pointsEach } = this;
    this.#balls ??= Array.from({ length: this.picture.elements }, (_, e) => this.#enclose(e * pointsEach, pointsEach));
    return this.#balls;
  }

  /**
   * @param {number} first point
   * @param {number} count
   */
  #enclose(first, count) {
    const { data } = this.picture.arrays.position;
    const centre = new Box3().setFromArray(data.subarray(3 * first, 3 * (first + count))).getCenter(new Vector3());
    const point = new Vector3();
    let square = 0;
    for (let i = first; i < first + count; i++)
      square = Math.max(square, point.fromArray(data, 3 * i).distanceToSquared(centre));
    return new Sphere(centre, Math.sqrt(square));
  }

  /**
   * A place on an element, by fractions of its sides.
   * @param {number} element
   * @param {number} across
   * @param {number} up
   */
  placeOn(element, across, up) {
    const { parts } = this.picture;
    const [i, j] = [Math.floor(across * parts), Math.floor(up * parts)];
    const corner = element * this.pointsEach + j * (parts + 1) + i;
    const point = (/** @type {number} */ step) => new Vector3().fromBufferAttribute(this.position, corner + step);
    const row = (/** @type {number} */ step) => point(step).lerp(point(step + 1), across * parts - i);
    return row(0).lerp(row(parts + 1), up * parts - j);
  }

  /** @param {Vector3} place */
  normalNear(place) {
    return new Vector3().fromBufferAttribute(this.normal, nearest(this.picture.arrays.position.data, place));
  }

  /**
   * The first place that the ray meets, its element and the nearest corner of its triangle.
   * @param {Ray} ray
   * @param {boolean} [frontOnly] passes through where the normal points along the ray
   */
  pick(ray, frontOnly = false) {
    const index = this.index.array;
    const each = index.length / this.picture.elements;
    const [a, b, c, place] = Array.from({ length: 4 }, () => new Vector3());
    let [hit, least] = [/** @type {{element: number, point: number, place: Vector3} | null} */ (null), Infinity];
    for (const [element, ball] of this.balls.entries()) {
      if (!ray.intersectsSphere(ball)) continue;
      for (let at = element * each; at < (element + 1) * each; at += 3) {
        if (frontOnly && a.fromBufferAttribute(this.normal, index[at]).dot(ray.direction) > 0) continue;
        [a, b, c].forEach((corner, k) => corner.fromBufferAttribute(this.position, index[at + k]));
        if (!ray.intersectTriangle(a, b, c, false, place) || place.distanceTo(ray.origin) >= least) continue;
        least = place.distanceTo(ray.origin);
        hit = { element, point: index[at + nearest([...a, ...b, ...c], place)], place: place.clone() };
      }
    }
    return hit;
  }

  /**
   * The element seen in the middle from a direction, or else the nearest to the eye.
   * @param {Vector3} direction a unit vector towards the eye
   */
  elementFacing(direction) {
    const eye = this.bounds.center.clone().addScaledVector(direction, 2 * this.bounds.radius);
    const hit = this.pick(new Ray(eye, direction.clone().negate()));
    return hit?.element ?? nearest(this.balls.flatMap(({ center }) => [...center]), eye);
  }
}

/**
 * The number of the nearest point.
 * @param {ArrayLike<number>} points x, y, z of each
 * @param {Vector3} place
 */
export function nearest(points, place) {
  const point = new Vector3();
  let [found, least] = [0, Infinity];
  for (let i = 0; 3 * i < points.length; i++) {
    const square = point.fromArray(points, 3 * i).distanceToSquared(place);
    if (square < least) [found, least] = [i, square];
  }
  return found;
}

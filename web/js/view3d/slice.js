/** A plane of a job's grid, and the flow on it. */
import { toDrawn } from "./picture.js";

/** @typedef {{min: number[], max: number[], count: number[]}} Grid */

/**
 * The two axes that lie in the plane across an axis.
 * @param {number} normal
 */
export function axesAcross(normal) {
  return [0, 1, 2].filter((axis) => axis !== normal);
}

export class Slice {
  /**
   * @param {import("./picture.js").Picture} flow a field.bin
   * @param {Grid} grid
   * @param {number} normal the axis across the plane
   * @param {number} layer the plane's number along it
   */
  constructor(flow, grid, normal, layer) {
    this.flow = flow;
    this.grid = grid;
    this.normal = normal;
    this.layer = layer;
    this.axes = axesAcross(normal);
    this.columns = grid.count[this.axes[0]];
    this.rows = grid.count[this.axes[1]];
    this.steps = grid.count.map((count, axis) => (grid.max[axis] - grid.min[axis]) / (count - 1 || 1));
  }

  /**
   * @param {number} i column, whole or not
   * @param {number} j row
   */
  place(i, j) {
    const index = [this.layer, this.layer, this.layer];
    [index[this.axes[0]], index[this.axes[1]]] = [i, j];
    return index.map((n, axis) => this.grid.min[axis] + n * this.steps[axis]);
  }

  /**
   * One component of an array over the plane, by rows; NaN in the body.
   * @param {string} name
   * @param {number} [component]
   */
  values(name, component = 0) {
    const { data, components, scale } = this.flow.arrays[name];
    const [nx, ny] = this.grid.count;
    const [across, up, through] = [...this.axes, this.normal].map((axis) => [1, nx, nx * ny][axis]);
    return this.#each((i, j) => scale * data[components * (i * across + j * up + this.layer * through) + component]);
  }

  /**
   * The velocity's three components, less those of a rigid motion if one is given.
   * @param {{velocity: number[], angular_velocity: number[], center: number[]} | null} motion
   */
  velocity(motion) {
    return [0, 1, 2].map((axis) => {
      const values = this.values("velocity", axis);
      if (!motion) return values;
      const { velocity, angular_velocity: spin, center } = motion;
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      return this.#each((i, j) => {
        const x = this.place(i, j);
        const turning = spin[next] * (x[last] - center[last]) - spin[last] * (x[next] - center[next]);
        return values[j * this.columns + i] - velocity[axis] - turning;
      });
    });
  }

  /**
   * Carries the values one point into the body, so that cells which the surface cuts can be drawn.
   * @param {Float64Array} values
   */
  extend(values) {
    const { columns, rows } = this;
    return this.#each((i, j) => {
      if (!Number.isNaN(values[j * columns + i])) return values[j * columns + i];
      let [sum, count] = [0, 0];
      for (let row = Math.max(j - 1, 0); row <= Math.min(j + 1, rows - 1); row++)
        for (let column = Math.max(i - 1, 0); column <= Math.min(i + 1, columns - 1); column++) {
          const value = values[row * columns + column];
          if (!Number.isNaN(value)) [sum, count] = [sum + value, count + 1];
        }
      return sum / count;
    });
  }

  /**
   * The points, in the coordinates of another picture.
   * @param {import("./picture.js").Picture} picture
   */
  positions(picture) {
    const all = new Float32Array(3 * this.columns * this.rows);
    for (let j = 0; j < this.rows; j++)
      for (let i = 0; i < this.columns; i++) all.set(toDrawn(picture, this.place(i, j)), 3 * (j * this.columns + i));
    return all;
  }

  /** @param {(i: number, j: number) => number} value */
  #each(value) {
    const { columns, rows } = this;
    return new Float64Array(columns * rows).map((_, at) => value(at % columns, Math.floor(at / columns)));
  }
}

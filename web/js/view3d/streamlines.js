/** Evenly spaced streamlines of a plane flow, by the midpoint rule on its bilinear interpolant. */

/**
 * @typedef {object} PlaneFlow
 * @property {number} columns
 * @property {number} rows
 * @property {number} width
 * @property {number} height
 * @property {Float64Array} u by rows; NaN where there is no flow
 * @property {Float64Array} v
 * @property {number} slowest below this speed the direction is noise
 */

const CELLS = 44; // along the longer side; one line passes through each
const STEPS_PER_CELL = 4;
const SHORTEST = 6 * STEPS_PER_CELL;

/**
 * The flow's unit direction, or null outside it.
 * @param {PlaneFlow} flow
 * @param {number} x from the plane's corner
 * @param {number} y
 */
function direction({ columns, rows, width, height, u, v, slowest }, x, y) {
  if (!(x >= 0 && x < width && y >= 0 && y < height)) return null;
  const [i, j] = [(x / width) * (columns - 1), (y / height) * (rows - 1)];
  const [s, t, at] = [i % 1, j % 1, Math.floor(j) * columns + Math.floor(i)];
  const [dx, dy] = [u, v].map(
    (f) => (1 - t) * ((1 - s) * f[at] + s * f[at + 1]) + t * ((1 - s) * f[at + columns] + s * f[at + columns + 1]),
  );
  const speed = Math.hypot(dx, dy);
  return speed > slowest ? [dx / speed, dy / speed] : null;
}

/**
 * Follows the flow until it ends, turns back, closes or enters another line's cell.
 * @param {PlaneFlow} flow
 * @param {number[]} seed
 * @param {number} step negative to go upstream
 * @param {(point: number[]) => boolean} isTaken
 */
function follow(flow, seed, step, isTaken) {
  const points = [];
  let [x, y] = seed;
  while (points.length < 6 * CELLS * STEPS_PER_CELL) {
    const first = direction(flow, x, y);
    const middle = first && direction(flow, x + (step * first[0]) / 2, y + (step * first[1]) / 2);
    if (!first || !middle || first[0] * middle[0] + first[1] * middle[1] < 0.5) break;
    [x, y] = [x + step * middle[0], y + step * middle[1]];
    if (isTaken([x, y])) break;
    points.push([x, y]);
    if (points.length > 4 && Math.hypot(x - seed[0], y - seed[1]) < Math.abs(step))
      return { points: [...points, seed], closed: true };
  }
  return { points, closed: false };
}

/**
 * @param {PlaneFlow} flow
 * @returns {number[][][]} the points of each line, downstream
 */
export function streamlines(flow) {
  const cell = Math.max(flow.width, flow.height) / CELLS;
  const cellOf = (/** @type {number[]} */ [x, y]) => Math.floor(y / cell) * (CELLS + 2) + Math.floor(x / cell);
  const taken = new Set();
  const isTaken = (/** @type {number[]} */ point) => taken.has(cellOf(point));
  const seeds = [];
  for (let y = cell / 2; y < flow.height; y += cell) for (let x = cell / 2; x < flow.width; x += cell) seeds.push([x, y]);
  // From the rim inwards, so that lines come in evenly and run their whole length.
  const depth = (/** @type {number[]} */ [x, y]) => Math.min(y, flow.height - y, x, flow.width - x);
  const lines = [];
  for (const seed of seeds.sort((a, b) => depth(a) - depth(b))) {
    const [x, y] = seed;
    if ([seed, [x - cell, y], [x + cell, y], [x, y - cell], [x, y + cell]].some(isTaken)) continue;
    const ahead = follow(flow, seed, cell / STEPS_PER_CELL, isTaken);
    const behind = ahead.closed ? [] : follow(flow, seed, -cell / STEPS_PER_CELL, isTaken).points;
    const line = [...behind.reverse(), seed, ...ahead.points];
    if (line.length < SHORTEST) continue;
    for (const point of line) taken.add(cellOf(point));
    lines.push(line);
  }
  return lines;
}

/**
 * The lines as ribbons with arrowheads: three corners for each triangle.
 * @param {number[][][]} lines
 * @param {number} half the ribbons' half width
 */
export function ribbons(lines, half) {
  const arrowEvery = 16 * STEPS_PER_CELL;
  return lines.flatMap((line) =>
    line.slice(1).flatMap((to, k) => {
      const from = line[k];
      const unit = half / Math.hypot(to[0] - from[0], to[1] - from[1]);
      const [dx, dy] = [(to[0] - from[0]) * unit, (to[1] - from[1]) * unit];
      /** @type {(point: number[], ahead: number, left: number) => number[]} */
      const by = ([x, y], ahead, left) => [x + ahead * dx - left * dy, y + ahead * dy + left * dx];
      const strip = [by(from, 0, 1), by(from, 0, -1), by(to, 0, -1), by(from, 0, 1), by(to, 0, -1), by(to, 0, 1)];
      const arrow = (k - (line.length >> 1)) % arrowEvery === 0;
      return arrow ? [...strip, by(from, 8, 0), by(from, -5, 5), by(from, -5, -5)] : strip;
    }),
  );
}

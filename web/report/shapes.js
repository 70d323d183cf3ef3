// The jobs' files as flat shapes: orthographic views of the side that faces the viewer.

/** @typedef {import("./data.js").Row} Row */
/** @typedef {number[]} Vector */
/** @typedef {(point: Vector) => Vector} View Gives right, up and towards the viewer. */

const dot = (/** @type {Vector} */ a, /** @type {Vector} */ b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * Looks at the origin from a direction, with z upwards; from above, with y upwards.
 * @param {Vector} direction
 * @returns {View}
 */
export function viewFrom([x, y, z]) {
  const turn = x || y ? Math.atan2(y, x) : -Math.PI / 2;
  const tilt = Math.atan2(z, Math.hypot(x, y));
  const [c, s] = [Math.cos(turn), Math.sin(turn)];
  const axes = [
    [-s, c, 0],
    [-Math.sin(tilt) * c, -Math.sin(tilt) * s, Math.cos(tilt)],
    [Math.cos(tilt) * c, Math.cos(tilt) * s, Math.sin(tilt)],
  ];
  return (point) => axes.map((axis) => dot(axis, point));
}

/**
 * @param {Vector[]} corners
 * @param {Row} members
 */
function polygon(corners, members) {
  const ring = [...corners, corners[0]].map(([x, y]) => [x, y]);
  return { ...members, type: "Feature", geometry: { type: "Polygon", coordinates: [ring] } };
}

/** @param {Vector} semiAxes */
export function ellipse([across, up]) {
  const angles = Array.from({ length: 120 }, (_, k) => (k * Math.PI) / 60);
  return polygon(angles.map((angle) => [across * Math.cos(angle), up * Math.sin(angle)]), {});
}

/**
 * The elements of a point.json, on the sheet or on a unit sphere, whose far side is drawn at its rim.
 * @param {Row[]} elements
 * @param {View} view
 * @param {(element: Row) => number | string} value
 */
export const elementShapes = (elements, view, value) =>
  elements.flatMap((element) => {
    /** @type {Vector[]} */
    const outline = element.outline.map(view);
    const behind = (/** @type {Vector} */ point) => point[2] < -1e-9;
    if (outline.every(behind)) return [];
    const seen = outline.map((p) => (behind(p) ? p.map((c) => c / Math.hypot(p[0], p[1])) : p));
    return [polygon(seen, { value: value(element) })];
  });

/**
 * @param {Vector[]} points
 * @param {View} view
 * @param {(index: number) => number} [value]
 */
export const dots = (points, view, value) =>
  points
    .map(view)
    .map(([x, y, depth], k) => ({ x, y, depth, value: value?.(k) }))
    .filter(({ depth }) => depth > -1e-9);

/** The k-th vector of a flat array. @type {(numbers: number[], k: number) => Vector} */
export const vectorAt = (numbers, k) => numbers.slice(3 * k, 3 * k + 3);

/**
 * The quadrilaterals of a VTU file, each with the mean of the values at its corners. A cell without
 * any is left out, and so is one that faces away, unless the surface is two-sided.
 * @param {Row} vtu
 * @param {View} view
 * @param {(point: number) => number | null} value
 */
export function cellShapes(vtu, view, value, twoSided = false) {
  const shapes = [];
  for (let k = 0; k < vtu.connectivity.length; k += 4) {
    /** @type {number[]} */
    const ids = vtu.connectivity.slice(k, k + 4);
    const [a, b, c, d] = ids.map((id) => view(vectorAt(vtu.points, id)));
    const facing = (c[0] - a[0]) * (d[1] - b[1]) > (c[1] - a[1]) * (d[0] - b[0]);
    const known = ids.flatMap((id) => value(id) ?? []);
    const mean = known.reduce((sum, part) => sum + part / known.length, 0);
    if ((facing || twoSided) && known.length) shapes.push(polygon([a, b, c, d], { value: mean, edge: mean }));
  }
  return shapes;
}

/** The rows of a nodes.csv, which holds only numbers. @param {string} text */
export function readNodes(text) {
  const [names, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split(","));
  return lines.map((cells) => {
    /** @type {Row} */
    const node = Object.fromEntries(names.map((name, k) => [name, Number(cells[k])]));
    node.position = [node.x, node.y, node.z];
    return node;
  });
}

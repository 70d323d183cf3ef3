/**
 * A request under edit. A path with several values makes it a study; the rest is kept as it is.
 * Paths that begin with geometry, boundary or container are those of the chosen body.
 */
import { physicsOf } from "../physics.js";

/** @type {(value: unknown) => value is Record<string, any>} */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(inner: string, outer: string) => boolean} */
export const isWithin = (inner, outer) => inner === outer || inner.startsWith(`${outer}.`);

/** @param {string} path in which "a[2]" becomes "a.2" */
export const dotted = (path) => path.replace(/\[(\d+)\]/g, ".$1");

const OF_A_BODY = /^(geometry|boundary|container)(\.|$)/;

/**
 * Sets a value; undefined removes it, and with it any member left empty. A list that is missing
 * is taken for a vector.
 * @type {(object: Record<string, any>, keys: string[], value: unknown) => void}
 */
function put(object, [key, ...rest], value) {
  if (rest.length) {
    if (typeof object[key] !== "object" || !Object.hasOwn(object, key) || !object[key]) {
      if (value === undefined) return;
      object[key] = /^\d/.test(rest[0]) ? [0, 0, 0] : {};
    }
    put(object[key], rest, value);
    if (!Array.isArray(object) && !Object.keys(object[key]).length) delete object[key];
  } else if (value === undefined) delete object[key];
  else object[key] = value;
}

export class Draft {
  /** The number of the chosen body. */
  body = 0;

  /** @param {Record<string, any>} request */
  constructor(request) {
    const copy = structuredClone(request);
    const { base, vary, ...rest } = copy;
    const isStudy = copy.kind === "study";
    /** @type {Record<string, any>} */
    this.base = !isStudy ? copy : isObject(base) ? base : {};
    /** @type {Record<string, any>} */
    this.vary = isStudy && isObject(vary) ? vary : {};
    /** What belongs to the study itself, such as `plot`. */
    this.study = isStudy ? rest : {};
    if (this.study.label !== undefined) this.base.label = this.study.label;
    delete this.study.label;
    this.#renameVaried(dotted);
  }

  /** @param {(path: string) => string | null} rename null drops the path */
  #renameVaried(rename) {
    const { plot } = this.study;
    if (typeof plot?.x === "string") put(this.study, ["plot", "x"], rename(plot.x) ?? undefined);
    this.vary = Object.fromEntries(Object.entries(this.vary).flatMap(([path, values]) => {
      const renamed = rename(path);
      return renamed === null ? [] : [[renamed, values]];
    }));
  }

  /** Whether the request has `bodies`, and not one `geometry`. */
  get isList() {
    return Array.isArray(this.base.bodies);
  }

  /** @returns {number} */
  get bodyCount() {
    return this.isList ? this.base.bodies.length : 1;
  }

  /**
   * The path from the top of the request.
   * @param {string} path
   */
  resolve(path) {
    return this.isList && OF_A_BODY.test(path) ? `bodies.${this.body}.${path}` : path;
  }

  /**
   * @param {string} path
   * @returns {any[]} none, one or several
   */
  values(path) {
    const full = this.resolve(path);
    if (Array.isArray(this.vary[full])) return this.vary[full];
    const value = full.split(".").reduce((object, key) => object?.[key], this.base);
    return value === undefined ? [] : [value];
  }

  /**
   * Whether the path or a part of it is given or varied.
   * @param {string} path
   */
  has(path) {
    return this.values(path).length > 0 || Object.keys(this.vary).some((varied) => isWithin(varied, this.resolve(path)));
  }

  /**
   * Whether the study varies a part of this path, or an object that holds it.
   * @param {string} path
   */
  isEntangled(path) {
    const full = this.resolve(path);
    return Object.keys(this.vary).some((varied) => varied !== full && (isWithin(varied, full) || isWithin(full, varied)));
  }

  /**
   * @param {string} path
   * @param {unknown[]} values
   */
  set(path, values) {
    const full = this.resolve(path);
    for (const varied of Object.keys(this.vary))
      if (isWithin(varied, full) && (varied !== full || values.length < 2)) delete this.vary[varied];
    if (values.length > 1) this.vary[full] = values;
    put(this.base, full.split("."), values.length === 1 ? values[0] : undefined);
  }

  /**
   * Removes an item of a list. What is varied in the later ones follows them to their new numbers.
   * @param {string} path
   * @param {number} index
   */
  removeItem(path, index) {
    const [full, [list]] = [this.resolve(path), this.values(path)];
    list.splice(index, 1);
    this.#renameVaried((varied) => {
      if (!varied.startsWith(`${full}.`)) return varied;
      const [number, ...rest] = varied.slice(full.length + 1).split(".");
      return Number(number) === index ? null : [full, Number(number) - Number(Number(number) > index), ...rest].join(".");
    });
  }

  /** @param {() => void} action is done with each body chosen in turn */
  forEachBody(action) {
    const chosen = this.body;
    for (this.body = 0; this.body < this.bodyCount; this.body++) action();
    this.body = chosen;
  }

  /** Moves a single body into `bodies`. */
  makeList() {
    if (this.isList) return;
    const { geometry, boundary, ...rest } = this.base;
    this.base = { ...rest, bodies: [{ geometry, boundary }] };
    this.#renameVaried((path) => this.resolve(path));
  }

  /** Moves a body out of `bodies` if it is alone there, and no container. */
  simplify() {
    if (!this.isList || this.bodyCount !== 1 || this.values("container").includes(true)) return;
    const { bodies: [body], ...rest } = this.base;
    this.base = { ...rest, geometry: body?.geometry, boundary: body?.boundary };
    this.#renameVaried((path) => path.replace(/^bodies\.0\./, ""));
  }

  get kind() {
    return this.values("kind")[0] ?? "solve";
  }

  get physics() {
    const name = this.values("physics.name")[0] ?? this.values("physics")[0]?.name;
    return physicsOf({ kind: this.kind, physics: { name } });
  }

  /** The request of the first case. */
  firstCase() {
    const first = structuredClone(this.base);
    for (const [path, values] of Object.entries(this.vary))
      if (/^[a-z][a-z_]*(\.([a-z][a-z_]*|\d{1,4}))*$/.test(path)) put(first, path.split("."), structuredClone(values?.[0]));
    return first;
  }

  toRequest() {
    if (!Object.keys(this.vary).length) return this.base;
    const { label, ...base } = this.base;
    return { kind: "study", label, base, vary: this.vary, ...this.study };
  }
}

/** A request under edit. A path with several values makes it a study; the rest is kept as it is. */

/** @type {(value: unknown) => value is Record<string, any>} */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(inner: string, outer: string) => boolean} */
export const isWithin = (inner, outer) => inner === outer || [".", "["].some((next) => inner.startsWith(outer + next));

/**
 * Sets a value; undefined removes it, and with it any object left empty.
 * @type {(object: Record<string, any>, keys: string[], value: unknown) => void}
 */
function put(object, [key, ...rest], value) {
  if (rest.length) {
    if (!isObject(object[key])) object[key] = {};
    put(object[key], rest, value);
    if (!Object.keys(object[key]).length) delete object[key];
  } else if (value === undefined) delete object[key];
  else object[key] = value;
}

export class Draft {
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
  }

  /**
   * @param {string} path
   * @returns {any[]} none, one or several
   */
  values(path) {
    if (Array.isArray(this.vary[path])) return this.vary[path];
    const value = path.split(".").reduce((object, key) => object?.[key], this.base);
    return value === undefined ? [] : [value];
  }

  /**
   * Whether the study varies a part of this path, or an object that holds it.
   * @param {string} path
   */
  isEntangled(path) {
    return Object.keys(this.vary).some((varied) => varied !== path && (isWithin(varied, path) || isWithin(path, varied)));
  }

  /**
   * @param {string} path
   * @param {unknown[]} values
   */
  set(path, values) {
    for (const varied of Object.keys(this.vary))
      if (isWithin(varied, path) && (varied !== path || values.length < 2)) delete this.vary[varied];
    if (values.length > 1) this.vary[path] = values;
    put(this.base, path.split("."), values.length === 1 ? values[0] : undefined);
  }

  get kind() {
    return this.values("kind")[0] ?? "solve";
  }

  /** The geometry of the first case. */
  firstGeometry() {
    const first = structuredClone(this.base);
    for (const [path, values] of Object.entries(this.vary)) {
      const [, name, index] = path.match(/^geometry\.(\w+)[.[]([0-2])\]?$/) ?? [];
      if (Array.isArray(first.geometry?.[name])) first.geometry[name][Number(index)] = values?.[0];
      else if (/^geometry(\.[a-z][a-z_]*)*$/.test(path)) put(first, path.split("."), values?.[0]);
    }
    return first.geometry;
  }

  toRequest() {
    if (!Object.keys(this.vary).length) return this.base;
    const { label, ...base } = this.base;
    return { kind: "study", label, base, vary: this.vary, ...this.study };
  }
}

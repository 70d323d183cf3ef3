// The results that `hybem paper` inlined in the page; server/paper/paper.h describes them.
import { byId } from "../js/dom.js";

/** @typedef {Record<string, any>} Row A case's request and result, under dotted paths. */
/** @typedef {{row: Row, files: Record<string, any>}} Picture */

const read = (/** @type {string} */ id) => JSON.parse(byId(id, HTMLScriptElement).text);

/** @type {{version: string, maxLevel: number, labels: Record<string, string>, rows: Row[], findings: Row[]}} */
export const results = read("results");
/** @type {Record<string, string>} */
export const sources = read("sources");
/** @type {Picture[]} */
const allPictures = read("pictures");

export const LEVEL = "geometry.level";
export const SCHEME = "scheme.name";
export const PATCHES = "geometry.patches";
export const SCHEMES = ["G", "DG", "DGr", "DGw"];

/**
 * @param {Row} row
 * @param {Row} where Each member is a value, or a list of allowed ones.
 */
const matches = (row, where) =>
  Object.entries(where).every(([name, allowed]) => [allowed].flat().includes(row[name]));

/**
 * The cases that gave a result, unless `where` names other states.
 * @param {string | string[]} experiment
 * @param {Row} [where]
 */
export const rows = (experiment, where) =>
  results.rows.filter((row) => matches(row, { experiment, state: "done", ...where }));

/**
 * @param {string} experiment
 * @param {Row} [where]
 */
export const pictures = (experiment, where) =>
  allPictures.filter(({ row }) => matches(row, { experiment, state: "done", ...where }));

/** Words for a figure that the paper draws at this level. @param {number} level */
export const atLevel = (level) =>
  level <= results.maxLevel
    ? `level ${level}`
    : `level ${results.maxLevel} (the paper has level ${level}, which this run left out)`;

export const sphereName = (/** @type {Row} */ row) => (row[PATCHES] === 1 ? "One patch" : "Six patches");

/** Values and requests as text. What is no number stays a string, for the service to refuse. */
import { BASE } from "../api.js";
import { valueText } from "../format.js";
import { storedToken } from "../token.js";

/** @typedef {{parse(text: string): unknown[], print(values: any[]): string}} Syntax */

const LONGEST_RANGE = 1000;

/** @param {string} word */
function toNumbers(word) {
  const [, first, last] = (word.match(/^(\d+)\.\.(\d+)$/) ?? []).map(Number);
  if (last >= first && last - first < LONGEST_RANGE) return Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const number = Number(word.replace("−", "-"));
  return [Number.isFinite(number) ? number : word];
}

/** @type {Syntax} "1, 2, 3" or "1..3" */
export const NUMBERS = {
  parse: (text) => text.split(/[\s,;]+/).filter(Boolean).flatMap((word) => /** @type {unknown[]} */ (toNumbers(word))),
  print: (values) => values.map((value) =>
    typeof value === "number" && value > 0 && value < 0.01 ? value.toExponential() : valueText(value)).join(", "),
};

/** @type {Syntax} "0, 0, 1; 1, 0, 0" */
export const VECTORS = {
  parse: (text) => text.replace(/[[\]()]/g, "").split(";").map(NUMBERS.parse).filter((vector) => vector.length),
  print: (values) => values.map((vector) => NUMBERS.print([vector].flat())).join("; "),
};

/** @type {Syntax} a name stays a name: "centroid; 0, 0, 1" */
export const ORIGINS = {
  parse: (text) => VECTORS.parse(text.toLowerCase()).map((vector) => {
    const [first, ...rest] = /** @type {unknown[]} */ (vector);
    return typeof first === "string" && !rest.length ? first : vector;
  }),
  print: VECTORS.print,
};

/** @type {Syntax} vectors that together are one value */
export const POINTS = {
  parse: (text) => [VECTORS.parse(text)].filter((points) => points.length),
  print: (values) => VECTORS.print(values.flat()),
};

/** @type {Syntax} three rows; "|" stands between matrices */
export const MATRICES = {
  parse: (text) => text.split("|").flatMap((matrix) => POINTS.parse(matrix.replace(/\]\s*,/g, ";"))),
  print: (values) => values.map((matrix) => POINTS.print([matrix])).join(" | "),
};

/** @type {Syntax} "z > 0; z > 0.5" */
export const FORMULA = {
  parse: (text) => text.replaceAll("−", "-").split(";").map((formula) => formula.trim()).filter(Boolean),
  print: (values) => values.map(valueText).join("; "),
};

/** @type {Syntax} a list of numbers, or formulas and numbers between semicolons */
export const SCALARS = {
  parse(text) {
    const numbers = NUMBERS.parse(text);
    if (numbers.every((value) => typeof value === "number")) return numbers;
    return FORMULA.parse(text).map((formula) => (Number.isFinite(Number(formula)) ? Number(formula) : formula));
  },
  print: (values) => (values.every((value) => typeof value === "number") ? NUMBERS : FORMULA).print(values),
};

/**
 * Splits at the commas outside parentheses. Plain numbers may also stand apart by blanks.
 * @param {string} text
 */
function toComponents(text) {
  const numbers = NUMBERS.parse(text.replace(/^[[(](.*)[\])]$/, "$1"));
  if (numbers.every(Number.isFinite)) return numbers;
  const components = [""];
  let depth = 0;
  for (const character of text.replace(/^\[(.*)\]$/, "$1").replaceAll('"', "")) {
    depth += Number(character === "(") - Number(character === ")");
    if (character === "," && depth <= 0) components.push("");
    else components[components.length - 1] += character;
  }
  return components.map((word) => word.trim()).filter(Boolean).map((word) => (Number.isFinite(Number(word)) ? Number(word) : word));
}

/** @type {Syntax} vectors whose components may be formulas: "0, 0, min(z, 1); -y, x, 0" */
export const FORMULAS = {
  parse: (text) => FORMULA.parse(text).map((vector) => toComponents(String(vector))),
  print: VECTORS.print,
};

/** @type {Syntax} */
export const WORDS = {
  parse: (text) => (text ? [text] : []),
  print: (values) => values.map(valueText).join(""),
};

/**
 * Indented, with each list of plain values on one line.
 * @param {object} request
 */
export function requestText(request) {
  return JSON.stringify(request, null, 2)
    .replace(/\[\n([^[\]{}]*)\n\s*\]/g, (_, items) => `[${items.trim().replace(/\n\s*/g, " ")}]`);
}

/** @param {string} json */
export function curlLine(json) {
  /** @param {string} word */
  const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
  const url = new URL(`${BASE}/jobs?wait=60`, location.href);
  // By a variable, so that a shared line or screen gives no token away.
  const login = storedToken() && ' -H "Authorization: Bearer $HYBEM_TOKEN"';
  return `curl -sS${login} ${quote(url.href)} --data-raw ${quote(json.replace(/\n\s*/g, " "))}`;
}

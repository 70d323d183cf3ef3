// Tables of numbers, and of findings.
import { element } from "../js/dom.js";

/** @typedef {import("./data.js").Row} Row */
/** @typedef {(Node | string)[]} Cells */

/**
 * @param {string} className
 * @param {string} caption
 * @param {string[]} head
 * @param {Cells[]} body
 */
export function table(className, caption, head, body) {
  const line = (/** @type {"th" | "td"} */ tag, /** @type {Cells} */ cells) =>
    element("tr", ...cells.map((cell) => element(tag, cell)));
  const whole = element(
    "table",
    element("caption", caption),
    element("thead", line("th", head)),
    element("tbody", ...body.map((cells) => line("td", cells))),
  );
  whole.className = className;
  return Object.assign(element("div", whole), { className: "scroll" });
}

/** A line with a quieter one below it. @type {(main: Node | string, note?: string) => Node} */
export const noted = (main, note) => element("div", main, ...(note ? [element("small", note)] : []));

/** @param {number | string | undefined} value */
function brief(value) {
  if (typeof value !== "number") return value ?? "–";
  const plain = value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e5);
  return plain ? String(Number(value.toPrecision(value >= 1000 ? 5 : 3))) : value.toExponential(1);
}

/** @param {string} verdict @param {string} [text] */
export function badge(verdict, text = verdict) {
  return Object.assign(element("span", text), { className: `badge ${verdict.split(" ")[0]}` });
}

/** @param {Row[]} findings */
export const findingsTable = (findings) =>
  table(
    "findings",
    "What the paper states, and what we find",
    ["Statement, and our measure of it", "Paper", "Ours", "Agrees if", "Verdict"],
    findings.map((finding) => [
      element(
        "div",
        noted(finding.claim, finding.measure + (finding.levels ? `; level${finding.levels.includes(" ") ? "s" : ""} ${finding.levels}` : "")),
        ...(finding.why ? [element("p", finding.why)] : []),
      ),
      finding.paper,
      brief(finding.ours),
      finding.criterion,
      badge(finding.verdict),
    ]),
  );

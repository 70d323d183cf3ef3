import { fill, h, withAttributes } from "../dom.js";
import { paletteCanvas, place } from "./scale.js";

/** @typedef {import("./scale.js").Scale} Scale */

const MOST_TICKS = 6;

/**
 * @param {number} value
 * @param {number} [digits] significant ones
 */
export function formatValue(value, digits = 3) {
  const plain = value === 0 || (Math.abs(value) >= 1e-2 && Math.abs(value) < 1e5);
  const rounded = Number(value.toPrecision(digits));
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

/** @param {number} error */
export function formatError(error) {
  return error === 0 ? "0" : error.toExponential(1).replace("+", "").replace("-", "−");
}

/**
 * Significant digits that tell apart the values between two ends, up to those of a picture.
 * @param {number} low
 * @param {number} high
 */
function digitsBetween(low, high) {
  const lost = Math.log10(Math.max(-low, high) / (high - low)) || 0;
  return Math.min(3 + Math.max(Math.floor(lost), 0), 7);
}

/** @param {Scale} scale */
function ticks({ low, high, log }) {
  const [from, to] = log ? [low, high].map((end) => Math.round(Math.log10(end))) : [low, high];
  const rough = (to - from) / (digitsBetween(low, high) > 4 ? 3 : MOST_TICKS);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = log ? Math.ceil(rough) : unit * ([1, 2, 5].find((n) => n * unit >= rough) ?? 10);
  const first = log ? from / step : Math.ceil(from / step - 1e-9);
  const marks = Array.from({ length: Math.floor(to / step - first + 1e-9) + 1 }, (_, i) => (first + i) * step);
  return marks.map((mark) =>
    log
      ? { value: 10 ** mark, text: `1e${Math.round(mark)}`.replace("-", "−") }
      : { value: mark, text: formatValue(mark, 10) },
  );
}

/**
 * @param {string} tag
 * @param {import("../dom.js").Attributes} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  return fill(withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), children);
}

/**
 * @param {string} title
 * @param {Scale} scale
 */
export function colourBar(title, scale) {
  const { low, high, least, greatest } = scale;
  const marks = ticks(scale).flatMap(({ value, text }) => {
    const x = `${100 * place(scale, value)}%`;
    const clipped = scale.log && least >= 0 && least < low && place(scale, value) < 1e-9;
    return [svg("line", { x1: x, x2: x, y1: 0, y2: 4 }), svg("text", { x, y: 17 }, clipped ? `≤ ${text}` : text)];
  });
  const ends = [least, greatest].map((end) => formatValue(end, digitsBetween(least, greatest)));
  const range = [...new Set(ends)].join(" to ");
  const name = scale.log && least < 0 ? `${title}, absolute value` : title;
  return h(
    "figure",
    { class: "colour-bar", "data-low": low, "data-high": high },
    h("figcaption", {}, h("b", {}, name), h("span", { class: "muted" }, scale.flat && "nearly constant: ", range)),
    paletteCanvas(scale.colours),
    svg("svg", { "aria-hidden": "true" }, ...marks),
  );
}

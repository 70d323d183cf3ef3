/**
 * Each scheme's colour in every picture (Okabe and Ito's, which colour-blind readers tell apart).
 * @type {Record<string, string>}
 */
export const SCHEME_COLOURS = {
  G: "#0072b2",
  DG: "#d55e00",
  DGr: "#009e73",
  DGw: "#cc79a7",
  auto: "#e69f00",
};

/**
 * The present value of a design token of style.css.
 * @param {string} name such as "--text"
 */
export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

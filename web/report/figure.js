// Figures, each drawn when it first comes near the window.
import { element } from "../js/dom.js";

/** @typedef {Record<string, any>} Spec A Vega-Lite specification, or a part of one. */

const CONFIG = {
  font: "system-ui, sans-serif",
  background: "white",
  view: { stroke: null },
  title: { fontSize: 13, fontWeight: 600, color: "#333" },
  axis: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: 400, gridColor: "#ececec" },
  legend: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: 400, labelLimit: 240, titleLimit: 400 },
};

/** @type {WeakMap<Element, () => Spec>} */
const waiting = new WeakMap();

/** Leaves the outcome in data-state. @param {HTMLElement} chart */
async function draw(chart) {
  try {
    await Reflect.get(window, "vegaEmbed")(chart, waiting.get(chart)?.(), {
      config: CONFIG,
      mode: "vega-lite",
      ast: true,
      renderer: "canvas",
      scaleFactor: 2,
      actions: { export: true, source: false, compiled: false, editor: false },
    });
    chart.dataset.state = "drawn";
  } catch (error) {
    chart.textContent = `This figure could not be drawn: ${error}`;
    chart.dataset.state = "failed";
    console.error(error);
  }
}

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      draw(/** @type {HTMLElement} */ (target));
    }
  },
  { rootMargin: "600px" },
);

/**
 * @param {string} caption
 * @param {(() => Spec)[]} charts Side by side where they fit.
 */
export function figure(caption, ...charts) {
  const panels = element("div");
  panels.className = "panels";
  for (const makeSpec of charts) {
    const chart = panels.appendChild(element("div"));
    chart.className = "chart";
    chart.dataset.state = "waiting";
    waiting.set(chart, makeSpec);
    observer.observe(chart);
  }
  return element("figure", panels, element("figcaption", caption));
}

/** Draws Vega-Lite specifications. Vega is fetched for the first one, and runs without eval. */
import { token } from "../colours.js";
import { download, fill, h } from "../dom.js";
import { changeDetector } from "../watch.js";
import { problemNotice } from "../widgets.js";

/** @typedef {{background: string, text: string, muted: string, line: string}} Theme */

/** Exports are for documents, so they are light whatever the screen is. */
const PAPER = { background: "#ffffff", text: "#1b2430", muted: "#5b6776", line: "#dde2e8" };
const EXPORT_WIDTH = 800;
const NARROW = 620;

/** @type {Promise<unknown> | null} */
let loading = null;

/** @param {string} name */
function loadScript(name) {
  return new Promise((resolve, reject) => {
    const script = h("script", { src: `vendor/${name}.js`, onload: resolve, onerror: () => {
      loading = null;
      reject(new Error("The plot library could not be loaded. Check that the service is running, then reload."));
    } });
    script.async = false;
    document.head.append(script);
  });
}

/** @type {(theme: Theme, width: number) => object} */
function configuration({ text, muted, line }, width) {
  return {
    font: "system-ui, sans-serif",
    view: { stroke: line },
    axis: { gridColor: line, domainColor: muted, tickColor: muted, labelColor: muted, titleColor: text,
      labelFontSize: 12, titleFontSize: 13, titleFontWeight: 500, titlePadding: 10, labelOverlap: "greedy", labelSeparation: 6 },
    legend: { orient: width < NARROW ? "bottom" : "right", direction: "vertical", labelColor: text,
      labelFontSize: 12, labelLimit: 320, rowPadding: 5, symbolType: "stroke", symbolSize: 500, symbolStrokeWidth: 2.5 },
    title: { color: text, subtitleColor: muted, fontSize: 13, fontWeight: 500 },
    rule: { color: muted },
    text: { color: muted },
  };
}

/**
 * @param {HTMLElement} host
 * @param {object} spec
 * @param {Theme} theme
 * @param {number} width
 * @param {Function | false} tooltip
 * @returns {Promise<any>} vega-embed's result
 */
async function embed(host, spec, theme, width, tooltip) {
  await (loading ??= Promise.all(["vega", "vega-lite", "vega-embed"].map(loadScript)));
  const sized = { ...spec, width, height: 380, background: theme.background,
    autosize: { type: "fit-x", contains: "padding" }, config: configuration(theme, width) };
  const options = { mode: "vega-lite", ast: true, actions: false, defaultStyle: false, renderer: "svg", tooltip };
  return /** @type {any} */ (window).vegaEmbed(host, sized, options);
}

/** @type {(spec: object, format: string) => Promise<void>} */
async function exportImage(spec, format) {
  const { view, finalize } = await embed(h("div", {}), spec, PAPER, EXPORT_WIDTH, false);
  const content = format === "svg"
    ? new Blob([await view.toSVG()], { type: "image/svg+xml" })
    : await view.toCanvas(2).then((/** @type {HTMLCanvasElement} */ canvas) => new Promise((done) => canvas.toBlob(done)));
  finalize();
  download(`plot.${format}`, content);
}

/** A tooltip that sets only text, and its handler for Vega. */
function createTooltip() {
  const box = h("div", { class: "tooltip", hidden: true });
  /** @type {(handler: unknown, event: MouseEvent, item: unknown, value?: Record<string, string>) => void} */
  const handler = (_handler, event, _item, value) => {
    box.hidden = !value;
    if (!value) return;
    fill(box, Object.entries(value).filter(([, text]) => text)
      .map(([name, text]) => h("div", {}, h("span", { class: "muted" }, `${name} `), text)));
    box.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - box.offsetWidth - 20))}px`;
    box.style.top = `${event.clientY + 14}px`;
  };
  return { box, handler };
}

/**
 * A chart that follows its width and the colour scheme, and the buttons that export it.
 * @param {AbortSignal} signal
 */
export function createChart(signal) {
  const host = h("div", {});
  const tooltip = createTooltip();
  const node = h("div", { class: "chart" }, host, tooltip.box);
  const changed = changeDetector();
  /** @type {object | null} */
  let spec = null;
  /** @type {{finalize(): void} | null} */
  let drawn = null;
  let queue = Promise.resolve();
  /** @param {unknown} error */
  const fail = (error) => void fill(host, problemNotice(error));

  async function draw() {
    const theme = { background: token("--surface"), text: token("--text"), muted: token("--muted"), line: token("--line") };
    const width = node.clientWidth;
    if (!spec || !width || !changed([spec, theme, width])) return;
    const fresh = h("div", {});
    const result = await embed(fresh, spec, theme, width, tooltip.handler);
    drawn?.finalize();
    drawn = result;
    tooltip.box.hidden = true;
    fill(host, fresh);
  }
  const redraw = () => void (queue = queue.then(draw).catch(fail));

  const observer = new ResizeObserver(redraw);
  observer.observe(node);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
  signal.addEventListener("abort", () => {
    observer.disconnect();
    queue.then(() => drawn?.finalize());
  });
  const buttons = ["svg", "png"].map((format) =>
    h("button", { onclick: () => spec && exportImage(spec, format).catch(fail) }, format.toUpperCase()));
  /** @param {object | null} next */
  const show = (next) => {
    spec = next;
    node.hidden = !spec;
    for (const button of buttons) button.disabled = !spec;
    redraw();
  };
  return { node, buttons, show };
}

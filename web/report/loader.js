// Starts the report from the sources inlined in it. A page opened from a file cannot fetch modules,
// so each becomes a data URL, and an import map stands in for their relative paths.
{
  /** @type {Record<string, string>} */
  const sources = JSON.parse(document.getElementById("sources")?.textContent ?? "");
  const add = (/** @type {string} */ tag, /** @type {string} */ textContent, type = "") =>
    document.head.append(Object.assign(document.createElement(tag), { type, textContent }));
  const imports = Object.entries(sources)
    .filter(([name]) => /^(report|web\/js)\/.*\.js$/.test(name))
    .map(([name, text]) => {
      const module = text.replaceAll('from "./', 'from "report/').replaceAll('from "../', 'from "web/');
      return [name, `data:text/javascript,${encodeURIComponent(module)}`];
    });

  add("style", sources["report/style.css"]);
  for (const name of ["vega", "vega-lite", "vega-embed"]) add("script", sources[`web/vendor/${name}.js`]);
  add("script", JSON.stringify({ imports: Object.fromEntries(imports) }), "importmap");
  add("script", 'import "report/main.js";', "module");
}

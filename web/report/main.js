// Lays out the report. To add a section, add it to SECTIONS; docs/paper.md has the steps.
import { element } from "../js/dom.js";
import { results, sources, LEVEL, SCHEME } from "./data.js";
import { beyondSection } from "./section-beyond.js";
import { flowSections } from "./section-flows.js";
import { ruleSections } from "./section-rules.js";
import { schemeSections } from "./section-schemes.js";
import { badge, findingsTable, table } from "./tables.js";

/**
 * @typedef {object} Section
 * @property {string} id Findings name their section by it.
 * @property {string} title
 * @property {string} [paper] The paper's sections that it repeats.
 * @property {string[]} experiments
 * @property {string} text
 * @property {() => HTMLElement[]} content
 */

const SECTIONS = [...ruleSections, ...schemeSections, ...flowSections, beyondSection];

const link = (/** @type {string} */ href, text = href) => Object.assign(element("a", text), { href });
const aside = (/** @type {(Node | string)[]} */ ...parts) => Object.assign(element("p", ...parts), { className: "aside" });
const findingsOf = (/** @type {Section} */ { id }) => results.findings.filter(({ section }) => section === id);

/** A badge for each verdict, with its count. @param {import("./data.js").Row[]} findings */
const tally = (findings) =>
  ["agrees", "differs", "no result", "not run at this level"].flatMap((verdict) => {
    const count = findings.filter((finding) => finding.verdict === verdict).length;
    return count ? [badge(verdict, `${verdict}: ${count}`), " "] : [];
  });

/** A failed case costs its section's figures at most. @param {Section} section */
function contentOf(section) {
  try {
    return section.content();
  } catch (error) {
    console.error(error);
    return [element("p", `The figures of this section could not be made: ${error}`)];
  }
}

/** @param {Section} section */
function layOut(section) {
  const { id, title, paper, experiments, text } = section;
  const files = experiments
    .filter((name) => results.rows.some((row) => row.experiment === name))
    .flatMap((name) => [" ", Object.assign(link(`${name}.csv`), { title: results.labels[name] ?? "" })]);
  const findings = findingsOf(section);
  const parts = [
    element("h2", title),
    aside(paper ? `Section ${paper} of the paper. ` : "", "Data:", ...files),
    element("p", text),
    ...contentOf(section),
    ...(findings.length ? [findingsTable(findings)] : []),
  ];
  return Object.assign(element("section", ...parts), { id });
}

function casesWithoutResult() {
  const cases = results.rows.filter((row) => row.state === "failed" || row.state === "unconverged");
  const body = cases.map((row) => [
    row.experiment, row[SCHEME] ?? "", String(row[LEVEL] ?? ""), row.reason ?? "The solver did not converge.",
  ]);
  return cases.length ? [table("words", "Cases that gave no result, and are not drawn", ["Experiment", "Scheme", "Level", "Reason"], body)] : [];
}

function header() {
  const seconds = new Map(results.rows.map((row) => [row.key, row["seconds.total"] ?? 0]));
  const total = [...seconds.values()].reduce((sum, part) => sum + part, 0);
  const contents = SECTIONS.map((section) =>
    element("li", link(`#${section.id}`, section.title), element("span", ...tally(findingsOf(section)))));
  return element(
    "header",
    element("h1", "Hybrid quadrature, reproduced"),
    aside(`hybem ${results.version} · meshes up to level ${results.maxLevel} of 6 · ${Math.round(total)} s of computing`),
    element("p", "This report repeats the numerical experiments of Harmel and Sauer (2023, " +
      "doi:10.1016/j.enganabound.2023.04.037). Each section ends with the paper's statements beside our values, " +
      "which are also in ", link("findings.csv"), "."),
    element("p", "A rate agrees within 15 %, and an approximate size within a factor of 3. Machine precision " +
      "means at most 1e-14. A rate of μ means that the error falls as x to the power −μ."),
    element("p", ...tally(results.findings)),
    element("nav", element("ol", ...contents)),
    ...casesWithoutResult(),
  );
}

function footer() {
  const licences = Object.entries(sources).flatMap(([path, text]) => {
    const name = /^web\/vendor\/(.*)\.txt$/.exec(path)?.[1];
    return name ? [element("h3", name), element("pre", text)] : [];
  });
  return element(
    "footer",
    element("p", "Each experiment is a request file in hybem's examples/paper/, named like its CSV file. Copy one, " +
      "change it, and give it to hybem run."),
    element("details", element("summary", "Licences of the libraries in this page"), ...licences),
  );
}

document.body.append(header(), element("main", ...SECTIONS.map(layOut)), footer());

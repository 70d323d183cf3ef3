/** The choice of a body: a shape, an earlier upload, or a new file. */
import { get, post, problemOf } from "../api.js";
import { fill, h } from "../dom.js";
import { extentFacts, farOffset } from "../extent.js";
import { brief, counted } from "../format.js";
import { notice, setOptions } from "../widgets.js";
import { labelled } from "./controls.js";
import { isSolved, readOptions } from "./fields.js";

/**
 * @typedef {{id: string, name?: string, format: string, elements: number, degree: number, components: number,
 *   closed: boolean, faceted: boolean, area: number, volume: number | null, defect: string | null, repairs: string[],
 *   groups?: string[], needs?: string, spheres?: number,
 *   image?: {size: number[], spacing: number[], range: number[], threshold: number}}
 *   & import("../extent.js").Extent} Mesh
 */

const FORMATS = "STL, OBJ, PLY, Gmsh, UCD, VTK, OFF, Medit, Abaqus, Nastran, MSMS, 3MF, GLB, " +
  "STEP, IGES, GeoPDEs, G+Smo, JSON, TIFF, NRRD, MRC, NumPy, PDB, mmCIF, PQR, BOD or a table of x y z r; " +
  "plain, gzipped or zipped";

/** @type {Record<string, Record<string, unknown>>} the fields that each shape starts with */
const SHAPES = {
  sphere: {},
  ellipsoid: { semi_axes: [3, 2, 1] },
  torus: { major_radius: 1, minor_radius: 0.35 },
  box: { size: [2, 1, 1] },
  cylinder: { length: 4 },
  helix: { pitch: 4, turns: 2, wire_radius: 0.1 },
  disc: {},
  sheet: { size: undefined },
};

/** A dimer, as the choice "spheres" starts. */
const FIRST_SPHERES = [[0, 0, -0.75, 1], [0, 0, 0.75, 1]];
const NO_SOURCE = Object.fromEntries(
  ["shape", "mesh", "spheres", "atom_radius", "hydration", "threshold", "spacing"].map((name) => [name, undefined]));

/** @param {Mesh} mesh */
function optionsOf({ image, spheres, format }) {
  if (image) return ["threshold", "spacing"];
  if (!spheres) return [];
  return ["pdb", "mmcif", "xyz"].includes(format) ? ["atom_radius", "hydration"] : ["hydration"];
}

/** @param {NonNullable<Mesh["image"]>} image */
function imageFacts({ size, spacing, range, threshold }) {
  const [sides, ends] = [spacing, range].map((numbers) => numbers.map((number) => brief(number, 4)));
  return `The image has ${size.join(" × ")} voxels of ${sides.join(" × ")}, with values from ${ends.join(" to ")}. ` +
    `This report is of its surface at ${brief(threshold, 4)}.`;
}

/** @param {Mesh} mesh */
function meshReport(mesh) {
  const { name, format, elements, degree, components, closed, faceted, area, volume, defect, repairs, groups } = mesh;
  const places = extentFacts(mesh).map(([title, text]) => `${title}: ${text}.`).join(" ");
  const facts = [
    format.toUpperCase(),
    mesh.spheres ? `the union of ${counted(mesh.spheres, "sphere")}` : `${counted(elements, "element")} of degree ${degree}`,
    components > 1 && `${components} parts that move as one`,
    `area ${Number(area.toPrecision(6))}`,
    volume !== null && `volume ${Number(volume.toPrecision(6))}`,
  ].filter(Boolean).join(", ");
  return [
    h("p", { class: "small" }, h("strong", {}, name ?? "Upload"), `: ${facts}. `, !repairs.length && "No repairs were needed."),
    mesh.image && h("p", { class: "small" }, imageFacts(mesh.image)),
    mesh.needs === "atom_radius" && notice("warning", "The table has no radii, so give one above. This report rests on a guess."),
    places && h("p", { class: "small" }, places),
    ...repairs.map((text) => notice("", `Repaired: ${text}`)),
    groups?.length ? h("p", { class: "small" }, `Groups, for regions: ${groups.join(", ")}`) : null,
    faceted && !defect && h("p", { class: "small muted" }, "Its flat faces are solved as they are, not smoothed."),
    defect && (faceted && degree === 1 ? notice("", `Not a clean solid: ${defect}`)
      : notice("warning", `${closed ? "Not a solid body, so only its quadrature can be studied"
        : "Not closed, so it can be solved only as a rigid sheet, to a tolerance"}: ${defect}`)),
  ];
}

/** @type {(offset: number, useCentroid: () => void) => HTMLElement} */
function farOriginNotice(offset, useCentroid) {
  return notice("warning", `Loads, motions and matrices will refer to the file’s origin, which lies ${brief(offset, 3)} from the centroid. `,
    "As the reference point, type centroid or a point of the file. ",
    h("button", { type: "button", onclick: useCentroid }, "Use the centroid"));
}

/**
 * @param {(geometry: Record<string, unknown>) => void} onChoose gets the fields to set; undefined removes one
 */
export function createSource(onChoose) {
  /** @type {Map<string, Mesh>} */
  const meshes = new Map();
  let chosen = "";
  let usesFileOrigin = false;
  const [report, refusal] = [0, 1].map(() => h("div", { class: "stack wide" }));
  /** @type {HTMLSelectElement} */
  const select = h("select", { name: "shape", onchange: () => choose(select.value) });
  /** @type {HTMLInputElement} */
  const file = h("input", { type: "file", name: "file", class: "unseen", onchange: () => upload(file.files?.[0]) });
  const drop = h("label", { class: "drop wide" }, file, "Drop a geometry file on this page, or ",
    h("u", {}, "choose one"), h("br", {}), h("span", { class: "small muted" }, FORMATS));

  /** @param {string} source */
  function choose(source) {
    fill(refusal);
    const { needs, image } = meshes.get(source) ?? {};
    const threshold = needs && image ? Number(image.threshold.toPrecision(4)) : undefined;
    const other = source === "spheres" ? { spheres: structuredClone(FIRST_SPHERES) } : { mesh: source, threshold };
    onChoose({ ...NO_SOURCE, ...(source in SHAPES ? { shape: source, ...SHAPES[source] } : other) });
  }

  /** @param {Mesh} mesh */
  function remember(mesh) {
    meshes.set(mesh.id, mesh);
    readOptions.set(mesh.id, optionsOf(mesh));
  }

  function refresh() {
    /** @type {Map<string, string>} */
    const options = new Map(Object.keys(SHAPES).map((name) => [name, name[0].toUpperCase() + name.slice(1)]));
    options.set("spheres", "Union of spheres");
    for (const { id, name } of meshes.values()) options.set(id, name ?? `Upload ${id.slice(0, 8)}`);
    if (!options.has(chosen)) options.set(chosen, "As in the JSON");
    setOptions(select, [...options], chosen);
    const mesh = meshes.get(chosen);
    const offset = mesh && usesFileOrigin && farOffset(mesh);
    fill(report, mesh && meshReport(mesh), offset ? farOriginNotice(offset, () => onChoose({ origin: "centroid" })) : null);
  }

  /** @param {File | undefined} content */
  async function upload(content) {
    if (!content) return;
    fill(refusal, notice("", `Reading ${content.name}…`));
    try {
      const mesh = await post(`/meshes?name=${encodeURIComponent(content.name)}`, content);
      remember({ ...mesh, name: content.name });
      choose(mesh.id);
    } catch (error) {
      fill(refusal, notice("error", h("strong", {}, `${content.name} was not accepted. `),
        problemOf(error).detail, " The body is as it was."));
    }
    file.value = "";
  }

  // Without the list, earlier uploads are just not offered; the check reports a stopped service.
  get("/meshes").then((list) => {
    for (const mesh of list.meshes) if (!meshes.has(mesh.id)) remember(mesh);
    refresh();
  }, () => {});

  const control = labelled("geometry", "Shape", select, (draft) => {
    const sources = [...draft.values("geometry.shape"), ...draft.values("geometry.mesh")];
    if (draft.has("geometry.spheres")) sources.push("spheres");
    select.disabled = draft.isEntangled("geometry.shape");
    chosen = sources.length === 1 && !select.disabled ? String(sources[0]) : "";
    usesFileOrigin = isSolved(draft) && !draft.has("geometry.origin");
    refresh();
  });
  return { control, extras: [drop, refusal, report], upload };
}

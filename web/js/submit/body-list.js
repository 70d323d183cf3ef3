/** The choice of the body that the form shows, and the buttons that add and remove bodies. */
import { bodiesOf, bodyName } from "../bodies.js";
import { h } from "../dom.js";
import { PHYSICS } from "../physics.js";
import { besideTheOthers, roundTheOthers } from "./arrange.js";
import { createSelect } from "./controls.js";

/**
 * @import {Body} from "../bodies.js"
 * @import {Draft} from "./draft.js"
 */

/**
 * A new body of the given shape, meshed as the chosen one is.
 * @type {(draft: Draft, geometry: object, state: "driven" | "resting") => Body}
 */
function newBody(draft, geometry, state) {
  const [level] = draft.values("geometry.level");
  return { geometry: { ...geometry, level }, boundary: draft.kind === "solve" ? structuredClone(PHYSICS[draft.physics][state]) : undefined };
}

/** @type {[string, (draft: Draft) => Promise<Body>][]} */
const ADDITIONS = [
  ["Add a body", async (draft) => newBody(draft, await besideTheOthers(draft, { shape: "sphere" }), "driven")],
  ["Duplicate", async (draft) => {
    const body = bodiesOf(draft.firstCase())[draft.body];
    return { ...body, geometry: await besideTheOthers(draft, body.geometry) };
  }],
  ["Add a container", async (draft) => ({ ...newBody(draft, await roundTheOthers(draft), "resting"), container: true })],
];

/** @param {import("./form.js").Editor} editor */
export function createBodyList({ edit, editWith }) {
  const control = createSelect("bodies", "Shown below", (draft) => ({
    options: bodiesOf(draft.firstCase()).map((body, number) => [String(number), bodyName(body, number)]),
    chosen: String(draft.body),
    hidden: !draft.isList,
  }), (number) => edit((draft) => (draft.body = Number(number)), { prune: false }));
  control.node.classList.add("wide");

  /** @type {(caption: string, onclick: () => unknown) => HTMLButtonElement} */
  const button = (caption, onclick) => h("button", { type: "button", class: "quiet", onclick }, caption);
  const [add, duplicate, contain] = ADDITIONS.map(([caption, make]) => button(caption, () => editWith(make, (draft, body) => {
    draft.makeList();
    draft.body = draft.base.bodies.push(body) - 1;
  }, { prune: false })));
  const remove = button("Remove", () => edit((draft) => {
    draft.removeItem("bodies", draft.body);
    draft.body = Math.min(draft.body, draft.bodyCount - 1);
    draft.simplify();
  }, { prune: false }));
  remove.classList.add("danger");
  const buttons = h("div", { class: "actions" }, add, duplicate, contain, remove);

  /** @param {Draft} draft */
  function load(draft) {
    control.load(draft);
    buttons.hidden = draft.kind === "quadrature" || "bodies" in draft.vary;
    duplicate.hidden = draft.values("container").includes(true);
    contain.hidden = bodiesOf(draft.base).some((body) => body.container);
    remove.hidden = draft.bodyCount < 2;
  }
  return { control: { ...control, load }, buttons };
}

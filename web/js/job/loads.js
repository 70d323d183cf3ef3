/** Each body's force, torque, motion and stresslet, with the digits that the estimate supports. */
import { bodiesOf, bodyName, conditionOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { choice } from "../view3d/controls.js";
import { card, table } from "../widgets.js";
import { GREATEST_SIZE } from "./scales.js";

/**
 * @import {Body} from "../bodies.js"
 * @import {Round, Scales} from "./scales.js"
 * @typedef {{force: number[], torque: number[], velocity?: number[], angular_velocity?: number[],
 *   stresslet?: number[][]}} Loads
 */

/** @type {Record<string, string>} */
const TITLES = { force: "Force", torque: "Torque", velocity: "Velocity", angular_velocity: "Angular velocity", stresslet: "Stresslet" };
const AXES = [..."xyz"];
/** The entries of a symmetric matrix, by their places in its nine. */
const SYMMETRIC = { xx: 0, yy: 4, zz: 8, xy: 1, xz: 2, yz: 5 };
/** An outcome may be zero, so the estimate counts it as at least this share of what the rest would cause. */
const LEAST_SHARE = 0.1;

/**
 * The speed of all that happens at a body; its load counts as that of a sphere's drag.
 * @type {(loads: Loads, scales: Scales, viscosity: number) => number}
 */
function activity({ force, torque }, { extent, speed, ambient }, viscosity) {
  return Math.max(speed, ambient, Math.hypot(...force, Math.hypot(...torque) / extent) / (6 * Math.PI * viscosity * extent));
}

/**
 * The texts of each quantity, a stresslet's row by row. Errors are relative to |(F, L/size)| and
 * |(U, Ω·size)|, and each value takes the size that is worst for it.
 * @type {(loads: Loads, scales: Scales, fluid: {viscosity: number, others: number}, round: Round) => Record<string, string[]>}
 */
function textsOf(loads, scales, { viscosity, others }, round) {
  const { force, torque, velocity = [], angular_velocity: spin = [], stresslet = [] } = loads;
  const { extent, speed, ambient } = scales;
  const size = GREATEST_SIZE * extent;
  const drag = 6 * Math.PI * viscosity * size;
  const least = LEAST_SHARE * Math.max(speed, ambient, others);
  const [f, l, u, w, s] = [force, torque, velocity, spin, stresslet.flat()].map((values) => Math.hypot(...values));
  /** @type {(values: number[], ...bounds: number[]) => string[]} */
  const texts = (values, ...bounds) => values.map((value) => round(value, Math.max(...bounds)));
  return {
    force: texts(force, Math.hypot(f, l / extent), drag * least),
    torque: texts(torque, Math.hypot(f * size, l), drag * least * size),
    velocity: texts(velocity, Math.hypot(u, w * size), least),
    angular_velocity: texts(spin, Math.hypot(u / extent, w), least / extent),
    stresslet: texts(stresslet.flat(), s, drag * size * Math.max(activity(loads, scales, viscosity), least)),
  };
}

/** @param {Body} body */
const conditionName = ({ boundary }) => conditionOf((member) => boundary?.[member] !== undefined);
/** @param {string} text */
const remark = (text) => h("p", { class: "muted small" }, text);

/** @type {(texts: Record<string, string[]>, body: Body) => (HTMLElement | false)[]} */
function bodyCards(texts, body) {
  /** @param {string[]} names */
  const vectors = (...names) => table(["", ...AXES], names.map((name) => [TITLES[name], ...texts[name]]), "numbers large");
  const condition = conditionName(body);
  const loads = card("Force and torque", vectors("force", "torque"), remark("Of the fluid on the body; the torque is about its centre."));
  const motion = texts.velocity.length > 0 && condition !== "moved" && card("Motion", vectors("velocity", "angular_velocity"),
    remark(condition === "free" ? "Of the body’s centre, and about it." : "The rigid motion that fits the surface’s velocity best."));
  const stresslet = texts.stresslet.length > 0 && h("details", { class: "card", open: texts.force.every((text) => text === "0") },
    h("summary", {}, "Stresslet"),
    table(["", ...AXES], AXES.map((axis, row) => [axis, ...texts.stresslet.slice(3 * row, 3 * row + 3)])));
  return condition === "free" ? [motion, loads, stresslet] : [loads, motion, stresslet];
}

/**
 * One quantity of all bodies, and all quantities of the one that is picked from them.
 * @type {(all: Record<string, string[]>[], bodies: Body[]) => HTMLElement[]}
 */
function overview(all, bodies) {
  const [rows, picked] = [h("div", { class: "body-table" }), h("div", { class: "stack" })];
  const quantity = choice("Show", Object.entries(TITLES), showAll);
  quantity.input.value = bodies.some((body) => conditionName(body) === "free") ? "velocity" : "force";
  const buttons = bodies.map((body, number) =>
    h("button", { type: "button", class: "quiet", onclick: () => pick(number) }, bodyName(body, number)));

  function showAll() {
    const name = quantity.input.value;
    const columns = Object.entries(name === "stresslet" ? SYMMETRIC : { x: 0, y: 1, z: 2 });
    fill(rows, table(["", ...columns.map(([title]) => title)], all.map((texts, number) =>
      [buttons[number], ...columns.map(([, place]) => texts[name][place] ?? "–")])));
  }

  /** @param {number} number */
  function pick(number) {
    buttons.forEach((button, other) => (button.ariaPressed = String(other === number)));
    fill(picked, h("h2", {}, bodyName(bodies[number], number)), bodyCards(all[number], bodies[number]));
  }

  showAll();
  pick(0);
  const head = h("div", { class: "toolbar" }, h("h2", { class: "grow" }, `${bodies.length} bodies`), quantity.label);
  return [h("section", { class: "card stack" }, head, rows), picked];
}

/** @type {(job: import("../api.js").Job, scales: Scales[], round: Round) => (HTMLElement | false)[]} */
export function loadCards({ request, result }, scales, round) {
  const bodies = bodiesOf(request);
  const { viscosity = 1 } = request;
  const others = bodies.length > 1 ? Math.max(...scales.map((own, number) => activity(result.bodies[number], own, viscosity))) : 0;
  const all = scales.map((own, number) => textsOf(result.bodies[number], own, { viscosity, others }, round));
  return bodies.length > 1 ? overview(all, bodies) : bodyCards(all[0], bodies[0]);
}

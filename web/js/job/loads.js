/** Each body's force, torque, motion and stresslet, with their errors and the point that they refer to. */
import { bodiesOf, bodyName, conditionOf, pointOf } from "../bodies.js";
import { fill, h } from "../dom.js";
import { choice } from "../view3d/controls.js";
import { card, table } from "../widgets.js";
import { mayBeZero, reading, readingCell, remark } from "./readings.js";
import { regionCard } from "./regions.js";
import { GREATEST_SIZE } from "./scales.js";

/**
 * @import {Body} from "../bodies.js"
 * @import {Reading} from "./readings.js"
 * @import {Scales} from "./scales.js"
 * @typedef {{force: number[], torque: number[], velocity?: number[], angular_velocity?: number[],
 *   stresslet?: number[][], regions?: import("./regions.js").Region[], errors?: Record<string, number>}} Loads
 * @typedef {Record<string, Reading[]>} Readings of each quantity; a stresslet's row by row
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
 * A result without `errors` has only `estimate.error`. That is relative to |(F, L/size)| and |(U, Ω·size)|,
 * and each value takes the size that is worst for it.
 * @type {(result: any, loads: Loads, scales: Scales, fluid: {viscosity: number, others: number}) => Readings}
 */
function readingsOf(result, loads, scales, { viscosity, others }) {
  const { force, torque, velocity = [], angular_velocity: spin = [], stresslet = [] } = loads;
  const { extent, speed, ambient } = scales;
  const size = GREATEST_SIZE * extent;
  const drag = 6 * Math.PI * viscosity * size;
  const least = LEAST_SHARE * Math.max(speed, ambient, others);
  const [f, l, u, w, s] = [force, torque, velocity, spin, stresslet.flat()].map((values) => Math.hypot(...values));
  /** @type {(name: string, values: number[], ...bounds: number[]) => [string, Reading[]]} */
  const quantity = (name, values, ...bounds) =>
    [name, values.map((value) => reading(result, value, Math.max(...bounds), loads.errors?.[name]))];
  return Object.fromEntries([
    quantity("force", force, Math.hypot(f, l / extent), drag * least),
    quantity("torque", torque, Math.hypot(f * size, l), drag * least * size),
    quantity("velocity", velocity, Math.hypot(u, w * size), least),
    quantity("angular_velocity", spin, Math.hypot(u / extent, w), least / extent),
    quantity("stresslet", stresslet.flat(), s, drag * size * Math.max(activity(loads, scales, viscosity), least)),
  ]);
}

/** @param {Body} body */
const conditionName = ({ boundary }) => conditionOf((member) => boundary?.[member] !== undefined);

/** @type {(readings: Readings, body: Body, regions: HTMLElement | false) => (HTMLElement | false)[]} */
function bodyCards(readings, body, regions) {
  /** @param {string[]} names */
  const vectors = (...names) =>
    table(["", ...AXES], names.map((name) => [TITLES[name], ...readings[name].map(readingCell)]), "numbers large");
  const [condition, point] = [conditionName(body), pointOf(body)];
  const loads = card("Force and torque", vectors("force", "torque"), remark(`Of the fluid on the body. The torque is about ${point}.`));
  const motion = readings.velocity.length > 0 && condition !== "moved" && card("Motion", vectors("velocity", "angular_velocity"),
    remark(`The velocity is that of ${point}`, condition === "free" ? ", where the force from outside acts."
      : ", in the rigid motion that fits the surface’s velocity best."));
  const stresslet = readings.stresslet.length > 0 && h("details", { class: "card", open: readings.force.every(mayBeZero) },
    h("summary", {}, "Stresslet"),
    table(["", ...AXES], AXES.map((axis, row) => [axis, ...readings.stresslet.slice(3 * row, 3 * row + 3).map(readingCell)])),
    remark(`About ${point}.`));
  return [...(condition === "free" ? [motion, loads] : [loads, motion]), regions, stresslet];
}

/**
 * One quantity of all bodies, and all quantities of the one that is picked from them.
 * @type {(all: Readings[], bodies: Body[], cardsOf: (number: number) => (HTMLElement | false)[]) => HTMLElement[]}
 */
function overview(all, bodies, cardsOf) {
  const [rows, picked] = [h("div", { class: "body-table" }), h("div", { class: "stack" })];
  const quantity = choice("Show", Object.entries(TITLES), showAll);
  quantity.input.value = bodies.some((body) => conditionName(body) === "free") ? "velocity" : "force";
  const buttons = bodies.map((body, number) =>
    h("button", { type: "button", class: "quiet", onclick: () => pick(number) }, bodyName(body, number)));

  function showAll() {
    const name = quantity.input.value;
    const columns = Object.entries(name === "stresslet" ? SYMMETRIC : { x: 0, y: 1, z: 2 });
    fill(rows, table(["Body and reference point", ...columns.map(([title]) => title)], all.map((readings, number) => [
      [buttons[number], h("div", { class: "point" }, pointOf(bodies[number]))],
      ...columns.map(([, place]) => readingCell(readings[name][place])),
    ])));
  }

  /** @param {number} number */
  function pick(number) {
    buttons.forEach((button, other) => (button.ariaPressed = String(other === number)));
    fill(picked, h("h2", {}, bodyName(bodies[number], number)), cardsOf(number));
  }

  showAll();
  pick(0);
  const head = h("div", { class: "toolbar" }, h("h2", { class: "grow" }, `${bodies.length} bodies`), quantity.label);
  return [h("section", { class: "card stack" }, head, rows), picked];
}

/** @type {(job: import("../api.js").Job, scales: Scales[]) => (HTMLElement | false)[]} */
export function loadCards({ request, result }, scales) {
  const bodies = bodiesOf(request);
  const { viscosity = 1 } = request;
  const others = bodies.length > 1 ? Math.max(...scales.map((own, number) => activity(result.bodies[number], own, viscosity))) : 0;
  const all = scales.map((own, number) => readingsOf(result, result.bodies[number], own, { viscosity, others }));

  /** @param {number} number */
  function cardsOf(number) {
    const [{ regions }, { force, torque }] = [result.bodies[number], all[number]];
    const whole = { force: force[0].scale, torque: torque[0].scale, speed: scales[number].speed };
    return bodyCards(all[number], bodies[number], regions?.length > 0 && regionCard(result, regions, bodies[number], whole));
  }

  return bodies.length > 1 ? overview(all, bodies, cardsOf) : cardsOf(0);
}

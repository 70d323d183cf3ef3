/** Small parts that several views share. */
import { problemOf } from "./api.js";
import { fill, h } from "./dom.js";

/** @import {Child} from "./dom.js" */

/** @param {string} title */
export function setTitle(title) {
  document.title = `${title} · hybem`;
}

/**
 * @param {string} title
 * @param {Child | Child[]} lead
 * @param {Child[]} actions
 */
export function heading(title, lead, ...actions) {
  const words = h("div", { class: "grow" }, h("h1", {}, title), h("p", { class: "muted" }, lead));
  return h("div", { class: "toolbar heading" }, words, actions);
}

/**
 * @param {string} title
 * @param {(Child | Child[])[]} children
 */
export function card(title, ...children) {
  return h("section", { class: "card stack" }, h("h2", {}, title), ...children);
}

/**
 * @param {"" | "good" | "warning" | "error"} tone
 * @param {Child[]} children
 */
export function notice(tone, ...children) {
  return h("p", { class: `notice ${tone}`, role: tone === "error" && "alert" }, children);
}

/** @param {unknown} error */
export function problemNotice(error) {
  return notice("error", problemOf(error).detail);
}

/**
 * Says why there is nothing to show, and where to go instead.
 * @param {string} title
 * @param {string} advice
 * @param {string} href
 * @param {string} action
 */
export function deadEnd(title, advice, href, action) {
  const link = h("a", { class: "button", href }, action);
  return h("div", { class: "card empty" }, h("h2", {}, title), h("p", { class: "muted" }, advice), link);
}

/**
 * Each row's first cell heads it.
 * @param {Child[] | null} columns
 * @param {(Child | Child[])[][]} rows
 */
export function table(columns, rows, style = "numbers") {
  const head = columns && h("thead", {}, h("tr", {}, columns.map((name) => h("th", { scope: "col" }, name))));
  const body = rows.map(([first, ...cells]) =>
    h("tr", {}, h("th", { scope: "row" }, first), cells.map((cell) => h("td", {}, cell))));
  return h("div", { class: "scroll" }, h("table", { class: style }, head, h("tbody", {}, body)));
}

/**
 * @param {HTMLSelectElement} select
 * @param {[value: string, text: string][]} options
 * @param {string} chosen
 */
export function setOptions(select, options, chosen) {
  fill(select, options.map(([value, text]) => h("option", { value }, text))).value = chosen;
  return select;
}

/**
 * Where the clipboard is closed to the page, as over plain HTTP, the text is shown to copy by hand.
 * @param {string} caption
 * @param {() => string} text
 */
export function copyButton(caption, text) {
  const button = h("button", { type: "button", "aria-live": "polite", onclick: copy }, caption);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = caption), 1500);
    } catch {
      const area = h("textarea", { readonly: true, rows: 5, "aria-label": "Text to copy" }, text());
      ask("Copy this text", area, "Done");
      area.select();
    }
  }
  return button;
}

/**
 * A modal question.
 * @param {string} title
 * @param {Child} body
 * @param {string} action the caption of the button that agrees
 * @returns {Promise<boolean>}
 */
export function ask(title, body, action) {
  const buttons = h("div", { class: "toolbar" },
    h("button", { class: "primary", value: "yes" }, action), h("button", { value: "" }, "Back"));
  const form = h("form", { method: "dialog", class: "stack" }, h("h2", {}, title), body, buttons);
  const dialog = h("dialog", { class: "card", "aria-label": title }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "yes");
  }));
}

/**
 * Mounts a part whose code is fetched on demand, and destroys it with the view.
 * @template {{destroy(): void}} Part
 * @param {HTMLElement} host
 * @param {AbortSignal} signal
 * @param {() => Promise<Part>} mount
 * @returns {Promise<Part | null>}
 */
export async function mountLazily(host, signal, mount) {
  try {
    const part = await mount();
    if (signal.aborted) part.destroy();
    signal.addEventListener("abort", () => part.destroy());
    return part;
  } catch (error) {
    const advice = "This part could not be loaded. Check that the service is running, then reload.";
    fill(host, notice("error", `${advice} (${problemOf(error).detail})`));
    return null;
  }
}

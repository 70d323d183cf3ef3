import { problemOf } from "./api.js";
import { byId } from "./dom.js";

const RETRY_MILLISECONDS = 1500;

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Repeats a step until it gives true or the signal aborts. While the service does not answer, a
 * banner says so and the step is tried again; any other error ends the watch.
 * @param {AbortSignal} signal
 * @param {number} milliseconds between steps
 * @param {() => Promise<boolean>} step
 */
export async function watch(signal, milliseconds, step) {
  const banner = byId("offline", HTMLElement);
  while (!signal.aborted) {
    try {
      const finished = await step();
      banner.hidden = true;
      if (finished) return;
      await pause(document.hidden ? RETRY_MILLISECONDS : milliseconds);
    } catch (error) {
      const { status, detail } = problemOf(error);
      if (signal.aborted) return;
      banner.hidden = status !== 0;
      if (status !== 0) throw error;
      banner.textContent = `${detail} This view goes on by itself once it is back.`;
      await pause(RETRY_MILLISECONDS);
    }
  }
}

/**
 * Gives a function that is true when its argument differs from that of the call before.
 * @returns {(value: unknown) => boolean}
 */
export function changeDetector() {
  /** @type {string | null} */
  let last = null;
  return (value) => last !== (last = JSON.stringify(value));
}

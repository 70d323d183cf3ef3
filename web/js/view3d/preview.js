/** The body of a request, with its elements and collocation points. */
import { binary } from "../api.js";
import { fill, h } from "../dom.js";
import { Coloured, nodeDots } from "./objects.js";
import { readPicture } from "./picture.js";
import { Stage, noWebGlNotice } from "./stage.js";
import { Surface } from "./surface.js";

const BODY_COLOUR = "#b9d6ee";

/**
 * show() rejects with the service's refusal, and then shows no body.
 * @param {HTMLElement} container
 * @returns {{show: (geometry: any) => Promise<void>, destroy: () => void}}
 */
export function mountPreview(container) {
  const stage = new Stage();
  if (!stage.renderer) {
    fill(container, noWebGlNotice("Jobs run all the same."));
    return { show: async () => {}, destroy: () => stage.destroy() };
  }
  const pane = stage.addPane("The body with its elements");
  const note = h("p", { class: "muted small" });
  fill(container, h("div", { class: "body-preview" }, pane.element, note));
  let latest = 0;

  /** @param {any} geometry */
  async function show(geometry) {
    const turn = ++latest;
    try {
      const picture = readPicture(await binary("/preview", { geometry }));
      if (turn !== latest) return;
      const surface = new Surface(picture);
      stage.bounds = surface.bounds;
      stage.look(stage.direction);
      const simplified = !picture.arrays.nodes;
      pane.show(new Coloured(surface).paint([BODY_COLOUR]), ...(simplified ? [] : [nodeDots(surface)]));
      const lowered = picture.level !== undefined && picture.level < geometry.level;
      fill(note, simplified && "Simplified for drawing; the job uses every face.",
        lowered && `Drawn at level ${picture.level}; the job uses level ${geometry.level}.`);
    } catch (error) {
      if (turn !== latest) return;
      pane.show();
      fill(note);
      throw error;
    }
  }

  function destroy() {
    latest++;
    stage.destroy();
  }
  return { show, destroy };
}

import { element, part } from "../dom.js";
import { Frame } from "../film/frame.js";
import { IndexedFilm } from "../film/indexed-film.js";
import { pace } from "../film/pace.js";
import { drawCandidates } from "../pictures/candidates.js";
import { drawMap } from "../pictures/map.js";
import { drawMargins } from "../pictures/margin.js";
import { drawMarks } from "../pictures/marks.js";
import { drawPulls } from "../pictures/pulls.js";
import { drawTest } from "../pictures/test.js";
import { captionCode, captionMap, captionPanel, describeArm } from "./captions.js";
import { Gauge } from "./gauge.js";

const PANELS = { test: drawTest, margin: drawMargins, marks: drawMarks };

/** One run: the map, and the pictures around it.
 * @param {HTMLElement} root @param {Renderer} renderer @param {Film} film @returns {Playback} */
export function solo(root, renderer, film) {
  const indexed = new IndexedFilm(film);
  const { ends, explained } = pace(film.steps);
  const gauge = new Gauge(root, indexed);
  /** @type {Frame} */
  let frame;
  part(root, "code").replaceChildren(...film.pseudocode.map((line) => element("li", line)));
  part(root, "candidates-figure").hidden =
    !film.panels.some(({ stages }) => stages.length > 1) && !indexed.roles.has("rejected");

  return {
    cues: film.steps,
    ends,
    hasRing: film.ring_places.length > 0,
    explained,
    truth: film.truth,
    ongoing: (step) => film.phases[film.steps[step].phase] ?? film.steps[0].text,
    paint(moment, viewing) {
      frame = new Frame(indexed, ends, moment, viewing);
      renderer.draw(part(root, "map"), (pen) => drawMap(pen, frame));
      renderer.draw(part(root, "panel"), (pen) => PANELS[frame.panel.kind](pen, frame));
      renderer.draw(part(root, "candidates"), (pen) => drawCandidates(pen, frame));
      renderer.draw(part(root, "pulls"), (pen) => drawPulls(pen, frame));
      gauge.fill(frame.budget);
    },
    caption(step, viewing) {
      captionMap(root, indexed, step, viewing);
      captionPanel(root, film, frame.index, viewing);
      captionCode(root, film, step);
      gauge.split(step);
    },
    describe: (arm) => describeArm(indexed, arm, frame.index, frame.viewing.revealed),
  };
}

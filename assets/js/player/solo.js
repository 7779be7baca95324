import { element, part } from "../dom.js";
import { Frame } from "../film/frame.js";
import { pace } from "../film/pace.js";
import { Reel } from "../film/reel.js";
import { drawCandidates } from "../pictures/candidates.js";
import { drawMargins } from "../pictures/margin.js";
import { drawMarks } from "../pictures/marks.js";
import { drawPulls } from "../pictures/pulls.js";
import { drawStage } from "../pictures/stage.js";
import { drawTest } from "../pictures/test.js";
import { captionCode, captionPanel, captionStage, describeArm, PHASES } from "./captions.js";
import { Gauge } from "./gauge.js";

const PANELS = { test: drawTest, margin: drawMargins, marks: drawMarks };

/** One run: the stage, and the pictures around it.
 * @param {HTMLElement} root @param {Easel} easel @param {Film} film @returns {Show} */
export function solo(root, easel, film) {
  const reel = new Reel(film);
  const { ends, explained } = pace(film.steps);
  const gauge = new Gauge(root, reel);
  const [stage, panel, candidates, pulls] = ["stage", "panel", "candidates", "pulls"].map((name) =>
    part(root, name),
  );
  /** @type {Frame} */
  let frame;
  part(root, "code").replaceChildren(...film.pseudocode.map((line) => element("li", line)));
  part(root, "candidates-figure").hidden =
    !film.panels.some(({ stages }) => stages.length > 1) && !reel.roles.has("rejected");

  return {
    cues: film.steps,
    ends,
    hasRing: film.ring_places.length > 0,
    explained,
    truth: film.truth,
    ongoing: (step) => PHASES[film.steps[step].phase] ?? film.steps[0].text,
    paint(moment, viewing) {
      frame = new Frame(reel, ends, moment, viewing);
      easel.draw(stage, (pen) => drawStage(pen, frame));
      easel.draw(panel, (pen) => PANELS[frame.panel.kind](pen, frame));
      easel.draw(candidates, (pen) => drawCandidates(pen, frame));
      easel.draw(pulls, (pen) => drawPulls(pen, frame));
      gauge.fill(frame.budget);
    },
    caption(step, viewing) {
      captionStage(root, reel, step, viewing);
      captionPanel(root, film, frame.index, viewing);
      captionCode(root, film, step);
      gauge.split(step);
    },
    describe: (arm) => describeArm(reel, arm, frame.index, frame.viewing.revealed),
  };
}

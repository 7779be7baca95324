import { counted, fromTemplate, grouped, part, setText } from "../dom.js";
import { bisect, during, mix } from "../draw/scales.js";
import { stepAt } from "../film/clock.js";
import { Frame } from "../film/frame.js";
import { Reel } from "../film/reel.js";
import { drawPulls } from "../pictures/pulls.js";
import { drawStage } from "../pictures/stage.js";
import { drawStandings } from "../pictures/standings.js";
import { describeArm } from "./captions.js";

const TICK_SECONDS = 0.33;
/** The race slows down after news, so that it can be read. */
const NEWS_SECONDS = 2.2;

/** Methods side by side, with the pulls spent as their one clock.
 * @param {HTMLElement} root @param {Easel} easel @param {Race} content @returns {Show} */
export function race(root, easel, content) {
  const cues = content.steps;
  const ends = [0];
  for (const { landmark } of cues.slice(0, -1)) {
    ends.push(ends[ends.length - 1] + (landmark ? NEWS_SECONDS : TICK_SECONDS));
  }

  /** @param {number} budget */
  function secondOf(budget) {
    const at = bisect(cues.length - 1, (step) => cues[step].budget < budget);
    const share = at && during(budget, cues[at - 1].budget, cues[at].budget);
    return share === 1 ? ends[at] : mix(ends[at - 1] ?? 0, ends[at], share);
  }

  const lanes = content.lanes.map((lane) => {
    const card = fromTemplate(root, "lane");
    setText(part(card, "name"), lane.name);
    part(card, "lane-stage").ariaLabel = `The arms, as ${lane.name} sees them`;
    const own = lane.film.steps.map(({ budget }) => secondOf(budget));
    return { ...lane, card, reel: new Reel(lane.film), ends: own, index: 0 };
  });
  part(root, "lanes").replaceChildren(...lanes.map(({ card }) => card));
  setText(part(root, "race-note"), content.note);
  const { truth } = lanes[0].film;
  const byGroup = [...truth.keys()].sort((a, b) => truth[a] - truth[b]);
  let revealed = false;

  return {
    cues,
    ends,
    hasRing: true,
    nArms: lanes[0].film.truth.length,
    paint(moment, viewing) {
      const at = stepAt(ends, moment.now);
      const share = at ? during(moment.now, ends[at - 1], ends[at]) : 1;
      const budget = mix(cues[at - 1]?.budget ?? 0, cues[at].budget, share);
      revealed = viewing.revealed;
      for (const lane of lanes) {
        const frame = new Frame(lane.reel, lane.ends, { ...moment, briefest: Infinity }, viewing);
        lane.index = Math.max(
          bisect(lane.ends.length, (step) => lane.ends[step] <= moment.now) - 1,
          0,
        );
        easel.draw(part(lane.card, "lane-stage"), (pen) => drawStage(pen, frame, { judged: true }));
        easel.draw(part(lane.card, "lane-pulls"), (pen) => drawPulls(pen, frame, byGroup));
        const stopped = lane.stops && lane.index === lane.ends.length - 1;
        const spent = stopped ? lane.film.steps[lane.index].budget : budget;
        lane.card.classList.toggle("acb-stopped", stopped);
        setText(
          part(lane.card, "spent"),
          `${stopped ? "stopped at " : ""}${counted(spent, "pull")}`,
        );
        const enough = lane.hindsight?.value ?? Infinity;
        const spare = budget >= enough ? `; in hindsight ${grouped(enough)} would do` : "";
        setText(part(lane.card, "standing"), standing(...lane.amiss[lane.index]) + spare);
      }
      easel.draw(part(root, "standings"), (pen) => drawStandings(pen, content, budget));
    },
    caption() {},
    describe(arm, canvas) {
      const { reel, index } = lanes.find(({ card }) => card.contains(canvas)) ?? lanes[0];
      return describeArm(reel, arm, index, revealed);
    },
  };
}

/** @param {number} wrong @param {number} unplaced */
function standing(wrong, unplaced) {
  if (!wrong && !unplaced) return "every arm right";
  return `${grouped(wrong)} wrong${unplaced ? `, ${grouped(unplaced)} not yet placed` : ""}`;
}

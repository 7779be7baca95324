import { counted, fromTemplate, grouped, part, setText } from "../dom.js";
import { writeLegend } from "../draw/legend.js";
import { bisect, during, mix } from "../draw/scales.js";
import { stepAt } from "../film/clock.js";
import { Frame } from "../film/frame.js";
import { Reel } from "../film/reel.js";
import { shownPose } from "../pictures/cast.js";
import { drawPulls } from "../pictures/pulls.js";
import { drawStage, isMisplaced } from "../pictures/stage.js";
import { drawStandings } from "../pictures/standings.js";
import { describeArm } from "./captions.js";

const TICK_SECONDS = 0.25;

/** Methods side by side, with the pulls spent as their one clock.
 * @param {HTMLElement} root @param {Easel} easel @param {Race} content @returns {Show} */
export function race(root, easel, content) {
  const cues = content.steps;
  const ends = cues.map((_, step) => step * TICK_SECONDS);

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
  root.style.setProperty("--lanes", String(lanes.length));
  const mostPulls = Math.max(...lanes.map(({ reel }) => reel.mostPulls));
  const occurs = (/** @type {Role} */ role) => lanes.some(({ reel }) => reel.roles.has(role));
  writeLegend(part(root, "race-key"), [
    [occurs("leader"), "star", "representative"],
    [occurs("leader"), "disc", "its noise"],
    [true, "dot", "placed arm"],
    [occurs("guessed"), "ring", "a guess"],
    [occurs("rejected"), "cross", "rejected"],
    [true, "alarm", "in a wrong group"],
  ]);
  let revealed = false;

  return {
    cues,
    ends,
    explained: new Set([...cues.keys()].filter((step) => cues[step].landmark)),
    hasRing: true,
    truth: lanes[0].film.truth,
    ongoing: (step) => cues[Math.max(step - 1, 0)].text,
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
        easel.draw(part(lane.card, "lane-pulls"), (pen) => drawPulls(pen, frame, mostPulls));
        const stopped = lane.stops && lane.index === lane.ends.length - 1;
        const spent = stopped ? lane.film.steps[lane.index].budget : budget;
        lane.card.classList.toggle("acb-stopped", stopped);
        setText(
          part(lane.card, "spent"),
          `${stopped ? "stopped at " : ""}${counted(spent, "pull")}`,
        );
        setText(part(lane.card, "standing"), standing(frame));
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

/** It counts what the stage draws, so the two cannot disagree. @param {Frame} frame */
function standing(frame) {
  const poses = frame.film.truth.map((_, arm) => shownPose(frame, arm));
  const wrong = poses.filter((pose, arm) => isMisplaced(frame, arm, pose)).length;
  const unplaced = poses.filter(({ group }) => group < 0).length;
  if (!wrong && !unplaced) return "every arm right";
  return `${grouped(wrong)} wrong${unplaced ? `, ${grouped(unplaced)} not placed` : ""}`;
}

import { counted, fromTemplate, grouped, part, setText } from "../dom.js";
import { writeLegend } from "../draw/legend.js";
import { bisect, during, mix } from "../draw/scales.js";
import { stepAt } from "../film/clock.js";
import { Frame } from "../film/frame.js";
import { IndexedFilm } from "../film/indexed-film.js";
import { drawMap, isMisplaced } from "../pictures/map.js";
import { shownState } from "../pictures/markers.js";
import { drawPulls } from "../pictures/pulls.js";
import { drawStandings } from "../pictures/standings.js";
import { describeArm, dotEntries } from "./captions.js";

/** The length of one step of a race. */
const TICK_SECONDS = 0.25;
/** Lanes are drawn this much later, so that they include steps that take no pulls, such as the answer. */
const INSTANT = 1e-9;

/** Methods side by side, with the pulls spent as their common clock.
 * @param {HTMLElement} root @param {Renderer} renderer @param {Race} content @returns {Playback} */
export function race(root, renderer, content) {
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
    part(card, "lane-map").ariaLabel = `The arms, as ${lane.name} sees them`;
    const own = lane.film.steps.map(({ budget }) => secondOf(budget));
    return { ...lane, card, indexed: new IndexedFilm(lane.film), ends: own, index: 0 };
  });
  part(root, "lanes").replaceChildren(...lanes.map(({ card }) => card));
  setText(part(root, "race-note"), content.note);
  root.style.setProperty("--lanes", String(lanes.length));
  const mostPulls = Math.max(...lanes.map(({ indexed }) => indexed.mostPulls));
  const occurs = (/** @type {Role} */ role) => lanes.some(({ indexed }) => indexed.roles.has(role));
  const undecided = lanes.some(({ indexed }) => indexed.hasUndecidedDots);
  let revealed = false;

  return {
    cues,
    ends,
    explained: new Set([...cues.keys()].filter((step) => cues[step].landmark)),
    hasRing: true,
    truth: lanes[0].film.truth,
    ongoing: (step, shown) => cues[shown ? step : Math.max(step - 1, 0)].text,
    paint(moment, viewing) {
      const at = stepAt(ends, moment.now);
      const share = at ? during(moment.now, ends[at - 1], ends[at]) : 1;
      const budget = mix(cues[at - 1]?.budget ?? 0, cues[at].budget, share);
      revealed = viewing.revealed;
      for (const lane of lanes) {
        const frame = new Frame(
          lane.indexed,
          lane.ends,
          { ...moment, now: moment.now + INSTANT, briefest: Infinity },
          viewing,
        );
        const ended = bisect(lane.ends.length, (step) => lane.ends[step] <= moment.now);
        lane.index = Math.max(ended - 1, 0);
        renderer.draw(part(lane.card, "lane-map"), (pen) => drawMap(pen, frame, { judged: true }));
        renderer.draw(part(lane.card, "lane-pulls"), (pen) => drawPulls(pen, frame, mostPulls));
        const stopped = lane.stops && lane.index === lane.ends.length - 1;
        const spent = Math.min(budget, lane.film.steps[lane.film.steps.length - 1].budget);
        lane.card.classList.toggle("acb-stopped", stopped);
        const pulls = counted(spent, "pull");
        setText(part(lane.card, "spent"), stopped ? `stopped at ${pulls}` : pulls);
        setText(part(lane.card, "standing"), standing(frame));
      }
      renderer.draw(part(root, "standings"), (pen) => drawStandings(pen, content, budget));
    },
    caption(_, { revealed }) {
      writeLegend(part(root, "race-key"), [
        [occurs("leader"), "star", "representative"],
        [occurs("leader") && lanes[0].film.plane.sigma, "disc", "noise in its mean"],
        ...dotEntries(occurs("placed"), undecided, revealed),
        [occurs("guessed"), "ring", "guessed group"],
        [occurs("rejected"), "cross", "rejected"],
        [true, "redRing", "in a wrong group"],
      ]);
    },
    describe(arm, canvas) {
      const { indexed, index } = lanes.find(({ card }) => card.contains(canvas)) ?? lanes[0];
      return describeArm(indexed, arm, index, revealed);
    },
  };
}

/** How many arms are wrong. It counts what the map draws, so the two cannot disagree. @param {Frame} frame */
function standing(frame) {
  const states = frame.film.truth.map((_, arm) => shownState(frame, arm));
  const wrong = states.filter((state, arm) => isMisplaced(frame, arm, state)).length;
  const unplaced = states.filter(({ group }) => group < 0).length;
  if (!wrong && !unplaced) return "every arm is right";
  return `${grouped(wrong)} wrong${unplaced ? `, ${grouped(unplaced)} not placed` : ""}`;
}

import { counted } from "../dom.js";
import { bisect, clamp } from "../draw/scales.js";
import { ALARM, GREY } from "../draw/theme.js";

const NARROWEST = 2;

/** What each of SRI's candidates cost, and what became of it. @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawCandidates(pen, frame) {
  const { reel, film, index, viewing } = frame;
  const { candidates } = reel;
  const budgetAt = (/** @type {number} */ step) => film.steps[Math.max(step, 0)].budget;
  const cost = (/** @type {Candidate} */ each) => budgetAt(each.last) - budgetAt(each.first - 1);
  const dearest = candidates.reduce((most, each) => Math.max(most, cost(each)), 1);
  const pitch = clamp(pen.width / candidates.length, NARROWEST, 2.2 * pen.em);
  const floor = pen.height - 1.15 * pen.em;
  const begun = bisect(candidates.length, (at) => candidates[at].first <= index);

  pen.rule(0, floor, pen.width, floor, { colour: GREY, alpha: 0.5 });
  let lettered = -Infinity;
  return candidates
    .slice(Math.max(0, begun - Math.floor(pen.width / pitch)), begun)
    .map((each, i) => {
      const decided = each.last < index || (each.last === index && frame.act("decide") > 0.5);
      const pulls = Math.min(cost(each), frame.budget - budgetAt(each.first - 1));
      const [x, height] = [(i + 0.5) * pitch, Math.max(1.5, (floor - 2) * (pulls / dearest))];
      const colour =
        decided && each.arm !== viewing.followed ? reel.colour(each.group) : pen.theme.ink;
      pen.bar(x - 0.38 * pitch, floor - height, 0.76 * pitch, height, colour);
      const below = floor + 0.65 * pen.em;
      if (decided && each.group >= 0 && x - lettered > 0.95 * pen.em) {
        pen.text(reel.letter(each.group), x, below, { size: 0.88, bold: true, align: "center" });
        lettered = x;
      } else if (decided && each.group < 0 && pitch > 0.7 * pen.em) {
        pen.cross(x, below, 0.2 * pen.em, { colour: GREY });
      }
      if (decided && viewing.revealed && film.steps[each.last].mistake) {
        pen.ring(x, below, Math.min(0.48 * pen.em, 0.4 * pitch), { colour: ALARM, width: 1.4 });
      }
      return {
        x,
        arm: each.arm,
        text: `arm ${each.arm}: ${counted(pulls, "pull")} as a candidate`,
      };
    });
}

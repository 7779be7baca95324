import { counted } from "../dom.js";
import { bisect, clamp } from "../draw/scales.js";
import { GREY, RED } from "../draw/theme.js";

/** The least room for one bar, in pixels. */
const NARROWEST = 2;

/** What each of SRI's candidates cost, and what became of it. @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawCandidates(pen, frame) {
  const { indexed, film, index, viewing } = frame;
  const { candidates } = indexed;
  const budgetAt = (/** @type {number} */ step) => film.steps[Math.max(step, 0)].budget;
  const cost = (/** @type {Candidate} */ each) => budgetAt(each.last) - budgetAt(each.first - 1);
  const mostCost = candidates.reduce((most, each) => Math.max(most, cost(each)), 1);
  const pitch = clamp(pen.width / candidates.length, NARROWEST, 2.2 * pen.em);
  const baseline = pen.height - 1.15 * pen.em;
  const begun = bisect(candidates.length, (at) => candidates[at].first <= index);

  pen.rule(0, baseline, pen.width, baseline, { colour: GREY, alpha: 0.5 });
  let lettered = -Infinity;
  return candidates
    .slice(Math.max(0, begun - Math.floor(pen.width / pitch)), begun)
    .map((each, i) => {
      const decided =
        each.last < index || (each.last === index && frame.progressOf("decide") > 0.5);
      const pulls = Math.min(cost(each), frame.budget - budgetAt(each.first - 1));
      const [x, height] = [(i + 0.5) * pitch, Math.max(1.5, (baseline - 2) * (pulls / mostCost))];
      const colour =
        decided && each.arm !== viewing.followed ? indexed.colour(each.group) : pen.theme.ink;
      pen.bar(x - 0.38 * pitch, baseline - height, 0.76 * pitch, height, colour);
      const below = baseline + 0.65 * pen.em;
      if (decided && each.group >= 0 && x - lettered > 0.95 * pen.em) {
        pen.text(indexed.letter(each.group), x, below, { size: 0.88, bold: true, align: "center" });
        lettered = x;
      } else if (decided && each.group < 0 && pitch > 0.7 * pen.em) {
        pen.cross(x, below, 0.2 * pen.em, { colour: GREY });
      }
      if (decided && viewing.revealed && film.steps[each.last].mistake) {
        pen.ring(x, below, Math.min(0.48 * pen.em, 0.4 * pitch), { colour: RED, width: 1.4 });
      }
      const text = `arm ${each.arm}: ${counted(pulls, "pull")} as a candidate`;
      return { x, arm: each.arm, text };
    });
}

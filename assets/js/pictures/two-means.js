// The paper's estimate of a squared distance: the inner product of two independent differences.

import { brief } from "../dom.js";
import { clamp, ease } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

const NAMES = ["x", "x′"];

/**
 * The two differences from the nearest representative, in the plane that they span. So their lengths
 * and their angle are true at any d. It fills the map from `left` to its right edge.
 * @param {Pen} pen @param {Frame} frame @param {number} left
 */
export function drawTwoMeans(pen, frame, left) {
  const { em } = pen;
  const middle = (left + pen.width) / 2;
  const radius = clamp(pen.height - 13 * em, em, (pen.width - left) / 2 - 0.8 * em);
  // It stays under the map's caption and its buttons.
  const top = Math.max((pen.height - radius - 8 * em) / 2, 4.2 * em);
  const baseline = top + radius + 3 * em;
  /** @param {string} text @param {number} y */
  const note = (text, y) => pen.note(text, middle, y, { align: "center" });
  pen.rule(left, top - 0.6 * em, left, pen.height - 0.6 * em, { colour: GREY, alpha: 0.35 });
  pen.text("Two means", middle, top, { align: "center", bold: true });

  const { two_means: twoMeans, focus: [arm, other] = [] } = frame.step;
  if (!twoMeans) return note("no comparison", top + 1.2 * em);
  const { lengths, product, gap } = twoMeans;
  const representative = frame.indexed.states(other, frame.index)[1];
  note(`of arm ${arm}, from ${frame.indexed.name(representative.group)}`, top + 1.2 * em);

  const angle = Math.acos(clamp(product / (lengths[0] * lengths[1] || 1), -1, 1));
  const scale = radius / Math.max(...lengths, gap);
  /** @param {"pull" | "compare"} part */
  const shown = (part) => (frame.animated() ? ease(frame.progressOf(part)) : 1);
  pen.star(middle, baseline, 0.6 * em, frame.colourOf(other, representative));
  lengths.forEach((length, i) => {
    const [side, reach] = [i ? 1 : -1, length * scale * shown("pull")];
    const x = middle + side * reach * Math.sin(angle / 2);
    const y = baseline - reach * Math.cos(angle / 2);
    pen.rule(middle, baseline, x, y, { width: 2 });
    pen.diamond(x, y, 0.4 * em);
    pen.text(NAMES[i], x + side * 0.55 * em, y - 0.85 * em, { align: "center" });
  });
  pen.faded(shown("compare"), () => {
    const degrees = Math.round((180 * angle) / Math.PI);
    note(`lengths ${brief(lengths[0])}, ${brief(lengths[1])}`, baseline + 1.4 * em);
    note(`angle ${degrees}°`, baseline + 2.5 * em);
    note("inner product", baseline + 3.8 * em);
    pen.text(brief(product), middle, baseline + 4.9 * em, { align: "center", bold: true });
  });
}

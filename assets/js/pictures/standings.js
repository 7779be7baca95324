import { counted } from "../dom.js";
import { AXIS_EMS } from "../draw/pen.js";
import { linear, logTicks } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

/** A track for each method: its height is the arms not yet right, and it ends where the method stops.
 * @param {Pen} pen @param {Race} race @param {number} budget */
export function drawStandings(pen, { lanes, steps }, budget) {
  const { em } = pen;
  const narrow = pen.width < 40 * em;
  const left = narrow ? 1 : Math.max(...lanes.map(({ name }) => pen.widthOf(name))) + em;
  const box = { left, top: 0, right: pen.width - 2, bottom: pen.height - AXIS_EMS * em };
  const [least, most] = [steps[1] ?? steps[0], steps[steps.length - 1]].map(
    (cue) => cue.budget || 1,
  );
  /** @type {Span} */
  const range = [Math.log10(least), Math.log10(most * 1.05)];
  const along = linear(range, box.left, box.right);
  const x = (/** @type {number} */ pulls) => along(Math.log10(Math.max(pulls, least)));
  const pitch = box.bottom / lanes.length;
  pen.axis(box, x, logTicks(range, pen.width / (6 * em)), "pulls spent (log scale)");

  lanes.forEach(({ name, film, amiss, stops, hindsight }, row) => {
    const floor = (row + 1) * pitch - 3;
    const end = film.steps[film.steps.length - 1].budget;
    const reached = Math.min(budget, stops ? end : Infinity);
    /** @type {Point[]} */
    const outline = [[box.left, floor]];
    film.steps.forEach((step, index) => {
      if (step.budget > reached) return;
      const [wrong, unplaced] = amiss[index];
      const share = Math.sqrt((wrong + unplaced) / film.truth.length); // so that a few still show
      const y = floor - (share && Math.max(3, share * (pitch - 7)));
      outline.push([x(step.budget), outline[outline.length - 1][1]], [x(step.budget), y]);
    });
    outline.push([x(reached), outline[outline.length - 1][1]], [x(reached), floor]);
    pen.area(outline, GREY, 0.4);
    pen.rule(box.left, floor, box.right, floor, { colour: GREY, alpha: 0.3 });
    pen.rule(box.left, floor, x(reached), floor, { width: 2.5 });
    pen.text(name, narrow ? 4 : 0, floor - (narrow ? pitch - em : 0.55 * em), { halo: narrow });

    /** @param {number} pulls @param {string} text @param {number[]} [dash] */
    const flag = (pulls, text, dash) => {
      pen.rule(x(pulls), floor, x(pulls), floor - 1.3 * em, { width: 2, dash });
      const fits = x(pulls) + pen.widthOf(text) + em < pen.width;
      const [away, y] = [x(pulls) + (fits ? 0.4 : -0.4) * em, floor - 0.75 * em];
      pen.text(text, away, y, { align: fits ? "left" : "right", halo: true, bold: !dash });
    };
    if (stops && budget >= end) flag(end, `stops at ${counted(end, "pull")}`);
    if (hindsight && budget >= hindsight.value) {
      flag(hindsight.value, `${hindsight.label}: ${counted(hindsight.value, "pull")}`, [3, 3]);
    }
  });
}

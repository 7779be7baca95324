import { counted } from "../dom.js";
import { linear } from "../draw/scales.js";
import { ACCENT, GREY } from "../draw/theme.js";

/** A bar for each method, as long as the pulls that it has spent.
 * @param {Pen} pen @param {Race} race @param {number} budget */
export function drawStandings(pen, { lanes, steps }, budget) {
  const { em } = pen;
  const left = Math.max(...lanes.map(({ name }) => pen.widthOf(name))) + 0.8 * em;
  const x = linear([0, steps[steps.length - 1].budget], left, pen.width - 2);
  const pitch = pen.height / lanes.length;

  lanes.forEach(({ name, film, stops, hindsight }, row) => {
    const [y, height] = [(row + 0.5) * pitch, 0.8 * pitch];
    const end = film.steps[film.steps.length - 1].budget;
    const colour = row ? GREY : ACCENT;
    pen.text(name, 0, y);
    pen.bar(left, y - height / 2, x(Math.min(budget, end)) - left, height, colour, 0.45);

    /** @param {number} pulls @param {string} text @param {number[]} [dash] */
    const drawFlag = (pulls, text, dash) => {
      pen.rule(x(pulls), y - height / 2, x(pulls), y + height / 2, { width: 2, dash });
      const fits = x(pulls) + pen.widthOf(text, { bold: true }) + em < pen.width;
      const away = x(pulls) + (fits ? 0.4 : -0.4) * em;
      pen.text(text, away, y, { align: fits ? "left" : "right", bold: !dash });
    };
    if (stops && budget >= end) drawFlag(end, counted(end, "pull"));
    if (hindsight && budget >= hindsight.value) drawFlag(hindsight.value, hindsight.label, [3, 3]);
  });
}

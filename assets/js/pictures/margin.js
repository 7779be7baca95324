import { brief } from "../dom.js";
import { drawXAxis } from "../draw/axes.js";
import { clamp, ease, linear, mix } from "../draw/scales.js";
import { GREY, RED } from "../draw/theme.js";

/** @typedef {{step: number, arm: number, group: number, margin: number, bin: number, level: number}} Entry
 * One arm's choice, and its place in the histogram. */

const BINS = 26;
/** @type {WeakMap<Film, {entries: Entry[], tallest: number}>} */
const histograms = new WeakMap();

/** ADC's choice between an arm's two nearest centres, above a histogram of the margins so far.
 * @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawMargins(pen, frame) {
  const { film, indexed, panel, viewing } = frame;
  const { em } = pen;
  const { box, x } = drawXAxis(pen, panel.x_range, panel.x_title, 6 * em);
  const { entries, tallest } = histogram(film, panel);
  const shown = entries.filter(({ step }) => step <= frame.index);
  if (!shown.length) return [];
  pen.rule(x(0), box.top, x(0), box.bottom, { width: 2 });
  pen.note("a tie", x(0) + 0.4 * em, box.top + 0.5 * em);
  drawChoice(pen, frame, shown[shown.length - 1].step);

  const width = (box.right - box.left) / BINS;
  const pitch = Math.min(width, (box.bottom - box.top - em) / tallest);
  return shown.map(({ step, arm, group, margin, bin, level }) => {
    const across = box.left + (bin + 0.5) * width;
    const landed = ease(frame.progressOf("decide", step));
    const y = mix(box.top, box.bottom - (level + 0.5) * pitch, landed);
    const [colour, alpha] = [indexed.colour(group), Math.min(1, 4 * landed)];
    if (pitch > 0.6 * width) pen.dot(across, y, 0.44 * pitch, colour, alpha);
    else
      pen.bar(across - 0.44 * width, y - pitch / 2, 0.88 * width, 0.9 * pitch + 0.2, colour, alpha);
    if (viewing.revealed && film.steps[step].mistake) {
      pen.ring(across, y, 0.7 * width, { colour: RED, width: 1.6 });
    }
    if (arm === viewing.followed) pen.ring(across, y, 0.8 * width, { width: 2 });
    return { x: across, y, arm, text: `arm ${arm}: closer by ${brief(margin)}` };
  });
}

/** Two bars, as long as the distances, and the margin between their ends.
 * @param {Pen} pen @param {Frame} frame @param {number} index */
function drawChoice(pen, frame, index) {
  const { choice, two_means: twoMeans, focus: [arm] = [] } = frame.film.steps[index];
  if (!choice) return;
  const { em } = pen;
  const x = linear(frame.panel.y_range, 3.2 * em, pen.width - 3 * em);
  const grown = frame.animated(index) ? ease(frame.progressOf("compare", index)) : 1;
  const ends = choice.distances.map((distance) => x(grown * distance));
  const how = twoMeans ? "as an inner product" : "minus what noise adds";
  pen.note(`squared distance from arm ${arm}, ${how}`, 0, 0.6 * em);
  choice.groups.forEach((group, row) => {
    const y = (2 + 1.5 * row) * em;
    pen.text(`to ${frame.indexed.letter(group)}`, 0, y, { bold: !row });
    pen.bar(x(0), y - 0.5 * em, ends[row] - x(0), em, frame.indexed.colour(group), row ? 0.5 : 1);
    pen.faded(grown, () => {
      pen.note(brief(choice.distances[row]), Math.max(ends[row], x(0)) + 0.4 * em, y);
    });
  });
  pen.rule(x(0), 1.3 * em, x(0), 4.2 * em, { colour: GREY });
  pen.faded(grown, () => {
    const [near, far, y] = [ends[0], ends[1], 4.6 * em];
    pen.rule(near, y, far, y, { width: 1.5 });
    for (const end of ends) pen.rule(end, y - 0.3 * em, end, y + 0.1 * em, { width: 1.5 });
    pen.note("closer by", (near + far) / 2, y + 0.7 * em, { align: "center" });
  });
}

/** Each choice's place in the histogram. @param {Film} film @param {Panel} panel */
function histogram(film, panel) {
  const known = histograms.get(film);
  if (known) return known;
  const levels = Array(BINS).fill(0);
  const bins = linear(panel.x_range, 0, BINS);
  const entries = film.steps.flatMap(({ choice, focus: [arm] = [] }, step) => {
    if (!choice) return [];
    const margin = choice.distances[1] - choice.distances[0];
    const bin = clamp(Math.floor(bins(margin)), 0, BINS - 1);
    return [{ step, arm, group: choice.groups[0], margin, bin, level: levels[bin]++ }];
  });
  const built = { entries, tallest: Math.max(1, ...levels) };
  histograms.set(film, built);
  return built;
}

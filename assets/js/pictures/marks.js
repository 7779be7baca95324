import { brief } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { clamp, ease, mix, pop } from "../draw/scales.js";
import { GREY, RED } from "../draw/theme.js";

/** @typedef {{x: number, y: number, text: string, step: number}} Mark */

/** The looks that are drawn only when the true groups are revealed. @type {Look[]} */
export const TRUTH_LOOKS = ["mistake", "miss"];

/** The marks of a panel up to a step, by series. @param {Film} film @param {number} panel @param {number} index */
export function marksAt(film, panel, index) {
  /** @type {Mark[][]} */
  const series = film.panels[panel].series.map(() => []);
  const closed = new Set();
  for (let step = index; step >= 0 && closed.size < series.length; step--) {
    if (film.steps[step].panel !== panel) continue;
    for (const { series: at, x, y, text = [], replace } of film.steps[step].marks ?? []) {
      if (closed.has(at)) continue;
      for (let i = x.length; i--; ) series[at].push({ x: x[i], y: y[i], text: text[i], step });
      if (replace) closed.add(at);
    }
  }
  return series;
}

/** A panel of plain marks on two axes. @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawMarks(pen, frame) {
  const { film, panel, index, viewing } = frame;
  const series = marksAt(film, frame.step.panel, index);
  if (panel.while_empty && !series.some((marks) => marks.length)) return [];
  const axes = drawAxes(pen, panel);
  // A mark beyond the axes stays in view, at the edge.
  const x = (/** @type {number} */ value) => clamp(axes.x(value), axes.box.left, axes.box.right);
  const y = (/** @type {number} */ value) => clamp(axes.y(value), axes.box.top, axes.box.bottom);
  const crowd = panel.log_x ? 30 : panel.x_range[1] - panel.x_range[0];
  const radius = clamp((0.3 * pen.width) / Math.sqrt(15 * crowd), 1.3, 0.3 * pen.em);
  // An arm's mark moves from where its last one was, whichever series that was in.
  const earlier = panel.by_arm ? marksAt(film, frame.step.panel, index - 1).slice(1) : [];
  const was = new Map(earlier.flat().map((mark) => [mark.x, mark.y]));

  return series.flatMap((marks, at) => {
    const { look, name } = panel.series[at];
    if (TRUTH_LOOKS.includes(look) && !viewing.revealed) return [];
    const joined = look === "limit" || look === "path";
    const spots = marks.map((mark) => {
      const moved = mark.step === index && !joined ? ease(frame.progress()) : 1;
      const from = was.get(mark.x);
      const arm = panel.by_arm && !joined && mark.x in film.truth ? mark.x : undefined;
      const text = `${mark.text ?? `${panel.x_title} ${brief(mark.x)}`} · ${name}: ${brief(mark.y)}`;
      const size = from === undefined ? pop(moved) : 1;
      return { x: x(mark.x), y: y(mix(from ?? mark.y, mark.y, moved)), arm, text, size };
    });
    if (joined) {
      const stroke = look === "limit" ? { width: 1.5, dash: [6, 4] } : { width: 2.2 };
      pen.line(
        spots.map((spot) => [spot.x, spot.y]),
        stroke,
      );
    }
    for (const { x: across, y: down, arm, size } of look === "limit" ? [] : spots) {
      const armColour =
        arm === undefined ? undefined : frame.colourOf(arm, frame.indexed.states(arm, index)[1]);
      drawMark(pen, look, across, down, size * radius, armColour);
      if (arm === viewing.followed) pen.ring(across, down, radius + 5, { width: 2 });
    }
    return spots;
  });
}

/** @param {Pen} pen @param {Look} look @param {number} x @param {number} y @param {number} radius @param {string} [armColour] */
function drawMark(pen, look, x, y, radius, armColour) {
  const colour = armColour ?? pen.theme.ink;
  if (look === "ring")
    pen.ring(x, y, radius, { colour: armColour ?? GREY, width: 0.3 * radius + 0.4 });
  else if (look === "reject") pen.cross(x, y, radius, { colour: GREY });
  else if (look === "accept")
    pen.star(x, y, (armColour ? 1.5 : 2.2) * radius, armColour ?? pen.theme.paper);
  else if (look === "ticks") pen.rule(x - 1.3 * radius, y, x + 1.3 * radius, y, { width: 1.5 });
  else if (TRUTH_LOOKS.includes(look)) pen.ring(x, y, radius + 4, { colour: RED, width: 1.6 });
  else pen.dot(x, y, look === "path" ? 0.6 * radius : radius, colour);
}

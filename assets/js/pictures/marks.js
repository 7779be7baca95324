import { brief } from "../dom.js";
import { AXIS_EMS } from "../draw/pen.js";
import { clamp, ease, linear, logTicks, mix, pop, ticks } from "../draw/scales.js";
import { ALARM, GREY } from "../draw/theme.js";

/** @typedef {{x: number, y: number, text: string, step: number}} Mark */

/** Looks that tell of the truth. @type {Look[]} */
export const SECRET = ["mistake", "miss"];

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
  const [x, y] = drawAxes(pen, panel);
  const crowd = panel.log_x ? 30 : panel.x_range[1] - panel.x_range[0];
  const radius = clamp((0.3 * pen.width) / Math.sqrt(15 * crowd), 1.3, 0.3 * pen.em);
  // An arm's mark moves from where its last one was, whichever series that was in.
  const earlier = panel.by_arm
    ? marksAt(film, frame.step.panel, index - 1)
        .slice(1)
        .flat()
    : [];
  const was = new Map(earlier.map((mark) => [mark.x, mark.y]));

  return series.flatMap((marks, at) => {
    const { look, name } = panel.series[at];
    if (SECRET.includes(look) && !viewing.revealed) return [];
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
      const hue = arm === undefined ? undefined : frame.hue(arm, frame.reel.poses(arm, index)[1]);
      drawMark(pen, look, across, down, size * radius, hue);
      if (arm === viewing.followed) pen.ring(across, down, radius + 5, { width: 2 });
    }
    return spots;
  });
}

/** @param {Pen} pen @param {Look} look @param {number} x @param {number} y @param {number} radius @param {string} [hue] */
export function drawMark(pen, look, x, y, radius, hue) {
  const colour = hue ?? pen.theme.ink;
  if (look === "ring") pen.ring(x, y, radius, { colour: hue ?? GREY, width: 0.3 * radius + 0.4 });
  else if (look === "reject") pen.cross(x, y, radius, { colour: GREY });
  else if (look === "accept") pen.star(x, y, 2.2 * radius, pen.theme.paper);
  else if (look === "ticks") pen.rule(x - 1.3 * radius, y, x + 1.3 * radius, y, { width: 1.5 });
  else if (SECRET.includes(look)) pen.ring(x, y, radius + 4, { colour: ALARM, width: 1.6 });
  else pen.dot(x, y, look === "path" ? 0.6 * radius : radius, colour);
}

/** Returns the two scales. A stray mark stays in view, at the edge. @param {Pen} pen @param {Panel} panel @returns {Scale[]} */
function drawAxes(pen, { x_range, y_range, log_x, log_y, x_title, y_title }) {
  const { em } = pen;
  const box = {
    left: 2.7 * em,
    top: 1.6 * em,
    right: pen.width - 2,
    bottom: pen.height - AXIS_EMS * em,
  };
  /** @param {Span} range @param {boolean} log @param {number} from @param {number} to @returns {Scale} */
  const scale = (range, log, from, to) => (value) =>
    linear(range, from, to)(clamp(log ? Math.log10(value) : value, ...range));
  const [x, y] = [
    scale(x_range, log_x, box.left, box.right),
    scale(y_range, log_y, box.bottom, box.top),
  ];
  for (const value of (log_y ? logTicks : ticks)(y_range, (box.bottom - box.top) / (2.4 * em))) {
    pen.rule(box.left, y(value), box.right, y(value), { colour: GREY, alpha: 0.2 });
    pen.note(brief(value), box.left - 0.4 * em, y(value), { align: "right" });
  }
  pen.note(y_title, 0, 0.6 * em);
  const values = (log_x ? logTicks : ticks)(x_range, pen.width / (4.5 * em));
  pen.axis(box, x, log_x ? values : values.filter(Number.isInteger), x_title);
  return [x, y];
}

import { brief } from "../dom.js";
import { linear, logTicks, ticks } from "./scales.js";
import { GREY } from "./theme.js";

/** @typedef {Pick<Panel, `${"x" | "y"}_${"range" | "title"}` | "log_x" | "log_y"> & {margin?: number}} Axes
 * The range of a log axis is in powers of ten. `margin` is kept free on the right, in pixels. */

/** The room under a plot for the numbers and the title of its x axis, in ems. */
const AXIS_EMS = 2.6;

/** An x axis alone. Returns the box above it, and its scale.
 * @param {Pen} pen @param {Span} range @param {string} title @param {number} top */
export function drawXAxis(pen, range, title, top) {
  const box = { left: 1, top, right: pen.width - 1, bottom: pen.height - AXIS_EMS * pen.em };
  const x = linear(range, box.left, box.right);
  drawBottom(pen, box, x, ticks(range, pen.width / (4 * pen.em)), title);
  return { box, x };
}

/** Two axes. Returns the box between them, and their scales. @param {Pen} pen @param {Axes} axes */
export function drawAxes(pen, { x_range, y_range, log_x, log_y, x_title, y_title, margin = 2 }) {
  const { em, width, height } = pen;
  const box = {
    left: 2.9 * em,
    top: 1.7 * em,
    right: width - margin,
    bottom: height - AXIS_EMS * em,
  };
  const x = scale(x_range, log_x, box.left, box.right);
  const y = scale(y_range, log_y, box.bottom, box.top);
  for (const value of (log_y ? logTicks : ticks)(y_range, (box.bottom - box.top) / (2.4 * em))) {
    pen.rule(box.left, y(value), box.right, y(value), { colour: GREY, alpha: 0.2 });
    pen.note(brief(value), box.left - 0.4 * em, y(value), { align: "right" });
  }
  pen.note(y_title, 0, 0.6 * em);
  const values = (log_x ? logTicks : ticks)(x_range, width / (4.5 * em));
  drawBottom(pen, box, x, log_x ? values : values.filter(Number.isInteger), x_title);
  return { box, x, y };
}

/** @param {Span} range @param {boolean} log @param {number} from @param {number} to @returns {Scale} */
function scale(range, log, from, to) {
  const along = linear(range, from, to);
  return log ? (value) => along(Math.log10(value)) : along;
}

/** @param {Pen} pen @param {Box} box @param {Scale} x @param {number[]} values @param {string} title */
function drawBottom(pen, { left, right, bottom }, x, values, title) {
  pen.rule(left, bottom, right, bottom, { colour: GREY });
  for (const value of values) {
    pen.rule(x(value), bottom, x(value), bottom + 3, { colour: GREY });
    pen.note(brief(value), x(value), bottom + 0.85 * pen.em, { align: "center" });
  }
  pen.note(title, (left + right) / 2, bottom + 1.9 * pen.em, { align: "center" });
}

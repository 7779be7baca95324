import { brief } from "../dom.js";
import { AXIS_EMS } from "../draw/pen.js";
import { linear, logTicks } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

/** Two log axes, whose ranges are in powers of ten. `margin` is kept free on the right.
 * @param {Pen} pen @param {Span} xs @param {Span} ys @param {string} xTitle @param {string} yTitle */
export function drawLogAxes(pen, xs, ys, xTitle, yTitle, margin = 2) {
  const { em } = pen;
  const box = {
    left: 2.9 * em,
    top: 1.7 * em,
    right: pen.width - margin,
    bottom: pen.height - AXIS_EMS * em,
  };
  const [across, up] = [linear(xs, box.left, box.right), linear(ys, box.bottom, box.top)];
  const x = (/** @type {number} */ value) => across(Math.log10(value));
  const y = (/** @type {number} */ value) => up(Math.log10(value));
  for (const value of logTicks(ys, (box.bottom - box.top) / (3 * em))) {
    pen.rule(box.left, y(value), box.right, y(value), { colour: GREY, alpha: 0.2 });
    pen.note(brief(value), box.left - 0.4 * em, y(value), { align: "right" });
  }
  pen.note(yTitle, 0, 0.6 * em);
  pen.axis(box, x, logTicks(xs, pen.width / (5.5 * em)), xTitle);
  return { box, x, y };
}

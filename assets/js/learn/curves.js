// Curves of pulls against N or d. A line that can be dragged gives the ratio of the last two.

import { grouped, part } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { clamp, linear } from "../draw/scales.js";
import { ACCENT } from "../draw/theme.js";
import { draggable, drawGrip } from "./drag.js";
import { Labels } from "./labels.js";
import { reserveRoom } from "./reserve.js";
import { sliderPicture } from "./slider.js";

const AXES = { y_title: "pulls (log scale)", log_x: true, log_y: true };
/** The height that the axes' own words take, and that is kept free under the curves for the grip. */
const [AXES_EMS, GRIP_EMS] = [4.3, 2];

/**
 * @template Row
 * @typedef {object} Words
 * @property {string} axis What the x axis counts.
 * @property {(x: string) => string} grip The label of the line that can be dragged.
 * @property {(ratio: number) => string[]} finding The ratio of the last two curves, in short lines.
 * @property {(row: Row, x: string, pulls: string[]) => string} reading The sentence above the chart.
 */

/**
 * @template {Curves & {stop: number}} Row
 * @param {HTMLElement} section
 * @param {Row[]} rows
 * @param {Words<Row>} words
 * @param {AbortSignal} signal
 */
export function curves(section, rows, words, signal) {
  const canvas = /** @type {HTMLElement} */ (section.querySelector("canvas"));
  const { xs } = rows[0];
  /** @type {Span} */
  let ends = [0, 1];
  let at = xs.length - 2;
  const compared = (/** @type {Row} */ row, index = at) =>
    row.curves.slice(-2).map(({ pulls }) => pulls[index]);

  /** @param {Pen} pen @param {Row} row */
  function draw(pen, row) {
    const { em } = pen;
    const powers = row.curves.flatMap(({ pulls }) => pulls.map(Math.log10));
    const narrow = pen.width < 40 * em;
    const margin = narrow
      ? 1.5 * em
      : Math.max(...row.curves.map(({ name }) => pen.widthOf(name, { bold: true })), 4.5 * em) + em;
    const [least, most] = [Math.min(...powers), Math.max(...powers) + 0.25];
    const roomForGrip = ((most - least) * GRIP_EMS) / (pen.height / em - AXES_EMS - GRIP_EMS);
    const { box, x, y } = drawAxes(pen, {
      ...AXES,
      x_title: `${words.axis} (log scale)`,
      x_range: [Math.log10(xs[0]), Math.log10(xs[xs.length - 1])],
      y_range: [least - roomForGrip, most],
      margin,
    });
    ends = [box.left, box.right];
    const labels = new Labels(pen, box);
    let labelled = -Infinity;
    for (const [index, { name, kind, pulls }] of row.curves.entries()) {
      const colour = name.startsWith("ACB") ? ACCENT : pen.theme.ink;
      const points = xs.map((value, i) => /** @type {Point} */ ([x(value), y(pulls[i])]));
      const dash = kind === "proved" ? [7, 4] : undefined;
      pen.line(points, { colour, width: (name === "ACB" ? 0.22 : 0.14) * em, dash });
      labels.avoidLine(points);
      if (kind !== "proved") for (const point of points) pen.dot(...point, 0.23 * em, colour);
      if (narrow) {
        // A legend, in the order of the curves from top to bottom.
        const type = { size: 0.9, bold: true, halo: true, colour };
        const [text, left, middle] = [
          `${name} (${kind})`,
          box.left + 4,
          box.top + (0.3 + 1.15 * index) * em,
        ];
        pen.text(text, left, middle, type);
        const right = left + pen.widthOf(text, type);
        labels.avoidBox({ left, top: middle - 0.6 * em, right, bottom: middle + 0.6 * em });
        continue;
      }
      labelled = Math.max(points[xs.length - 1][1] - 0.4 * em, labelled + 2.3 * em);
      pen.text(name, box.right + 0.6 * em, labelled, { bold: true, colour });
      pen.note(kind, box.right + 0.6 * em, labelled + 1.05 * em);
    }
    const [across, [high, low]] = [x(xs[at]), compared(row).map(y)];
    pen.rule(across, box.top, across, box.bottom, { alpha: 0.25 });
    pen.rule(across, high, across, low, { width: 0.2 * em });
    const lines = words.finding(compared(row)[0] / compared(row)[1]);
    labels.avoidBox(drawGrip(pen, words.grip(grouped(xs[at])), across, box.bottom - 0.9 * em));
    labels.avoidBox({
      left: across - 2,
      top: Math.min(high, low),
      right: across + 2,
      bottom: Math.max(high, low),
    });
    labels.write(lines, [across, (high + low) / 2], { gap: 0.5, size: narrow ? 1 : 1.25 });
  }

  const read = (/** @type {Row} */ row, index = at) =>
    words.reading(row, grouped(xs[index]), compared(row, index).map(grouped));
  const sentences = rows.flatMap((row) => xs.map((_, index) => read(row, index)));
  reserveRoom(part(section, "reading"), sentences);
  const picture = sliderPicture(
    section,
    rows,
    { start: rows.length >> 1, reading: read, draw },
    signal,
  );

  /** @param {number} index */
  function moveTo(index) {
    at = clamp(Math.round(index), 0, xs.length - 1);
    canvas.ariaValueNow = canvas.ariaValueText = String(xs[at]);
    picture.refresh();
  }

  draggable(
    canvas,
    (x) => moveTo(linear(ends, 0, xs.length - 1)(x)),
    (right, up) => moveTo(at + right + up),
  );
  [canvas.ariaValueMin, canvas.ariaValueMax] = [xs[0], xs[xs.length - 1]].map(String);
  moveTo(at);
  return picture.renderer;
}

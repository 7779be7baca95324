// Curves of pulls against N or d. A line that can be dragged gives the ratio of the last two.

import { grouped } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { clamp, linear } from "../draw/scales.js";
import { ACCENT } from "../draw/theme.js";
import { draggable, drawGrip } from "./drag.js";
import { sliderPicture } from "./slider.js";

const AXES = { y_title: "pulls (log scale)", log_x: true, log_y: true };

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
  const compared = (/** @type {Row} */ row) => row.curves.slice(-2).map(({ pulls }) => pulls[at]);

  /** @param {Pen} pen @param {Row} row */
  function draw(pen, row) {
    const { em } = pen;
    const powers = row.curves.flatMap(({ pulls }) => pulls.map(Math.log10));
    const narrow = pen.width < 40 * em;
    const margin = narrow
      ? 1.5 * em
      : Math.max(...row.curves.map(({ name }) => pen.widthOf(name, { bold: true })), 4.5 * em) + em;
    const { box, x, y } = drawAxes(pen, {
      ...AXES,
      x_title: `${words.axis} (log scale)`,
      x_range: [Math.log10(xs[0]), Math.log10(xs[xs.length - 1])],
      y_range: [Math.min(...powers) - 0.4, Math.max(...powers) + 0.25],
      margin,
    });
    ends = [box.left, box.right];
    let labelled = -Infinity;
    for (const [index, { name, kind, pulls }] of row.curves.entries()) {
      const colour = name.startsWith("ACB") ? ACCENT : pen.theme.ink;
      const points = xs.map((value, i) => /** @type {Point} */ ([x(value), y(pulls[i])]));
      const dash = kind === "proved" ? [7, 4] : undefined;
      pen.line(points, { colour, width: name === "ACB" ? 3.2 : 2, dash });
      if (kind !== "proved") for (const point of points) pen.dot(...point, 3.2, colour);
      if (narrow) {
        // A legend, in the order of the curves from top to bottom.
        const type = { size: 0.9, bold: true, halo: true, colour };
        pen.text(`${name} (${kind})`, box.left + 4, box.top + (0.3 + 1.15 * index) * em, type);
        continue;
      }
      labelled = Math.max(points[xs.length - 1][1] - 0.4 * em, labelled + 2.3 * em);
      pen.text(name, box.right + 0.6 * em, labelled, { bold: true, colour });
      pen.note(kind, box.right + 0.6 * em, labelled + 1.05 * em);
    }
    const [across, [high, low]] = [x(xs[at]), compared(row).map(y)];
    pen.rule(across, box.top, across, box.bottom, { alpha: 0.25 });
    pen.rule(across, high, across, low, { width: 3 });
    const lines = words.finding(compared(row)[0] / compared(row)[1]);
    drawFinding(pen, lines, { across, high, low, right: box.right }, narrow ? 1 : 1.25);
    drawGrip(pen, words.grip(grouped(xs[at])), across, box.bottom - 0.9 * em);
  }

  const read = (/** @type {Row} */ row) =>
    words.reading(row, grouped(xs[at]), compared(row).map(grouped));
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
  moveTo(at);
  return picture.renderer;
}

/**
 * Write lines beside the upright rule, clear of the curves, which rise to the right.
 * @param {Pen} pen @param {string[]} lines
 * @param {Record<"across" | "high" | "low" | "right", number>} place @param {number} size
 */
function drawFinding(pen, lines, { across, high, low, right }, size) {
  const [type, lineHeight] = [{ size, bold: true, halo: true }, 1.15 * size * pen.em];
  const width = Math.max(...lines.map((line) => pen.widthOf(line, type))) + pen.em;
  const height = lines.length * lineHeight;
  const onRight = across + width < right;
  let top = onRight ? high + 0.3 * pen.em : low - height;
  if (low - high < height + pen.em) top = Math.min(high, low) - height - 4.5 * pen.em;
  lines.forEach((line, index) => {
    const [x, y] = [across + (onRight ? 0.5 : -0.5) * pen.em, top + (index + 0.5) * lineHeight];
    pen.text(line, x, y, { ...type, align: onRight ? "left" : "right" });
  });
}

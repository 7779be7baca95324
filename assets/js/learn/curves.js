// Curves of pulls against the dimension. A line that can be dragged gives the ratio of the last two.

import { grouped, twoDigits } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { clamp, linear } from "../draw/scales.js";
import { ACCENT } from "../draw/theme.js";
import { draggable, drawGrip } from "./drag.js";
import { sliderPicture } from "./slider.js";

const AXES = {
  x_title: "pixels d (log scale)",
  y_title: "pulls (log scale)",
  log_x: true,
  log_y: true,
};

/**
 * @template {Curves & {stop: number}} Row
 * @param {HTMLElement} section
 * @param {Row[]} rows
 * @param {(row: Row, dim: string, pulls: string[], ratio: string) => string} reading The sentence that compares the last two curves.
 * @param {AbortSignal} signal
 */
export function curves(section, rows, reading, signal) {
  const canvas = /** @type {HTMLElement} */ (section.querySelector("canvas"));
  const { dims } = rows[0];
  /** @type {Span} */
  let ends = [0, 1];
  let at = dims.length - 2;
  const compared = (/** @type {Row} */ row) => row.curves.slice(-2).map(({ pulls }) => pulls[at]);
  const ratio = (/** @type {Row} */ row) => twoDigits(compared(row)[0] / compared(row)[1]);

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
      x_range: [0, Math.log10(dims[dims.length - 1])],
      y_range: [Math.min(...powers) - 0.4, Math.max(...powers) + 0.25],
      margin,
    });
    ends = [box.left, box.right];
    let labelled = -Infinity;
    for (const { name, kind, pulls } of row.curves) {
      const colour = name.startsWith("ACB") ? ACCENT : pen.theme.ink;
      const points = dims.map((dim, i) => /** @type {Point} */ ([x(dim), y(pulls[i])]));
      const dash = kind === "proved" ? [7, 4] : undefined;
      pen.line(points, { colour, width: name === "ACB" ? 3.2 : 2, dash });
      if (kind !== "proved") for (const point of points) pen.dot(...point, 3.2, colour);
      if (narrow) {
        const height = points[0][1] + (name === "ACB" ? 1.1 : -0.9) * em;
        pen.text(`${name} (${kind})`, box.left + 4, height, { size: 0.9, bold: true, halo: true });
        continue;
      }
      labelled = Math.max(points[dims.length - 1][1] - 0.4 * em, labelled + 2.3 * em);
      pen.text(name, box.right + 0.6 * em, labelled, { bold: true, colour });
      pen.note(kind, box.right + 0.6 * em, labelled + 1.05 * em);
    }
    const [across, [high, low]] = [x(dims[at]), compared(row).map(y)];
    pen.rule(across, box.top, across, box.bottom, { alpha: 0.25 });
    pen.rule(across, high, across, low, { width: 3 });
    const [away, align] = /** @type {[number, CanvasTextAlign]} */ (
      at > dims.length / 2 ? [-0.5, "right"] : [0.5, "left"]
    );
    const type = { size: 1.25, bold: true, halo: true, align };
    pen.text(`${ratio(row)} times`, across + away * em, (high + low) / 2, type);
    drawGrip(pen, `d = ${grouped(dims[at])}`, across, box.bottom - 0.9 * em);
  }

  const read = (/** @type {Row} */ row) =>
    reading(row, grouped(dims[at]), compared(row).map(grouped), ratio(row));
  const picture = sliderPicture(
    section,
    rows,
    { start: rows.length >> 1, reading: read, draw },
    signal,
  );

  /** @param {number} index */
  function moveTo(index) {
    at = clamp(Math.round(index), 0, dims.length - 1);
    canvas.ariaValueNow = canvas.ariaValueText = String(dims[at]);
    picture.refresh();
  }

  draggable(
    canvas,
    (x) => moveTo(linear(ends, 0, dims.length - 1)(x)),
    (right, up) => moveTo(at + right + up),
  );
  moveTo(at);
  return picture.renderer;
}

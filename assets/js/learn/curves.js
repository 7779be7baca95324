// Curves of pulls against N, d or K. A line that can be dragged gives the ratio of two of them.

import { grouped, part } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { clamp, linear } from "../draw/scales.js";
import { draggable, drawGrip } from "./drag.js";
import { Labels, spreadOut } from "./labels.js";
import { reserveRoom } from "./reserve.js";
import { sliderPicture } from "./slider.js";
import { colourOf, widthOf } from "./strokes.js";

const AXES = { log_x: true, log_y: true };
/** The height that the axes' own words take, and that is kept free under the curves for the grip. */
const [AXES_EMS, GRIP_EMS] = [4.3, 2];
/** The height of a line of the legend, which a narrow chart has in place of labels. */
const LEGEND_EMS = 1.15;
const BAND = "#e69f00";

/**
 * @template Row
 * @typedef {object} Chart
 * @property {string} axis What the x axis counts.
 * @property {string} [upright] What the y axis counts, if it is not pulls.
 * @property {number} [start] The place of the line at first.
 * @property {string[]} [bands] These curves are shaded down to the second of `compared`.
 * @property {[string, string]} compared The names of the two curves whose ratio is given.
 * @property {(x: string) => string} grip The label of the line that can be dragged.
 * @property {(ratio: number, at: number) => string[]} finding That ratio, in short lines.
 * @property {(row: Row, at: number, pulls: string[]) => string} reading The sentence above the chart,
 *   from the pulls of every curve.
 * @property {(at: number) => void} [also] Shows whatever else follows the line.
 */

/**
 * @template {Curves & {stop: number}} Row
 * @param {HTMLElement} section
 * @param {Row[]} rows
 * @param {Chart<Row>} chart
 * @param {AbortSignal} signal
 */
export function curves(section, rows, chart, signal) {
  const canvas = /** @type {HTMLElement} */ (section.querySelector("canvas"));
  const { xs } = rows[0];
  /** @type {Span} */
  let ends = [0, 1];
  let at = chart.start ?? xs.length - 2;
  const named = (/** @type {Row} */ row, /** @type {string} */ name) =>
    row.curves.find((curve) => curve.name === name)?.pulls ?? [];

  /** @param {Pen} pen @param {Row} given */
  function draw(pen, given) {
    const { em } = pen;
    const row = divided(given);
    const powers = row.curves.flatMap(({ pulls }) => pulls.map(Math.log10));
    const narrow = pen.width < 40 * em;
    const margin = narrow
      ? 1.5 * em
      : Math.max(
          ...row.curves.flatMap(({ name, kind }) => [
            pen.widthOf(name, { bold: true }),
            pen.widthOf(kind),
          ]),
        ) + em;
    const [least, most] = [Math.min(...powers), Math.max(...powers) + 0.1];
    const legendEms = narrow ? LEGEND_EMS * (row.curves.length - 1) : 0;
    const perEm = (most - least) / (pen.height / em - AXES_EMS - GRIP_EMS - legendEms);
    const { box, x, y } = drawAxes(pen, {
      ...AXES,
      y_title: `${chart.upright ?? "pulls"} (log scale)`,
      x_title: `${chart.axis} (log scale)`,
      x_range: [Math.log10(xs[0]), Math.log10(xs[xs.length - 1])],
      y_range: [least - GRIP_EMS * perEm, most + legendEms * perEm],
      margin,
    });
    ends = [box.left, box.right];
    const labels = new Labels(pen, box);
    const heights = spreadOut(
      row.curves.map(({ pulls }) => y(pulls[xs.length - 1]) - 0.4 * em),
      2.2 * em,
      pen.height - 2 * em,
    );
    const pointsOf = (/** @type {number[]} */ pulls) =>
      xs.map((value, i) => /** @type {Point} */ ([x(value), y(pulls[i])]));
    const [upper, lower] = chart.compared.map((name) => named(row, name));
    for (const name of chart.bands ?? []) {
      const shade = (/** @type {number} */ end, /** @type {number} */ alpha) => {
        const [top, bottom] = [named(row, name), lower].map((pulls) =>
          pointsOf(pulls).slice(0, end),
        );
        pen.area([...top, ...bottom.reverse()], BAND, alpha);
      };
      shade(xs.length, 0.08);
      shade(at + 1, 0.28);
    }
    for (const [index, { name, kind, pulls, n_measured = xs.length }] of row.curves.entries()) {
      const colour = colourOf(pen, row.curves[index]);
      const points = pointsOf(pulls);
      const dash = kind.startsWith("proved") ? [7, 4] : undefined;
      const [measured, width] = [points.slice(0, n_measured), widthOf(row.curves[index]) * em];
      pen.line(measured, { colour, width, dash });
      pen.line(points.slice(n_measured - 1), { colour, width, dash: [2, 4] });
      labels.avoidLine(points);
      if (!dash) for (const point of measured) pen.dot(...point, 0.23 * em, colour);
      if (narrow) {
        // A legend, in the order of the curves from top to bottom.
        const type = { size: 0.9, bold: true, halo: true, colour };
        const [text, left, middle] = [
          `${name} (${kind})`,
          box.left + 4,
          box.top + (0.3 + LEGEND_EMS * index) * em,
        ];
        pen.text(text, left, middle, type);
        const right = left + pen.widthOf(text, type);
        labels.avoidBox({ left, top: middle - 0.6 * em, right, bottom: middle + 0.6 * em });
        continue;
      }
      const labelled = heights[index];
      pen.text(name, box.right + 0.6 * em, labelled, { bold: true, colour });
      pen.note(kind, box.right + 0.6 * em, labelled + 1.05 * em);
    }
    const [across, high, low] = [x(xs[at]), y(upper[at]), y(lower[at])];
    pen.rule(across, box.top, across, box.bottom, { alpha: 0.25 });
    pen.rule(across, high, across, low, { width: 0.2 * em });
    const lines = chart.finding(upper[at] / lower[at], at);
    labels.avoidBox(
      drawGrip(
        pen,
        chart.grip(grouped(xs[at])),
        across,
        box.bottom - 0.9 * em,
        box.right + 0.4 * em,
      ),
    );
    labels.avoidBox({
      left: across - 2,
      top: Math.min(high, low),
      right: across + 2,
      bottom: Math.max(high, low),
    });
    labels.write(lines, [across, (high + low) / 2], { gap: 0.5, size: narrow ? 1 : 1.25 });
  }

  const read = (/** @type {Row} */ row, index = at) =>
    chart.reading(
      row,
      index,
      row.curves.map(({ pulls }) => grouped(pulls[index])),
    );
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
    chart.also?.(at);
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

/** The curves as they are drawn. @template {Curves} Row @param {Row} row @returns {Row} */
function divided(row) {
  const over = (/** @type {number[]} */ pulls) =>
    pulls.map((each, i) => each / (row.divisors?.[i] ?? 1));
  return { ...row, curves: row.curves.map((curve) => ({ ...curve, pulls: over(curve.pulls) })) };
}

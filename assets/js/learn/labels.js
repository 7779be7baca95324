// Labels that stay inside a chart, and keep clear of its lines and of each other.

import { clamp, mix } from "../draw/scales.js";

/** In ems: the step between the places that are tried, and the room around a label. */
const [STEP, PADDING] = [0.25, 0.15];
/** A label moves this many ems to get clear of a line. It moves any distance to get clear of a box. */
const LINE_COST = 7;

const overlap = (/** @type {Box} */ a, /** @type {Box} */ b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

export class Labels {
  /** @type {Box[]} */
  #boxes = [];
  /** @type {Box[]} Points along the lines. */
  #dots = [];

  /** @param {Pen} pen @param {Box} area */
  constructor(pen, area) {
    this.pen = pen;
    this.area = area;
  }

  /** @param {Box} box */
  avoidBox(box) {
    this.#boxes.push(box);
  }

  /** @param {Point} point @param {number} radius */
  avoidMark([x, y], radius) {
    this.avoidBox({ left: x - radius, top: y - radius, right: x + radius, bottom: y + radius });
  }

  /** @param {Point[]} points */
  avoidLine(points) {
    points.slice(1).forEach(([toX, toY], index) => {
      const [fromX, fromY] = points[index];
      const steps = Math.ceil((2 * Math.hypot(toX - fromX, toY - fromY)) / this.pen.em);
      for (let step = 0; step <= steps; step++) {
        const [x, y] = [mix(fromX, toX, step / steps), mix(fromY, toY, step / steps)];
        this.#dots.push({ left: x, top: y, right: x, bottom: y });
      }
    });
  }

  /** Write lines of bold text in the nearest free place to the left or the right of a point.
   * @param {string[]} lines @param {Point} point @param {{gap: number, size?: number, colour?: string}} look `gap` is in ems. */
  write(lines, [x, y], { gap, size = 1, colour }) {
    const { pen, area } = this;
    const type = { size, colour, bold: true, halo: true };
    const lineHeight = 1.15 * size * pen.em;
    const width = Math.max(...lines.map((line) => pen.widthOf(line, type)));
    const height = lines.length * lineHeight;
    const padding = PADDING * pen.em;

    let best = { cost: Infinity, box: area, onRight: true };
    for (const onRight of [true, false]) {
      const wanted = onRight ? x + gap * pen.em : x - gap * pen.em - width;
      const left = clamp(wanted, area.left + padding, area.right - width - padding);
      for (let top = area.top; top + height <= area.bottom; top += STEP * pen.em) {
        let cost = (Math.abs(top + height / 2 - y) + Math.abs(left - wanted)) / pen.em;
        if (!onRight) cost += STEP;
        if (cost >= best.cost) continue;
        const box = { left, top, right: left + width, bottom: top + height };
        const padded = { ...box, top: top - padding, bottom: box.bottom + padding };
        if (this.#dots.some((dot) => overlap(padded, dot))) cost += LINE_COST;
        cost += pen.height * this.#boxes.filter((each) => overlap(padded, each)).length;
        if (cost < best.cost) best = { cost, box, onRight };
      }
    }

    const { box, onRight } = best;
    lines.forEach((line, index) => {
      const [across, down] = [onRight ? box.left : box.right, box.top + (index + 0.5) * lineHeight];
      pen.text(line, across, down, { ...type, align: onRight ? "left" : "right" });
    });
    this.avoidBox(box);
  }
}

/** Heights for labels, near the wanted ones and in their order, but at least `pitch` apart.
 * @param {number[]} wanted @param {number} pitch @param {number} lowest */
export function spreadOut(wanted, pitch, lowest) {
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  const heights = [...wanted];
  let above = -Infinity;
  order.forEach((label, rank) => {
    const limit = lowest - (order.length - 1 - rank) * pitch;
    above = heights[label] = Math.min(Math.max(wanted[label], above + pitch), limit);
  });
  return heights;
}

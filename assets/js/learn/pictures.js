// The pictures that have one slider each.

import { brief, counted, grouped } from "../dom.js";
import { AXIS_EMS } from "../draw/pen.js";
import { linear, logTicks, ticks } from "../draw/scales.js";
import { ALARM, GREY } from "../draw/theme.js";
import { drawLaws, tallestOf } from "../pictures/laws.js";

const NAMES = ["twins", "different groups"];

/** @param {number} share */
const percent = (share) =>
  share < 0.001 ? "under 0.1%" : `${brief(Number((100 * share).toPrecision(2)))}%`;

/** @param {Pen} pen @returns {Box} */
const above = ({ width, height, em }) => ({
  left: 1,
  top: 0,
  right: width - 1,
  bottom: height - AXIS_EMS * em,
});

/** @param {string} hue */
export function twins(hue) {
  /** @type {Span} */
  const range = [-1.5, 3];
  return {
    start: 2,
    reading: (/** @type {Lessons["twins"][0]} */ { stop, errors }) =>
      `n = ${stop}: ${percent(errors[0])} of twins pass for different, and ` +
      `${percent(errors[1])} of different arms for twins.`,
    /** @param {Pen} pen @param {LawRow} row */
    draw(pen, row) {
      const box = { ...above(pen), top: 1.4 * pen.em };
      const x = linear(range, box.left, box.right);
      drawLaws(pen, box, x, { ...row, tallest: tallestOf([row.laws]), hue, names: NAMES });
      pen.axis(box, x, ticks(range, pen.width / (5 * pen.em)), "estimated squared distance");
    },
  };
}

/** @param {string} hue */
export function drift(hue) {
  /** @type {Span} */
  const range = [-2, 7];
  return {
    start: 5,
    reading: (/** @type {Lessons["drift"][0]} */ { stop, bias, plain, corrected }) =>
      `d = ${grouped(stop)}: noise adds ${brief(bias)}. Twins pass for different ` +
      `${percent(plain.errors[0])} of the time, or ${percent(corrected.errors[0])} once corrected.`,
    /** @param {Pen} pen @param {Lessons["drift"][0]} row */
    draw(pen, { plain, corrected, bias }) {
      const box = above(pen);
      const x = linear(range, box.left, box.right);
      const pitch = box.bottom / 2;
      [plain, corrected].forEach((row, i) => {
        const own = { ...box, top: i * pitch + 1.5 * pen.em, bottom: (i + 1) * pitch };
        const tallest = tallestOf([row.laws]);
        drawLaws(pen, own, x, { ...row, tallest, hue, names: i ? NAMES : undefined });
        pen.text(i ? "corrected" : "plain", 0.4 * pen.em, own.top + 0.8 * pen.em, { bold: true });
      });
      if (bias > range[1]) {
        pen.text("both are off the chart →", box.right, 0.6 * pitch, { align: "right" });
      }
      pen.axis(box, x, ticks(range, pen.width / (5 * pen.em)), "squared distance");
    },
  };
}

export function promise() {
  return {
    start: 3,
    reading: (/** @type {Lessons["promise"][0]} */ { stop, runs, failed, budget }) =>
      `δ = ${stop}: ${failed.length} of ${runs} runs failed, where δ allows ` +
      `${grouped(stop * runs)} on average. A run took ${counted(budget, "pull")}.`,
    /** The failures are gathered first, so that they can be held against the allowance.
     * @param {Pen} pen @param {Lessons["promise"][0]} row */
    draw(pen, { stop, runs, failed }) {
      const down = pen.width > 2 * pen.height ? 5 : 10;
      const top = 1.6 * pen.em;
      const cell = Math.min((pen.width * down) / runs, (pen.height - top) / down);
      /** @param {number} run @returns {Point} */
      const corner = (run) => [Math.floor(run / down) * cell, top + (run % down) * cell];
      for (let run = 0; run < runs; run++) {
        const [left, up] = corner(run);
        const [x, y] = [left + cell / 2, up + cell / 2];
        if (run < Math.round(stop * runs)) pen.bar(left, up, cell, cell, GREY, 0.25);
        if (run < failed.length) pen.cross(x, y, 0.24 * cell, { colour: ALARM });
        else pen.dot(x, y, 0.16 * cell, pen.theme.ink, 0.5);
      }
      pen.text("shaded: what δ allows    ✕ failed    • exactly right", 0, 0.6 * pen.em);
    },
  };
}

/** @param {Lessons["bounds"]} rows */
export function bounds(rows) {
  const all = rows.flatMap(({ bars }) => bars.map(([, , pulls]) => Math.log10(pulls)));
  /** @type {Span} */
  const range = [Math.floor(Math.min(...all)) - 1, Math.max(...all) + 0.1];
  return {
    start: 2,
    reading: (/** @type {Lessons["bounds"][0]} */ { stop, bars: [floor, measured] }) =>
      `d = ${grouped(stop)}: ACB takes ${brief(measured[2])} pulls, ` +
      `${grouped(measured[2] / floor[2])} times the floor.`,
    /** @param {Pen} pen @param {Lessons["bounds"][0]} row */
    draw(pen, { bars }) {
      const box = above(pen);
      const along = linear(range, box.left, box.right);
      const x = (/** @type {number} */ pulls) => along(Math.log10(pulls));
      const pitch = box.bottom / bars.length;
      bars.forEach(([label, kind, pulls], row) => {
        const y = row * pitch + 1.5 * pen.em;
        pen.text(`${brief(pulls)}: ${label} (${kind})`, 0, y - 0.7 * pen.em);
        const strength = kind === "measured" ? 0.85 : 0.28;
        pen.bar(box.left, y, x(pulls) - box.left, pitch - 2.1 * pen.em, pen.theme.ink, strength);
      });
      pen.axis(box, x, logTicks(range, pen.width / (6 * pen.em)), "mean pulls (log scale)");
    },
  };
}

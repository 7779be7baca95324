// The distributions of a test's score, for a twin and for an arm of a new group.

import { counted } from "../dom.js";
import { clamp, mix } from "../draw/scales.js";
import { GREY, TWIN } from "../draw/theme.js";

/** The points (value, density) of a distribution. @param {Law} law @returns {Point[]} */
export function curveOf({ span: [low, high], heights }) {
  return heights.map((density, i) => [mix(low, high, i / (heights.length - 1)), density]);
}

/** The density at the top of a row. A twin's curve can have a spike, which is cut off at 6 times
 * the other curve's peak.
 * @param {[Law, Law][]} pairs */
export function tallestOf(pairs) {
  const [twin, other] = [0, 1].map((side) =>
    Math.max(0, ...pairs.flatMap((pair) => pair[side].heights)),
  );
  return 1.08 * Math.max(other, Math.min(twin, 6 * other));
}

/**
 * One stage of the test: its two curves and its threshold.
 * @param {Pen} pen @param {Box} box @param {Scale} x
 * @param {{laws: [Law, Law] | null, threshold?: number, tallest: number, names?: string[]}} row
 *   `names` label the two curves.
 */
export function drawLaws(pen, box, x, { laws, threshold, tallest, names }) {
  const { left, top, right, bottom } = box;
  const height = (/** @type {number} */ density) =>
    bottom - Math.min(density / tallest, 1) * (bottom - top);
  pen.within(box, () => {
    if (threshold !== undefined) pen.bar(left, top, x(threshold) - left, bottom - top, GREY, 0.1);
    laws?.forEach((law, side) => {
      /** @type {Point[]} */
      const curve = curveOf(law).map(([value, density]) => [x(value), height(density)]);
      curve.unshift([x(law.span[0]), bottom]);
      curve.push([x(law.span[1]), bottom]);
      pen.area(curve, side ? pen.theme.ink : TWIN, side ? 0.06 : 0.42);
      pen.line(curve, side ? { width: 1.3, alpha: 0.8 } : { colour: TWIN, width: 1.3 });
    });
  });
  pen.rule(left, bottom, right, bottom, { colour: GREY });
  if (threshold !== undefined) pen.rule(x(threshold), top, x(threshold), bottom, { width: 2 });
  if (!names || !laws) return;
  const [twin, other] = laws.map((law) =>
    x(curveOf(law)[law.heights.indexOf(Math.max(...law.heights))][0]),
  );
  const divide = threshold === undefined ? (twin + other) / 2 : x(threshold);
  if (divide > right) return;
  const y = top - 0.6 * pen.em;
  const half = names.map((name) => pen.widthOf(name, { size: 0.92 }) / 2 + 0.4 * pen.em);
  const type = /** @type {const} */ ({ size: 0.92, align: "center" });
  pen.text(names[0], clamp(twin, left, divide - half[0]), y, type);
  pen.text(names[1], clamp(other, Math.max(divide, 2 * half[0]) + half[1], right), y, type);
}

/** @param {Pen} pen @param {Box} row @param {number} pulls @param {number} [stage] From 0. */
export function drawStageName(pen, row, pulls, stage) {
  const name = `${stage === undefined ? "" : `stage ${stage + 1}: `}${counted(pulls, "pull")}`;
  pen.note(name, row.right, row.top + 0.6 * pen.em, { align: "right", halo: true });
}

import { clamp } from "../draw/scales.js";
import { GREY, TWIN } from "../draw/theme.js";

/** The density that fills a row. A twin's law can have a spike, which is cut off.
 * @param {[Law, Law][]} pairs */
export function tallestOf(pairs) {
  const [twin, stranger] = [0, 1].map((side) =>
    Math.max(0, ...pairs.flatMap((pair) => pair[side].heights)),
  );
  return 1.08 * Math.max(stranger, Math.min(twin, 6 * stranger));
}

/**
 * One row: where a twin's statistic falls, where a new group's does, and the threshold.
 * @param {Pen} pen
 * @param {Box} box
 * @param {Scale} x
 * @param {{laws: [Law, Law] | null, threshold?: number, tallest: number,
 *   names?: string[]}} row `names` are those of the two laws.
 */
export function drawLaws(pen, box, x, { laws, threshold, tallest, names }) {
  const { left, top, right, bottom } = box;
  const height = (/** @type {number} */ density) =>
    bottom - Math.min(density / tallest, 1) * (bottom - top);
  pen.within(box, () => {
    if (threshold !== undefined) pen.bar(left, top, x(threshold) - left, bottom - top, GREY, 0.1);
    laws?.forEach(({ span: [low, high], heights }, side) => {
      /** @type {Point[]} */
      const curve = heights.map((density, i) => [
        x(low + ((high - low) * i) / (heights.length - 1)),
        height(density),
      ]);
      curve.unshift([x(low), bottom]);
      curve.push([x(high), bottom]);
      pen.area(curve, side ? pen.theme.ink : TWIN, side ? 0.06 : 0.42);
      pen.line(curve, side ? { width: 1.3, alpha: 0.8 } : { colour: TWIN, width: 1.3 });
    });
  });
  pen.rule(left, bottom, right, bottom, { colour: GREY });
  if (threshold !== undefined) pen.rule(x(threshold), top, x(threshold), bottom, { width: 2 });
  if (!names || !laws) return;
  const [twin, stranger] = laws.map(({ span: [low, high], heights }) =>
    x(low + ((high - low) * heights.indexOf(Math.max(...heights))) / (heights.length - 1)),
  );
  const divide = threshold === undefined ? (twin + stranger) / 2 : x(threshold);
  if (divide > right) return;
  const y = top - 0.6 * pen.em;
  const half = names.map((name) => pen.widthOf(name, { size: 0.92 }) / 2 + 0.4 * pen.em);
  const type = /** @type {const} */ ({ size: 0.92, align: "center" });
  pen.text(names[0], clamp(twin, left, divide - half[0]), y, type);
  pen.text(names[1], clamp(stranger, Math.max(divide, 2 * half[0]) + half[1], right), y, type);
}

// Once the representatives are found, a plan is two numbers of pulls.
// The student looks for the cheapest safe plan.

import { grouped, part, percent, twoDigits } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { bisect, clamp, during, linear, mix } from "../draw/scales.js";
import { ACCENT, RED } from "../draw/theme.js";
import { draggable } from "./drag.js";
import { writeValues } from "./formulas.js";
import { Labels } from "./labels.js";
import { reserveRoom } from "./reserve.js";
import { sliderPicture } from "./slider.js";

/** The ranges are in powers of ten. @type {import("../draw/axes.js").Axes} */
const AXES = {
  x_title: "pulls of each other card",
  y_title: "pulls of each representative",
  x_range: [0.7, 3.4],
  y_range: [0.9, 4.7],
  log_x: true,
  log_y: true,
};
const RANGES = [AXES.x_range, AXES.y_range];
/** A plan within this factor of ACB's cost counts as nearly the cheapest. */
const NEAR = 1.1;
/** An arrow key changes a number of pulls by this factor. */
const KEY_FACTOR = 1.08;
/** A finger this near to the point drags it, and does not scroll the page. */
export const FINGER_PIXELS = 40;

/** @param {HTMLElement} section @param {PlanRow[]} rows @param {LearnData["many"]} many @param {AbortSignal} signal */
export function planSection(section, rows, { n_cards, n_pictures }, signal) {
  const others = n_cards - n_pictures;
  const cost = (/** @type {Point} */ [each, representative]) =>
    others * each + n_pictures * representative;
  /** @type {Point} */
  let point = [60, 60];
  let [moved, revealed] = [false, false];
  /** @type {Box} */
  let area;
  /** @type {Point} */
  let drawnAt = [0, 0];

  /** @returns {Point} */
  const plan = () => [Math.round(point[0]), Math.round(point[1])];

  /** @param {PlanRow} row */
  function reading(row, chosen = plan()) {
    const [each, representative] = chosen;
    const sum =
      `With d = ${grouped(row.stop)}, your plan takes ${n_pictures} × ${grouped(representative)} + ${others} × ${grouped(each)} ` +
      `= ${grouped(cost(chosen))} pulls.`;
    if (!isSafe(row, chosen)) return `${sum} It is too risky.`;
    const ratio = cost(chosen) / cost(row.acb);
    if (ratio >= NEAR)
      return `${sum} It is safe, but costs ${twoDigits(ratio)} times as much as ACB's plan.`;
    const price = ratio > 1 ? `only ${percent(ratio - 1)} more than` : "no more than";
    return `${sum} Well done: it is safe, and costs ${price} ACB's plan.`;
  }

  /** @param {Pen} pen @param {PlanRow} row */
  function draw(pen, row) {
    const { em } = pen;
    const { box, x, y } = drawAxes(pen, AXES);
    const place = (/** @type {Point} */ [each, representative]) =>
      /** @type {Point} */ ([x(each), y(representative)]);
    const safe = isSafe(row, plan());
    const width = em / 14;
    area = box;
    pen.within(box, () => {
      shadeRiskyPlans(pen, box, row.edge.map(place));
      pen.rule(x(1), y(1), x(1e6), y(1e6), { dash: [2 * width, 4 * width], alpha: 0.7, width });
      pen.line(equalCost(cost(plan())).map(place), {
        alpha: 0.55,
        dash: [7 * width, 4 * width],
        width,
      });
    });
    const labels = new Labels(pen, box);
    /** Text in a corner, which the labels of the plans keep clear of.
     * @param {string} text @param {number} down @param {import("../draw/pen.js").Type} type */
    const corner = (text, down, type) => {
      const width = pen.widthOf(text, type);
      const left = type.align === "right" ? box.right - 0.6 * em - width : box.left + 0.6 * em;
      pen.text(text, left, down, { ...type, align: "left", halo: true });
      labels.avoidBox({ left, top: down - 0.5 * em, right: left + width, bottom: down + 0.5 * em });
    };
    corner("too risky", box.bottom - em, { bold: true });
    corner("safe", box.top + em, { bold: true, align: "right" });
    ["dashed line: the same cost as yours", "dotted line: the same pulls for both"].forEach(
      (text, line) => {
        corner(text, box.top + (2.3 + 1.1 * line) * em, {
          size: 0.88,
          alpha: 0.74,
          align: "right",
        });
      },
    );

    /** @type {{name: string, where: Point, colour: string}[]} */
    const known = [{ name: "same for both", where: [row.alike, row.alike], colour: pen.theme.ink }];
    if (revealed || (safe && cost(plan()) < NEAR * cost(row.acb)))
      known.push({ name: "ACB", where: row.acb, colour: ACCENT });
    drawnAt = place(point);
    pen.dot(...drawnAt, 1.2 * em, safe ? ACCENT : RED, 0.25);
    labels.avoidMark(drawnAt, 0.7 * em);
    for (const { where, colour } of known) {
      pen.dot(...place(where), 0.42 * em, colour);
      labels.avoidMark(place(where), 0.42 * em);
    }
    pen.diamond(...drawnAt, 0.7 * em);
    for (const { name, where } of known) {
      const [across, down] = place(where);
      labels.write([`${name}: ${grouped(cost(where))}`], [across, down - em], { gap: 0.5 });
    }
    const yours = moved ? `you: ${grouped(cost(plan()))}` : "drag me";
    labels.write([yours], [drawnAt[0], drawnAt[1] + 1.2 * em], { gap: 1.2 });
  }

  /** Plans that cost this much, from one end of the chart to the other. @param {number} total @returns {Point[]} */
  function equalCost(total) {
    return Array.from({ length: 60 }, (_, i) => {
      const share = 1 / (1 + Math.exp(0.35 * (i - 30)));
      return [(share * total) / others, ((1 - share) * total) / n_pictures];
    });
  }

  const dearest = /** @type {Point} */ (RANGES.map(([, most]) => Math.round(10 ** most)));
  const sentences = rows.flatMap((row) => [
    reading(row, dearest),
    reading(row, [row.acb[0], row.acb[1] + 1]),
  ]);
  reserveRoom(part(section, "reading"), sentences);
  /** @param {PlanRow} row */
  function also({ stop, acb }) {
    const [I, J] = plan();
    writeValues(section, { d: stop, I, J, T: cost(plan()), "acb-I": acb[0], "acb-J": acb[1] });
  }
  const start = rows.length - 2;
  const picture = sliderPicture(section, rows, { start, reading, draw, also }, signal);

  /** @param {number[]} powers The plan, in powers of ten. */
  function move(powers) {
    point = /** @type {Point} */ (powers.map((power, axis) => 10 ** clamp(power, ...RANGES[axis])));
    moved = true;
    picture.refresh();
  }

  draggable(
    /** @type {HTMLElement} */ (section.querySelector("canvas")),
    (x, y) =>
      move([
        linear([area.left, area.right], ...RANGES[0])(x),
        linear([area.bottom, area.top], ...RANGES[1])(y),
      ]),
    (...steps) => move(steps.map((by, axis) => Math.log10(point[axis] * KEY_FACTOR ** by))),
    (x, y) => Math.hypot(x - drawnAt[0], y - drawnAt[1]) < FINGER_PIXELS,
  );
  part(section, "reveal").addEventListener("click", () => {
    revealed = !revealed;
    part(section, "reveal").ariaPressed = String(revealed);
    picture.refresh();
  });
  return picture.renderer;
}

/** @param {Pen} pen @param {Box} box @param {Point[]} edge It runs from the right to the top. */
export function shadeRiskyPlans(pen, { left, top, right, bottom }, edge) {
  pen.area([...edge, [left, top], [left, bottom], [right, bottom]], RED, 0.16);
  pen.line(edge, { colour: RED, alpha: 0.6, width: pen.em / 14 });
}

/** The points of `edge` are sorted by the ratio of their two numbers.
 * @param {PlanRow} row @param {Point} plan */
export function isSafe({ edge, acb, alike }, [each, representative]) {
  if ((each >= acb[0] && representative >= acb[1]) || Math.min(each, representative) >= alike)
    return true;
  const slope = (/** @type {Point} */ [across, up]) => Math.log(up / across);
  const at = clamp(
    bisect(edge.length, (index) => slope(edge[index]) < slope([each, representative])),
    1,
    edge.length - 1,
  );
  const share = during(slope([each, representative]), slope(edge[at - 1]), slope(edge[at]));
  return Math.log(each) >= mix(Math.log(edge[at - 1][0]), Math.log(edge[at][0]), share);
}

// Given the representatives, a plan is two numbers. The student looks for the cheapest safe one.

import { brief, grouped, part } from "../dom.js";
import { bisect, clamp, during, linear, mix } from "../draw/scales.js";
import { ACCENT, ALARM } from "../draw/theme.js";
import { dial } from "./dial.js";
import { draggable } from "./drag.js";
import { drawLogAxes } from "./log-axes.js";

/** In powers of ten: the pulls of each other card, and of each representative. @type {Span[]} */
const RANGES = [
  [0.7, 3.4],
  [0.9, 4.7],
];
/** A plan within this factor of ACB's cost has found it. */
const NEAR = 1.1;
const KEY_FACTOR = 1.08;

/** @param {HTMLElement} section @param {PlanRow[]} rows @param {Lessons["many"]} many @param {AbortSignal} signal */
export function findThePlan(section, rows, { n_cards, n_pictures }, signal) {
  const others = n_cards - n_pictures;
  const cost = (/** @type {Point} */ [each, star]) => others * each + n_pictures * star;
  /** @type {Point} */
  let point = [60, 60];
  let [moved, revealed] = [false, false];
  /** @type {Box} */
  let area;

  /** @returns {Point} */
  const plan = () => [Math.round(point[0]), Math.round(point[1])];

  /** @param {PlanRow} row */
  function reading(row) {
    const [each, star] = plan();
    const sum =
      `d = ${grouped(row.stop)}. Your plan: ${n_pictures} × ${grouped(star)} + ${others} × ${grouped(each)} ` +
      `= ${grouped(cost(plan()))} pulls.`;
    if (!isSafe(row, plan())) return `${sum} It is too risky.`;
    const ratio = cost(plan()) / cost(row.acb);
    if (ratio < NEAR)
      return `${sum} You found it: a few cards get many pulls, and the rest get few.`;
    return `${sum} It is safe, but costs ${brief(Number(ratio.toPrecision(2)))} times the cheapest.`;
  }

  /** @param {Pen} pen @param {PlanRow} row */
  function draw(pen, row) {
    const { em } = pen;
    const { box, x, y } = drawLogAxes(
      pen,
      RANGES[0],
      RANGES[1],
      "pulls of each other card",
      "pulls of each representative",
    );
    const place = (/** @type {Point} */ [each, star]) => /** @type {Point} */ ([x(each), y(star)]);
    const safe = isSafe(row, plan());
    area = box;
    pen.within(box, () => {
      const edge = row.edge.map(place);
      const corners = /** @type {Point[]} */ ([
        [box.left, box.top],
        [box.left, box.bottom],
        [box.right, box.bottom],
      ]);
      pen.area([...edge, ...corners], ALARM, 0.16);
      pen.line(edge, { colour: ALARM, alpha: 0.6 });
      pen.rule(x(1), y(1), x(1e6), y(1e6), { dash: [2, 4], alpha: 0.7 });
      pen.line(equalCost(cost(plan())).map(place), { alpha: 0.55, dash: [7, 4] });
    });
    pen.text("too risky", box.left + 0.6 * em, box.bottom - em, { bold: true, halo: true });
    pen.text("safe", box.right - 0.6 * em, box.top + em, { bold: true, align: "right" });
    pen.note(
      "dashes: same cost as yours · dots: equal pulls",
      box.right - 0.6 * em,
      box.top + 2.3 * em,
      { align: "right", halo: true },
    );

    /** @param {Point} where @param {string} name @param {string} colour */
    const landmark = (where, name, colour) => {
      pen.dot(...place(where), 0.42 * em, colour);
      const label = `${name}: ${grouped(cost(where))}`;
      pen.text(label, x(where[0]) - 0.7 * em, y(where[1]) + 0.9 * em, {
        align: "right",
        bold: true,
        halo: true,
      });
    };
    landmark([row.alike, row.alike], "equal pulls", pen.theme.ink);
    if (revealed || (safe && cost(plan()) < NEAR * cost(row.acb))) landmark(row.acb, "ACB", ACCENT);
    const [across, down] = place(point);
    pen.dot(across, down, 1.2 * em, safe ? ACCENT : ALARM, 0.25);
    pen.diamond(across, down, 0.7 * em);
    const label = moved ? `you: ${grouped(cost(plan()))}` : "drag me";
    pen.text(label, across + 1.4 * em, down - 0.9 * em, { bold: true, halo: true });
  }

  /** @param {number} total @returns {Point[]} */
  function equalCost(total) {
    return Array.from({ length: 60 }, (_, i) => {
      const share = 1 / (1 + Math.exp(0.35 * (i - 30)));
      return [(share * total) / others, ((1 - share) * total) / n_pictures];
    });
  }

  const picture = dial(section, rows, { start: rows.length - 2, reading, draw }, signal);

  /** @param {number[]} powers Of ten. */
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
  );
  part(section, "reveal").addEventListener("click", () => {
    revealed = !revealed;
    part(section, "reveal").ariaPressed = String(revealed);
    picture.refresh();
  });
  return picture.easel;
}

/** The edge runs by rising ratio of the two numbers. @param {PlanRow} row @param {Point} plan */
export function isSafe({ edge, acb, alike }, [each, star]) {
  if ((each >= acb[0] && star >= acb[1]) || Math.min(each, star) >= alike) return true;
  const slope = (/** @type {Point} */ [across, up]) => Math.log(up / across);
  const at = clamp(
    bisect(edge.length, (index) => slope(edge[index]) < slope([each, star])),
    1,
    edge.length - 1,
  );
  const share = during(slope([each, star]), slope(edge[at - 1]), slope(edge[at]));
  return Math.log(each) >= mix(Math.log(edge[at - 1][0]), Math.log(edge[at][0]), share);
}

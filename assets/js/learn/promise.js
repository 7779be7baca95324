// The failures in many games, compared with the share of failures that δ allows.

import { counted, percent } from "../dom.js";
import { RED } from "../draw/theme.js";

const [MARKS, ROWS] = [100, 5];

export const PROMISE = {
  start: 2,
  reading: (/** @type {LearnData["promise"][0]} */ { stop, runs, failed, budget }) =>
    `δ = ${stop} allows failure in ${percent(stop)} of games. ACB failed in ` +
    `${percent(failed / runs)}, and took ${counted(budget, "pull")} per game.`,
  /** The failures come first. @param {Pen} pen @param {LearnData["promise"][0]} row */
  draw(pen, { stop, runs, failed }) {
    const top = 1.6 * pen.em;
    const cell = Math.min((pen.width * ROWS) / MARKS, (pen.height - top) / ROWS);
    for (let mark = 0; mark < MARKS; mark++) {
      const [left, up] = [Math.floor(mark / ROWS) * cell, top + (mark % ROWS) * cell];
      const [x, y] = [left + cell / 2, up + cell / 2];
      if (mark < Math.round(stop * MARKS)) pen.bar(left, up, cell, cell, "#e69f00", 0.3);
      if (mark < Math.round((MARKS * failed) / runs)) pen.cross(x, y, 0.24 * cell, { colour: RED });
      else pen.dot(x, y, 0.16 * cell, pen.theme.ink, 0.5);
    }
    pen.text("• won   ✕ failed   yellow: the failures that δ allows", 0, 0.6 * pen.em);
  },
};

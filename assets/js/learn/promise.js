// Many games, held against the share of failures that δ allows.

import { counted, grouped } from "../dom.js";
import { ALARM, GREY } from "../draw/theme.js";

export const PROMISE = {
  start: 2,
  reading: (/** @type {Lessons["promise"][0]} */ { stop, runs, failed, budget }) =>
    `δ = ${stop}: ACB failed in ${failed} of ${runs} games, and δ allows ${grouped(stop * runs)} ` +
    `on average. A game took ${counted(budget, "pull")}.`,
  /** The failures come first. @param {Pen} pen @param {Lessons["promise"][0]} row */
  draw(pen, { stop, runs, failed }) {
    const down = pen.width > 3 * pen.height ? 5 : 10;
    const top = 1.6 * pen.em;
    const cell = Math.min((pen.width * down) / runs, (pen.height - top) / down);
    for (let run = 0; run < runs; run++) {
      const [left, up] = [Math.floor(run / down) * cell, top + (run % down) * cell];
      const [x, y] = [left + cell / 2, up + cell / 2];
      if (run < Math.round(stop * runs)) pen.bar(left, up, cell, cell, GREY, 0.25);
      if (run < Math.round(failed)) pen.cross(x, y, 0.24 * cell, { colour: ALARM });
      else pen.dot(x, y, 0.16 * cell, pen.theme.ink, 0.5);
    }
    pen.text("• all right   ✕ a wrong card   grey: allowed", 0, 0.6 * pen.em);
  },
};

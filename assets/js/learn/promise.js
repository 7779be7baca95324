// The failures in many games, compared with the share of failures that δ allows.

import { counted, part, percent } from "../dom.js";
import { RED } from "../draw/theme.js";
import { reserveRoom } from "./reserve.js";
import { sliderPicture } from "./slider.js";

const [MARKS, ROWS] = [100, 5];
/** A row is at most this many times as high as a column is wide. */
const TALLEST_ROW = 1.6;

/** @param {HTMLElement} section @param {LearnData["promise"]} rows @param {AbortSignal} signal */
export function promiseSection(section, rows, signal) {
  reserveRoom(part(section, "reading"), rows.map(reading));
  return sliderPicture(section, rows, { start: 2, reading, draw }, signal).renderer;
}

/** @param {LearnData["promise"][0]} row */
function reading({ stop, runs, failed, budget }) {
  return (
    `δ = ${stop} allows failure in ${percent(stop)} of games. ACB failed in ` +
    `${percent(failed / runs)}, and took ${counted(budget, "pull")} per game.`
  );
}

/** The failures come first. @param {Pen} pen @param {LearnData["promise"][0]} row */
function draw(pen, { stop, runs, failed }) {
  const top = 1.6 * pen.em;
  const room = (pen.height - top) / ROWS;
  const width = Math.min((pen.width * ROWS) / MARKS, TALLEST_ROW * room);
  const height = Math.min(room, TALLEST_ROW * width);
  const size = Math.min(width, height);
  for (let mark = 0; mark < MARKS; mark++) {
    const [left, up] = [Math.floor(mark / ROWS) * width, top + (mark % ROWS) * height];
    const [x, y] = [left + width / 2, up + height / 2];
    if (mark < Math.round(stop * MARKS)) pen.bar(left, up, width, height, "#e69f00", 0.3);
    if (mark < Math.round((MARKS * failed) / runs)) pen.cross(x, y, 0.24 * size, { colour: RED });
    else pen.dot(x, y, 0.16 * size, pen.theme.ink, 0.5);
  }
  const legend = "• won   ✕ failed   yellow: the failures that δ allows";
  pen.text(legend, 0, 0.6 * pen.em, { size: Math.min(1, pen.width / pen.widthOf(legend)) });
}

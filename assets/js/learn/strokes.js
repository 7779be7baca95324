import { ACCENT, GREY } from "../draw/theme.js";

/** For each role of a curve: its colour on a light page, and on a dark one. */
const COLOURS = {
  acb: [ACCENT, "#4fa3ea"],
  pooling: ["#b5447f", "#e583b8"],
  better_pooling: ["#b84f00", "#f08a3c"],
  told: ["#007f5c", "#22bf92"],
  background: ["#686d76", GREY],
};

/** @typedef {keyof typeof COLOURS} Role */

/** A curve with no role has the colour of the text. @param {Pen} pen @param {{role?: Role | null}} curve */
export function colourOf({ theme }, { role }) {
  return role ? COLOURS[role][Number(theme.dark)] : theme.ink;
}

/** In ems. The better pooling often lies under another curve, so it is wide enough to show there.
 * @param {{role?: Role | null}} curve */
export function widthOf({ role }) {
  if (role === "better_pooling") return 0.36;
  return role === "acb" ? 0.22 : 0.14;
}

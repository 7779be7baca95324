// A legend whose entries look like the marks that they name.

import { element } from "../dom.js";

const STAR = "M8 1l2 4.8 5.2.4-4 3.4 1.3 5.1L8 12l-4.5 2.7 1.3-5.1-4-3.4L6 5.8z";
/** Each is drawn in a square of side 16. */
const GLYPHS = {
  star: `<path d="${STAR}" fill="currentColor" fill-opacity=".35"/>`,
  diamond: '<path d="M8 2l6 6-6 6-6-6z" stroke-width="1.8"/>',
  colouredDot:
    '<path d="M8 3.5a4.5 4.5 0 000 9z" fill="#2b83cf" stroke="none"/>' +
    '<path d="M8 3.5a4.5 4.5 0 010 9z" fill="#e69f00" stroke="none"/>',
  greyDot: '<circle cx="8" cy="8" r="4.2" fill="#8a8f98" stroke="none"/>',
  ring: '<circle cx="8" cy="8" r="3.8" stroke-width="1.6"/>',
  cross: '<path d="M4 4l8 8m0-8l-8 8" stroke-width="1.8"/>',
  specks: '<path d="M2 5h1.6M9 3h1.6M6 9h1.6M12 8h1.6M3 13h1.6M10 13h1.6" stroke-width="1.6"/>',
  trail: '<path d="M1 12l4-8 3 7 3-5 4 3"/>',
  disc: '<circle cx="8" cy="8" r="7.5" fill="currentColor" fill-opacity=".25" stroke="none"/>',
  dottedRing: '<circle cx="8" cy="8" r="7" stroke-width="1.6" stroke-dasharray="1.5 2.2"/>',
  dashes: '<path d="M0 8h16" stroke-width="2" stroke-dasharray="4 2"/>',
  line: '<path d="M0 8h16" stroke-width="2"/>',
  upright: '<path d="M8 1v14" stroke-width="2"/>',
  ticks: '<path d="M4 14V8m4 6V8m5 6V8" stroke-opacity=".6" stroke-width="1.5"/>',
  redRing: '<circle cx="8" cy="8" r="6.5" stroke="#e5352b" stroke-width="1.6"/>',
};

/** @typedef {keyof typeof GLYPHS} Glyph */
/** @typedef {[shown: unknown, Glyph, label: string]} Entry */

/** @param {HTMLElement} target @param {Entry[]} entries */
export function writeLegend(target, entries) {
  const shown = entries.filter(([wanted]) => wanted).map(([, glyph, label]) => ({ glyph, label }));
  if (target.dataset.entries === JSON.stringify(shown)) return;
  target.dataset.entries = JSON.stringify(shown);
  target.replaceChildren(
    ...shown.map(({ glyph, label }) => {
      const entry = element("span", label);
      const picture = `<svg viewBox="0 0 16 16" aria-hidden="true">${GLYPHS[glyph]}</svg>`;
      entry.insertAdjacentHTML("afterbegin", picture);
      return entry;
    }),
  );
}

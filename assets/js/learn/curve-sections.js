// The three sections that show curves of pulls.

import { grouped, twoDigits } from "../dom.js";
import { curves } from "./curves.js";
import { writeValues } from "./formulas.js";

/** @typedef {import("./curves.js").Chart<{stop: number}>} Chart */

/** @param {HTMLElement} section @param {LearnData["saving"]} rows @param {AbortSignal} signal */
export function savingSection(section, rows, signal) {
  /** @type {Chart} */
  const chart = {
    axis: "cards",
    compared: ["Pairwise", "ACB"],
    grip: (cards) => `${cards} cards`,
    finding: (ratio) =>
      ratio >= 1
        ? ["Pairwise needs", `${twoDigits(ratio)} times ACB's pulls`]
        : ["ACB needs", `${twoDigits(1 / ratio)} times Pairwise's pulls`],
    reading: ({ stop }, at, [pairwise, even, acb]) =>
      `With ${grouped(rows[0].xs[at])} cards and d = ${grouped(stop)}, Pairwise takes ${pairwise} pulls, ` +
      `Even pulls takes ${even}, and ACB takes ${acb}.`,
  };
  return curves(section, rows, chart, signal);
}

/** @param {HTMLElement} section @param {LearnData["bounds"]} bounds @param {AbortSignal} signal */
export function boundsSection(section, bounds, signal) {
  /** @type {Chart} */
  const chart = {
    axis: "pixels d",
    compared: ["ACB", "our lower bound"],
    grip: (dim) => `d = ${dim}`,
    finding: (ratio) => [`${twoDigits(ratio)} times`],
    reading: (_, at, [, , acb, ours, papers]) =>
      `At d = ${grouped(bounds.xs[at])}, ACB takes ${acb} pulls. On the hardest cards, every method ` +
      `needs at least ${ours} by our bound, and ${papers} by the paper's.`,
    also: (at) => writeValues(section, { d: bounds.xs[at], rate: bounds.rates[at] }),
  };
  return curves(section, [{ ...bounds, stop: 0 }], chart, signal);
}

/** @param {HTMLElement} section @param {LearnData["pool"]} pool @param {AbortSignal} signal */
export function poolSection(section, pool, signal) {
  const isPredicted = (/** @type {number} */ at) =>
    pool.curves.some(({ n_measured = Infinity }) => at >= n_measured);
  /** @type {Chart} */
  const chart = {
    axis: "pictures K",
    upright: "pulls ÷ the lower bound's rate",
    compared: ["spectral clustering", "told the other piles"],
    bands: ["spectral clustering", "Gibbs sampling"],
    start: 1,
    grip: (pictures) => `K = ${pictures}`,
    finding: (ratio, at) => [
      `${ratio.toFixed(1)} times`,
      ...(isPredicted(at) ? ["predicted"] : []),
    ],
    reading: (_, at) => pool.readings[at],
    also: (at) => writeValues(section, pool.symbols[at]),
  };
  return curves(section, [{ ...pool, stop: 0 }], chart, signal);
}

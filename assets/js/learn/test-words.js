// What the test for twins says. It follows from the mistakes that the chart shows.

import { brief, grouped, percent } from "../dom.js";

/** A kind of mistake is rare if it is made at most this often. */
const RARE = 0.05;
/** Both kinds of mistake are rare; or another threshold would make them rare; or none would. */
export const VERDICTS = /** @type {const} */ (["works", "misplaced", "overlap"]);

/** @typedef {typeof VERDICTS[number]} Verdict */
/** @typedef {{dim: number, pulls: number, bias: number, gap: number, canAddPixels: boolean, canAddPulls: boolean}} Situation
 * `bias` is what noise adds to a squared distance. */

/** The chart shows two digits, so the share is rounded in the same way. @param {number} share */
export const isRare = (share) => Number(share.toPrecision(2)) <= RARE;

/**
 * @param {number[][]} samples The distances of twins, and of different pictures.
 * @param {number[]} mistakes The share of each that falls on the wrong side of the threshold.
 * @returns {Verdict}
 */
export function judge(samples, mistakes) {
  if (mistakes.every(isRare)) return "works";
  const [twins, others] = samples.map((values) => values.toSorted((a, b) => a - b));
  let allowed = 0;
  while (isRare((allowed + 1) / twins.length)) allowed++;
  return twins[twins.length - 1 - allowed] < others[allowed] ? "misplaced" : "overlap";
}

/** @param {Situation} situation @param {boolean} subtracting @param {Verdict} verdict */
export function advice({ dim, pulls, bias, gap, canAddPixels, canAddPulls }, subtracting, verdict) {
  const noiseHidesGap = !subtracting && bias > gap ** 2;
  if (verdict === "works") {
    const works = `With ${grouped(dim)} pixels and ${pulls} pulls per card, both kinds of mistake are rare.`;
    if (noiseHidesGap)
      return `${works} But noise adds ${brief(bias)} to the distances, and the threshold had to follow. Subtract that amount.`;
    const next = canAddPixels ? "Now give the cards more pixels." : "Now try fewer pulls.";
    return `${subtracting ? "This is ACB's test when the noise is known." : "The plain distance works here."} ${works} ${next}`;
  }
  if (noiseHidesGap) {
    return (
      `Noise adds a little distance in every pixel: ${brief(bias)} in all. So on average even twins look ` +
      `further apart than ${gap ** 2}. We can compute that amount from d and the pulls, so subtract it.`
    );
  }
  const centred = subtracting ? `The scores are now around 0 and ${gap ** 2}. ` : "";
  if (verdict === "misplaced") {
    return (
      `${centred}The test says “twins” left of the threshold. ` +
      `Drag the threshold until both kinds of mistake are rare: ${percent(RARE)} or less.`
    );
  }
  const remedy = canAddPulls
    ? "Take more pulls per card."
    : "That is why more pixels need still more pulls.";
  return `${centred}Noise spreads the two rows so wide that no threshold makes both kinds of mistake rare. ${remedy}`;
}

// The student's own game: the snapshots, the piles, and the score.

import { brief, counted } from "../dom.js";
import { normals } from "../normals.js";
import { Average } from "./average.js";
import { PILES } from "./card.js";

/** Every way to give the three pictures their piles. */
const NAMINGS = ["ABC", "ACB", "BAC", "BCA", "CAB", "CBA"];

export class StudentGame {
  /** The answer has been shown, so no card can be held or moved any more. */
  over = false;
  /** The answer to this deal had been shown before this game began. */
  familiar = false;

  /** Each card has its own random numbers, so everyone who plays a deal sees the same snapshots.
   * @param {Deal} deal */
  constructor(deal) {
    this.deal = deal;
    this.pictures = deal.pictures.map((_, picture) => Average.withoutNoise(deal, picture));
    this.averages = deal.truth.map(() => Average.blank(deal));
    const noiseOf = (/** @type {number} */ card) => normals(deal.seed * deal.truth.length + card);
    this.noises = deal.truth.map((_, card) => noiseOf(card));
    /** The snapshot that each card would give first. It is shown until the card is held. */
    this.previews = deal.truth.map((picture, card) =>
      Average.blank(deal).addSnapshots(this.pictures[picture].pixels, 1, noiseOf(card)),
    );
    this.piles = deal.truth.map(() => -1);
  }

  get total() {
    return this.averages.reduce((sum, { count }) => sum + count, 0);
  }

  get unsorted() {
    return this.piles.filter((pile) => pile < 0).length;
  }

  get begun() {
    return this.total > 0 || this.unsorted < this.piles.length;
  }

  /** A game that ended before every card was sorted has no score. */
  get scored() {
    return this.over && !this.unsorted;
  }

  /** @param {number} card @param {number} count */
  takeSnapshots(card, count) {
    const { pixels } = this.pictures[this.deal.truth[card]];
    for (let taken = 0; taken < count; taken++) {
      this.averages[card].addSnapshots(pixels, 1, this.noises[card]);
    }
  }

  /** @returns {Progress} */
  get progress() {
    const { piles, over, familiar } = this;
    return { counts: this.averages.map(({ count }) => count), piles: [...piles], over, familiar };
  }

  /** The snapshots are taken again, and come out the same. @param {Progress} progress */
  resume({ counts, piles, over, familiar }) {
    for (const [card, count] of counts.entries()) this.takeSnapshots(card, count);
    Object.assign(this, { piles: [...piles], over, familiar });
  }

  /** The average with the most snapshots in a pile. @param {number} pile @returns {Average | undefined} */
  clearest(pile, except = -1) {
    const own = this.averages.filter((_, card) => this.piles[card] === pile && card !== except);
    return own.sort((a, b) => b.count - a.count)[0];
  }

  /** For each card, whether it is wrong, under the naming of the piles that suits the student best. */
  get wrong() {
    const tries = NAMINGS.map((pileOf) =>
      this.deal.truth.map((picture, card) => PILES[this.piles[card]] !== pileOf[picture]),
    );
    return tries.sort((a, b) => a.filter(Boolean).length - b.filter(Boolean).length)[0];
  }

  /** How often someone who knew the pictures would get every card right, with these counts. */
  get chance() {
    const { truth, chances } = this.deal;
    return truth.reduce((product, picture, card) => {
      const row = chances[picture];
      return product * row[Math.min(this.averages[card].count, row.length - 1)];
    }, 1);
  }

  /** Compare a card with the clearest card of each pile, for those who cannot see the pictures.
   * @param {number} card @param {number} gap */
  inWords(card, gap) {
    const own = this.averages[card];
    const comparisons = PILES.flatMap((name, pile) => {
      const other = this.clearest(pile, card);
      if (!other?.count || !own.count) return [];
      const [variance, dim] = [1 / own.count + 1 / other.count, own.pixels.length];
      const estimate = own.distanceTo(other) - dim * variance;
      const error = Math.sqrt(2 * dim * variance ** 2 + 2 * gap ** 2 * variance);
      // The estimate must be 3 standard errors from the less likely answer, which is 0 or Δ².
      const half = gap ** 2 / 2;
      const sure = Math.abs(estimate - half) + half > 3 * error && error < half;
      if (!sure) return `Compared with pile ${name}: too noisy to tell.`;
      const likely = estimate < half ? "probably alike" : "probably different";
      const distance = brief(Number(Math.max(estimate, 0).toFixed(1)));
      return `Compared with pile ${name}: ${likely} (distance about ${distance}).`;
    });
    const scale = `Without noise, the distance is 0 for the same picture, and about ${gap ** 2} for another.`;
    const rest = comparisons.length
      ? [...comparisons, scale]
      : ["There is no sorted card to compare it with."];
    return [`Card ${card + 1} has ${counted(own.count, "snapshot")}.`, ...rest].join(" ");
  }
}

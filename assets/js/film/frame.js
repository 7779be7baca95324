import { clamp, during, mix } from "../draw/scales.js";
import { stepAt } from "./clock.js";

/** The parts of a step about one arm, as shares of its time. @type {Record<string, Span>} */
const PARTS = { enter: [0, 0.3], pull: [0.05, 0.62], compare: [0.55, 0.78], decide: [0.8, 1] };

/** A film at one moment. Every picture is a function of this, and of nothing else. */
export class Frame {
  #ends;
  #moment;

  /** @param {IndexedFilm} indexed @param {number[]} ends @param {Moment} moment @param {Viewing} viewing */
  constructor(indexed, ends, moment, viewing) {
    this.indexed = indexed;
    this.film = indexed.film;
    this.viewing = viewing;
    this.#ends = ends;
    this.#moment = moment;
    this.index = stepAt(ends, moment.now);
    this.step = indexed.film.steps[this.index];
    this.panel = indexed.film.panels[this.step.panel];
  }

  /** Whether a step is long enough to be animated. */
  animated(step = this.index) {
    return step > 0 && this.#ends[step] - this.#ends[step - 1] >= this.#moment.briefest;
  }

  /** How much of a step is over, from 0 to 1. Quick steps overlap, so several arms move at once. */
  progress(step = this.index) {
    const [start, end] = [this.#ends[step - 1], this.#ends[step]];
    const length = this.animated(step) ? end - start : Math.max(end - start, this.#moment.trail);
    return step && length ? clamp((this.#moment.now - start) / length, 0, 1) : 1;
  }

  /** The same, for one part of a step. @param {"enter" | "pull" | "compare" | "decide"} name */
  progressOf(name, step = this.index) {
    const progress = this.progress(step);
    const hasParts = this.animated(step) && this.film.steps[step].focus;
    return hasParts ? during(progress, ...PARTS[name]) : progress;
  }

  get budget() {
    const before = this.film.steps[Math.max(this.index - 1, 0)].budget;
    return this.animated()
      ? mix(before, this.step.budget, this.progressOf("pull"))
      : this.step.budget;
  }

  /** An arm's colour on screen. @param {number} arm @param {ArmState} state */
  colourOf(arm, state) {
    return this.indexed.colour(this.viewing.revealed ? this.film.truth[arm] : state.group);
  }
}

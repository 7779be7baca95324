import { clamp, during, mix } from "../draw/scales.js";
import { stepAt } from "./clock.js";

/** The acts of a step about one arm, as shares of its time. @type {Record<string, Span>} */
const ACTS = { enter: [0, 0.3], pull: [0.05, 0.62], compare: [0.55, 0.78], decide: [0.8, 1] };

/** A film at one moment. Every picture is a function of this, and of nothing else. */
export class Frame {
  #ends;
  #moment;

  /** @param {Reel} reel @param {number[]} ends @param {Moment} moment @param {Viewing} viewing */
  constructor(reel, ends, moment, viewing) {
    this.reel = reel;
    this.film = reel.film;
    this.viewing = viewing;
    this.#ends = ends;
    this.#moment = moment;
    this.index = stepAt(ends, moment.now);
    this.step = reel.film.steps[this.index];
    this.panel = reel.film.panels[this.step.panel];
  }

  /** Whether a step is long enough to be acted out. */
  acted(step = this.index) {
    return step > 0 && this.#ends[step] - this.#ends[step - 1] >= this.#moment.briefest;
  }

  /** How much of a step is over, from 0 to 1. Hurried steps overlap, so that arms stream. */
  progress(step = this.index) {
    const [start, end] = [this.#ends[step - 1], this.#ends[step]];
    const length = this.acted(step) ? end - start : Math.max(end - start, this.#moment.trail);
    return step && length ? clamp((this.#moment.now - start) / length, 0, 1) : 1;
  }

  /** The same, for one act of a step. @param {"enter" | "pull" | "compare" | "decide"} name */
  act(name, step = this.index) {
    const progress = this.progress(step);
    const staged = this.acted(step) && this.film.steps[step].focus;
    return staged ? during(progress, ...ACTS[name]) : progress;
  }

  get budget() {
    const before = this.film.steps[Math.max(this.index - 1, 0)].budget;
    return this.acted() ? mix(before, this.step.budget, this.act("pull")) : this.step.budget;
  }

  /** An arm's colour on screen. @param {number} arm @param {Pose} pose */
  hue(arm, pose) {
    return this.reel.colour(this.viewing.revealed ? this.film.truth[arm] : pose.group);
  }
}

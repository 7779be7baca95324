import { bisect, clamp } from "../draw/scales.js";
import { prefersReducedMotion } from "../draw/theme.js";

// These times are in real seconds, and not in the film's seconds.
/** How long an arm takes to move, when the steps are too quick to be animated one by one. */
const FLIGHT = 0.6;
/** A shorter step is not animated. */
const BRIEFEST = 0.22;
/** Step forward takes at least LEAST_STEP, and runs at most STEPPING_SPEED times as fast as Play. */
const [LEAST_STEP, STEPPING_SPEED] = [0.7, 1.5];
/** How long Step back takes. */
const REWIND = 0.3;
/** One frame moves the film on by at most this much. */
const LONGEST_FRAME = 0.5;
/** The time to read one sentence. */
export const READING = 2.6;

/** The step under way at a second of the film. @param {number[]} ends @param {number} now */
export function stepAt(ends, now) {
  return bisect(ends.length - 1, (step) => ends[step] < now);
}

/** The position in a film. It follows real time, so slow drawing does not slow the film down. */
export class Clock {
  playing = false;
  speed = 1;
  last = 0;
  #ends = [0];
  /** @type {Set<number>} The steps after which playing waits, so that they can be read. */
  #explained = new Set();
  /** The seconds of such a wait that are left. */
  #wait = 0;
  #now = 0;
  #trail = 0;
  /** While the film does not play: the second that the clock moves toward, and how fast. */
  #goal = 0;
  #rate = 1;
  #lastTime = 0;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** @param {number[]} ends @param {Set<number>} explained */
  load(ends, explained) {
    this.#ends = ends;
    this.#explained = explained;
    this.last = ends.length - 1;
    this.seek(0);
  }

  get step() {
    return stepAt(this.#ends, this.playing ? this.#now : this.#goal);
  }

  /** The step has been shown, and there is time to tell its outcome. */
  get settled() {
    return this.playing ? this.#wait > 0 : this.#now >= this.#goal;
  }

  get moving() {
    return this.playing || this.#now !== this.#goal || this.#trail > 0;
  }

  /** Go to a step at once, and stop there. @param {number} step */
  seek(step) {
    this.#moveToward(step, 1);
    this.#now = this.#goal;
    this.#trail = 0;
  }

  /** Animate the next step, or undo this one. @param {number} by 1 or −1 */
  nudge(by) {
    const from = this.step;
    if (by > 0 || !this.playing) this.seek(from);
    this.#moveToward(from + by, by > 0 ? LEAST_STEP / this.speed : REWIND);
    if (by > 0) this.#rate = Math.min(this.#rate, STEPPING_SPEED * this.speed);
  }

  /** Go to a later step, and animate it. @param {number} step */
  jump(step) {
    this.seek(step - 1);
    this.nudge(1);
  }

  /** Play from a step. By default it goes on from here, or starts again if the film has ended. */
  play(from = this.step === this.last ? 0 : undefined) {
    if (from !== undefined) this.seek(from);
    this.playing = true;
    this.#lastTime = performance.now();
    this.#onChange();
  }

  /** The step under way is finished first. */
  pause() {
    this.#moveToward(this.step, REWIND);
  }

  /** Move on by the time since the last call. @returns {Moment} */
  advance() {
    const time = performance.now();
    const seconds = Math.min((time - this.#lastTime) / 1000, LONGEST_FRAME);
    const still = prefersReducedMotion();
    this.#lastTime = time;
    const shorterTrail = Math.max(this.#trail - 2 * seconds * this.speed, 0);
    if (this.playing && this.#wait > 0) {
      this.#wait -= seconds;
      this.#trail = shorterTrail;
    } else if (this.playing) {
      const step = bisect(this.last, (each) => this.#ends[each] <= this.#now);
      const stop = this.#explained.has(step) && this.speed <= 1 ? step : this.last;
      this.#now = Math.min(this.#now + seconds * this.speed, this.#ends[stop]);
      if (this.#now === this.#ends[stop]) this.#wait = READING;
      this.#trail = Math.min(this.#trail + seconds * this.speed, FLIGHT * this.speed);
      if (this.#now === this.#ends[this.last]) this.pause();
    } else {
      const reach = still ? Infinity : seconds * this.#rate;
      this.#now = clamp(this.#goal, this.#now - reach, this.#now + reach);
      this.#trail = shorterTrail;
    }
    return {
      now: still ? this.#ends[this.step] : this.#now,
      trail: still ? 0 : this.#trail,
      briefest: this.playing || this.#trail ? BRIEFEST * this.speed : 0,
    };
  }

  /** @param {number} step @param {number} seconds How long getting there takes. */
  #moveToward(step, seconds) {
    this.playing = false;
    this.#wait = 0;
    this.#goal = this.#ends[clamp(step, 0, this.last)];
    this.#rate = Math.abs(this.#goal - this.#now) / seconds;
    this.#lastTime = performance.now();
    this.#onChange();
  }
}

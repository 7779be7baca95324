import { bisect, clamp } from "../draw/scales.js";
import { prefersStillness } from "../draw/theme.js";

// All in seconds of the viewer's time.
const FLIGHT = 0.6;
const BRIEFEST = 0.22;
const LEAST_STEP = 0.7;
const STEPPING_SPEED = 1.5;
const REWIND = 0.3;
const LONGEST_FRAME = 0.5;
/** Time enough to read one sentence. */
export const READING = 2.6;

/** The step under way at a second of the film. @param {number[]} ends @param {number} now */
export function stepAt(ends, now) {
  return bisect(ends.length - 1, (step) => ends[step] < now);
}

/** The cursor over a film. It follows the time, not the drawing, so slow frames lose no pace. */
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
  /** Where the cursor is heading while it does not play, and how fast. */
  #goal = 0;
  #rate = 1;
  #read = 0;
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

  /** The step has been acted out, and there is time to say what came of it. */
  get settled() {
    return this.playing ? this.#wait > 0 : this.#now >= this.#goal;
  }

  get moving() {
    return this.playing || this.#now !== this.#goal || this.#trail > 0;
  }

  /** Rest at a step, at once. @param {number} step */
  seek(step) {
    this.#head(step, 1);
    this.#now = this.#goal;
    this.#trail = 0;
  }

  /** Act out the next step, or undo this one. @param {number} by 1 or −1 */
  nudge(by) {
    const from = this.step;
    if (by > 0 || !this.playing) this.seek(from);
    this.#head(from + by, by > 0 ? LEAST_STEP / this.speed : REWIND);
    if (by > 0) this.#rate = Math.min(this.#rate, STEPPING_SPEED * this.speed);
  }

  /** Act out a later step. @param {number} step */
  jump(step) {
    this.seek(step - 1);
    this.nudge(1);
  }

  /** From a step; by default from here, or from the start once the film has ended. */
  play(from = this.step === this.last ? 0 : undefined) {
    if (from !== undefined) this.seek(from);
    this.playing = true;
    this.#read = performance.now();
    this.#onChange();
  }

  /** The step under way is finished first. */
  pause() {
    this.#head(this.step, REWIND);
  }

  /** Move on by the time since the last call. @returns {Moment} */
  advance() {
    const time = performance.now();
    const seconds = Math.min((time - this.#read) / 1000, LONGEST_FRAME);
    const still = prefersStillness();
    this.#read = time;
    if (this.playing && this.#wait > 0) {
      this.#wait -= seconds;
      this.#trail = Math.max(this.#trail - 2 * seconds * this.speed, 0);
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
      this.#trail = Math.max(this.#trail - 2 * seconds * this.speed, 0);
    }
    return {
      now: still ? this.#ends[this.step] : this.#now,
      trail: still ? 0 : this.#trail,
      briefest: this.playing || this.#trail ? BRIEFEST * this.speed : 0,
    };
  }

  /** @param {number} step @param {number} seconds How long getting there takes. */
  #head(step, seconds) {
    this.playing = false;
    this.#wait = 0;
    this.#goal = this.#ends[clamp(step, 0, this.last)];
    this.#rate = Math.abs(this.#goal - this.#now) / seconds;
    this.#read = performance.now();
    this.#onChange();
  }
}

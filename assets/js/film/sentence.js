import { READING } from "./clock.js";

/** A line of narration that, while a film plays, stays long enough to be read. */
export class Sentence {
  #target;
  #since = -Infinity;

  /** @param {Element} target */
  constructor(target) {
    this.#target = target;
  }

  /** The outcome of a step is shown at once, since the clock then waits for the reader.
   * @param {string} text @param {{playing: boolean, settled: boolean}} clock */
  say(text, { playing, settled }) {
    const now = performance.now();
    if (!playing) this.#since = -Infinity;
    const unread = !settled && now - this.#since < 1000 * READING;
    if (text === this.#target.textContent || unread) return;
    this.#target.textContent = text;
    if (playing) this.#since = now;
  }
}

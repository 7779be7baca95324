// The step at which a new film opens.

import { prefersReducedMotion } from "../draw/theme.js";

/** @typedef {{phase: string, share: number, playing: boolean, ended: boolean, opening: boolean}} Bookmark
 * A place in a film, given as a share of a phase, so that it can be found in another film. */

/** @param {Cue[]} cues @param {Clock} clock @returns {Bookmark} */
export function bookmark(cues, { step, last, playing }) {
  const { phase } = cues[step];
  const steps = stepsOf(cues, phase);
  const share = steps.indexOf(step) / Math.max(steps.length - 1, 1);
  return { phase, share, playing, ended: step === last, opening: !step };
}

/** Go to the phase that was on screen, or to the end. With no such place, play from the start.
 * @param {Cue[]} cues @param {Clock} clock @param {Bookmark} [mark] */
export function openAt(cues, clock, mark) {
  const steps = mark ? stepsOf(cues, mark.phase) : [];
  if (mark?.ended || (!steps.length && prefersReducedMotion())) clock.seek(clock.last);
  else if (!mark || !steps.length || mark.opening) clock.play(0);
  else {
    clock.seek(steps[Math.round(mark.share * (steps.length - 1))]);
    if (mark.playing) clock.play();
  }
}

/** The steps of a phase, without the opening and the ending. @param {Cue[]} cues @param {string} phase */
function stepsOf(cues, phase) {
  return cues.flatMap((cue, step) =>
    step && step < cues.length - 1 && cue.phase === phase ? [step] : [],
  );
}

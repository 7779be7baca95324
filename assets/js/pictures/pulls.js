import { brief } from "../dom.js";
import { mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { isRepresentative } from "../film/indexed-film.js";
import { shownState } from "./markers.js";

/** A bar for each arm, as tall as its pulls so far. @param {Pen} pen @param {Frame} frame
 * @param {number} most The top of the axis. @returns {Spot[]} */
export function drawPulls(pen, frame, most = frame.indexed.mostPulls) {
  const { em } = pen;
  const arms = frame.film.truth.map((_, arm) => {
    const [before, state] = frame.indexed.states(arm, frame.index);
    const over = frame.progress(state.step) === 1;
    const pulls = over
      ? state.pulls
      : mix(before.pulls, state.pulls, frame.progressOf("pull", state.step));
    return { arm, pulls, state: shownState(frame, arm) };
  });
  const [left, top, baseline] = [2.7 * em, 0.5 * em, pen.height - 0.5 * em];
  const pitch = (pen.width - left) / arms.length;
  const focused = frame.animated() ? frame.step.focus?.[0] : undefined;

  pen.rule(left, baseline, pen.width, baseline, { colour: GREY });
  pen.note("0", left - 0.4 * em, baseline, { align: "right" });
  if (most) {
    pen.rule(left, top, pen.width, top, { colour: GREY, alpha: 0.2 });
    pen.note(brief(Math.round(most)), left - 0.4 * em, top, { align: "right" });
  }
  return arms.map(({ arm, pulls, state }, place) => {
    const x = left + (place + 0.5) * pitch;
    const marked = arm === frame.viewing.followed || (arm === focused && state.group < 0);
    const thinnest = marked || isRepresentative(state) ? 2 : Math.min(pitch + 0.3, 1);
    const width = Math.max(0.76 * pitch, thinnest);
    const height = pulls && Math.max(1, (baseline - top) * Math.min(pulls / most, 1));
    if (arm === frame.viewing.followed)
      pen.bar(x - width, top, 2 * width, baseline - top, GREY, 0.25);
    const colour = marked ? pen.theme.ink : frame.colourOf(arm, state);
    if (height) pen.bar(x - width / 2, baseline - height, width, height, colour);
    return { x, arm };
  });
}

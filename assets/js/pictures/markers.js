import { ease, mix } from "../draw/scales.js";
import { partway, samplePulls } from "../film/single-pulls.js";

const MOST_POINTS = 260;

/** The pulls of the one arm that a step is about, if they can be shown.
 * @param {Frame} frame @param {number} index */
export function pullSampleOf(frame, index) {
  const [arm] = frame.film.steps[index].focus ?? [];
  if (arm === undefined || !frame.film.plane.sigma || !frame.animated(index)) return undefined;
  const [before, after] = frame.indexed.states(arm, index);
  const pulled = after.step === index && after.pulls > before.pulls;
  return pulled ? samplePulls(before, after, frame.film.plane, index, MOST_POINTS) : undefined;
}

/** An arm keeps its old look until the decision about it is shown. @param {Frame} frame @param {number} arm
 * @returns {ArmState} */
export function shownState(frame, arm) {
  const [before, state] = frame.indexed.states(arm, frame.index);
  if (frame.progress(state.step) === 1 || frame.progressOf("decide", state.step) >= 0.5)
    return state;
  return before.role === "waiting" ? { ...before, role: "seen" } : before;
}

/** A marker for every arm, on its way from its last state to its latest.
 * @param {Frame} frame @param {Layout} layout @returns {Marker[]} */
export function markersOf(frame, layout) {
  const sample = pullSampleOf(frame, frame.index);
  return frame.film.truth.map((_, arm) => {
    const [before, state] = frame.indexed.states(arm, frame.index);
    const over = frame.progress(state.step) === 1;
    const progress = (/** @type {Parameters<Frame["progressOf"]>[0]} */ name) =>
      over ? 1 : frame.progressOf(name, state.step);
    const [pulled, decided] = [progress("pull"), progress("decide")];

    const arriving = before.role === "waiting";
    const from = arriving ? state : before;
    const mean =
      sample && arm === frame.step.focus?.[0]
        ? partway(sample, pulled)
        : {
            x: mix(from.x, state.x, ease(pulled)),
            y: mix(from.y, state.y, ease(pulled)),
            pulls: mix(before.pulls, state.pulls, pulled),
          };
    const judged = ease(progress("compare"));
    let [x, y] = layout.place(
      [mean.x, mean.y],
      [mix(before.ringX, state.ringX, judged), mix(before.ringY, state.ringY, judged)],
    );
    const out = state.role === "waiting" ? 0 : arriving ? ease(progress("enter")) : 1;
    if (out < 1) {
      const [startX, startY] = layout.waitingPlace(arm);
      [x, y] = [mix(startX, x, out), mix(startY, y, out)];
    }
    const shown = shownState(frame, arm);
    return { arm, x, y, pulls: mean.pulls, before, state, shown, decided, waiting: out < 1 };
  });
}

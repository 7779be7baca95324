import { ease, mix } from "../draw/scales.js";
import { partway, shower } from "../film/rain.js";

/** @typedef {import("./scenery.js").Scenery} Scenery */
/** @typedef {{arm: number, x: number, y: number, pulls: number, before: Pose, pose: Pose,
 *   shown: Pose, decided: number, benched: boolean}} Actor An arm as it is on screen. */

const DROPS = 260;

/** The pulls of the one arm that a step is about, if they can be shown.
 * @param {Frame} frame @param {number} index */
export function showerOf(frame, index) {
  const [arm] = frame.film.steps[index].focus ?? [];
  if (arm === undefined || !frame.film.plane.sigma || !frame.acted(index)) return undefined;
  const [before, after] = frame.reel.poses(arm, index);
  const pulled = after.step === index && after.pulls > before.pulls;
  return pulled ? shower(before, after, frame.film.plane, index, DROPS) : undefined;
}

/** An arm keeps its old look until the verdict on it. @param {Frame} frame @param {number} arm
 * @returns {Pose} */
export function shownPose(frame, arm) {
  const [before, pose] = frame.reel.poses(arm, frame.index);
  if (frame.progress(pose.step) === 1 || frame.act("decide", pose.step) >= 0.5) return pose;
  return before.role === "waiting" ? { ...before, role: "seen" } : before;
}

/** Every arm, on its way from its last pose to its latest.
 * @param {Frame} frame @param {Scenery} scenery @returns {Actor[]} */
export function cast(frame, scenery) {
  const rain = showerOf(frame, frame.index);
  return frame.film.truth.map((_, arm) => {
    const [before, pose] = frame.reel.poses(arm, frame.index);
    const over = frame.progress(pose.step) === 1;
    const [entered, pulled, compared, decided] = /** @type {const} */ ([
      "enter",
      "pull",
      "compare",
      "decide",
    ]).map((act) => (over ? 1 : frame.act(act, pose.step)));

    const arriving = before.role === "waiting";
    const from = arriving ? pose : before;
    const mean =
      rain && arm === frame.step.focus?.[0]
        ? partway(rain, pulled)
        : {
            x: mix(from.x, pose.x, ease(pulled)),
            y: mix(from.y, pose.y, ease(pulled)),
            pulls: mix(before.pulls, pose.pulls, pulled),
          };
    const judged = ease(compared);
    let [x, y] = scenery.place(
      [mean.x, mean.y],
      [mix(before.ringX, pose.ringX, judged), mix(before.ringY, pose.ringY, judged)],
    );
    const out = pose.role === "waiting" ? 0 : arriving ? ease(entered) : 1;
    if (out < 1) {
      const seat = scenery.seat(arm);
      [x, y] = [mix(seat[0], x, out), mix(seat[1], y, out)];
    }
    const shown = shownPose(frame, arm);
    return { arm, x, y, pulls: mean.pulls, before, pose, shown, decided, benched: out < 1 };
  });
}

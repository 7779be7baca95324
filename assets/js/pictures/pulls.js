import { brief } from "../dom.js";
import { mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { shownPose } from "./cast.js";

/** A bar for each arm, as tall as its pulls so far. @param {Pen} pen @param {Frame} frame
 * @param {number} most The top of the axis. @returns {Spot[]} */
export function drawPulls(pen, frame, most = frame.reel.mostPulls) {
  const { em } = pen;
  const arms = frame.film.truth.map((_, arm) => {
    const [before, pose] = frame.reel.poses(arm, frame.index);
    const over = frame.progress(pose.step) === 1;
    const pulls = over ? pose.pulls : mix(before.pulls, pose.pulls, frame.act("pull", pose.step));
    return { arm, pulls, pose: shownPose(frame, arm) };
  });
  const [left, top, floor] = [2.7 * em, 0.5 * em, pen.height - 0.5 * em];
  const pitch = (pen.width - left) / arms.length;
  const lit = frame.acted() ? frame.step.focus?.[0] : undefined;

  pen.rule(left, floor, pen.width, floor, { colour: GREY });
  pen.note("0", left - 0.4 * em, floor, { align: "right" });
  if (most) {
    pen.rule(left, top, pen.width, top, { colour: GREY, alpha: 0.2 });
    pen.note(brief(Math.round(most)), left - 0.4 * em, top, { align: "right" });
  }
  return arms.map(({ arm, pulls, pose }, place) => {
    const x = left + (place + 0.5) * pitch;
    const marked = arm === frame.viewing.followed || (arm === lit && pose.group < 0);
    const width = Math.max(
      0.76 * pitch,
      marked || pose.role === "leader" ? 2 : Math.min(pitch + 0.3, 1),
    );
    const height = pulls && Math.max(1, (floor - top) * Math.min(pulls / most, 1));
    if (arm === frame.viewing.followed) pen.bar(x - width, top, 2 * width, floor - top, GREY, 0.25);
    const colour = marked ? pen.theme.ink : frame.hue(arm, pose);
    if (height) pen.bar(x - width / 2, floor - height, width, height, colour);
    return { x, arm };
  });
}

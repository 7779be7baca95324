import { brief } from "../dom.js";
import { mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

/** A bar for each arm, as tall as its pulls so far. @param {Pen} pen @param {Frame} frame
 * @param {number[]} order Of the arms, from left to right. @returns {Spot[]} */
export function drawPulls(pen, frame, order = [...frame.film.truth.keys()]) {
  const { em } = pen;
  const arms = order.map((arm) => {
    const [before, pose] = frame.reel.poses(arm, frame.index);
    const over = frame.progress(pose.step) === 1;
    const pulls = over ? pose.pulls : mix(before.pulls, pose.pulls, frame.act("pull", pose.step));
    return { arm, pulls, pose: over || frame.act("decide", pose.step) > 0.5 ? pose : before };
  });
  const most = arms.reduce((tallest, { pulls }) => Math.max(tallest, pulls), 0);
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
    const height = pulls && Math.max(1, ((floor - top) * pulls) / most);
    if (arm === frame.viewing.followed) pen.bar(x - width, top, 2 * width, floor - top, GREY, 0.25);
    const colour = marked ? pen.theme.ink : frame.hue(arm, pose);
    if (height) pen.bar(x - width / 2, floor - height, width, height, colour);
    return { x, arm };
  });
}

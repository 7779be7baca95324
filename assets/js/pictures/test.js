import { brief, counted } from "../dom.js";
import { AXIS_EMS } from "../draw/pen.js";
import { bisect, clamp, ease, linear, mix, ticks } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { drawLaws, tallestOf } from "./laws.js";

/** How many past steps leave a tick on the axes. */
const REMEMBERED = 400;

/** SRI's test, a row for each stage, with the candidate's value landing in it.
 * @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawTest(pen, frame) {
  const { panel, film, reel, index } = frame;
  const { em } = pen;
  const box = { left: 1, top: 1.3 * em, right: pen.width - 1, bottom: pen.height - AXIS_EMS * em };
  const x = linear(panel.x_range, box.left, box.right);
  const pitch = (box.bottom - box.top) / panel.stages.length;
  const floor = (/** @type {number} */ stage) => box.top + (stage + 1) * pitch;
  const overall = tallestOf(panel.stages.flatMap(({ laws }) => (laws ? [laws] : [])));

  const begun = bisect(reel.candidates.length, (at) => reel.candidates[at].first <= index);
  const first = reel.candidates[begun - 1]?.first ?? 0;
  const own = film.steps.slice(first, index + 1).filter(({ probe }) => probe);
  const names = [`a twin: ${panel.twin_verdict}`, "a new group"];

  panel.stages.forEach(({ pulls, threshold, laws }, stage) => {
    const row = { ...box, top: floor(stage) - 0.9 * pitch, bottom: floor(stage) };
    const reached = stage < Math.max(own.length, 1) || !frame.acted();
    pen.faded(reached ? 1 : 0.45, () => {
      // Part way to a common scale: the laws still grow as they narrow, and none is flat.
      const tallest = laws ? overall ** 0.4 * tallestOf([laws]) ** 0.6 : 1;
      drawLaws(pen, row, x, { laws, threshold, tallest, names: stage ? undefined : names });
    });
    const name = panel.stages.length > 1 ? `stage ${stage + 1}: ` : "";
    pen.note(`${name}${counted(pulls, "pull")}`, row.right, row.top + 0.6 * em, {
      align: "right",
      halo: true,
    });
  });
  pen.axis(box, x, ticks(panel.x_range, pen.width / (4 * em)), panel.x_title);

  /** @type {Spot[]} */
  const spots = [];
  for (let at = Math.max(0, index - REMEMBERED); at <= index; at++) {
    const { probe, focus: [arm] = [] } = film.steps[at];
    if (!probe) continue;
    const [across, y] = [clamp(x(probe.value), 0.6 * em, pen.width - 0.6 * em), floor(probe.stage)];
    const text = `arm ${arm}, stage ${probe.stage + 1}: ${brief(probe.value)}`;
    spots.push({ x: across, y: y - 0.4 * em, text, arm });
    const followed = arm === frame.viewing.followed;
    if (followed) pen.ring(across, y - 0.4 * em, 0.6 * em, { width: 2 });
    if (at < first) {
      pen.rule(across, y, across, y - 0.45 * em, {
        colour: followed ? undefined : GREY,
        width: 1.5,
      });
      continue;
    }
    const landed = frame.acted(at) ? ease(frame.act("compare", at)) : 1;
    const height = mix(y - 0.8 * pitch, y - 0.6 * em, landed);
    pen.faded(Math.min(1, 3 * landed), () => pen.diamond(across, height, 0.6 * em));
    const beyond = Math.abs(across - x(probe.value)) > 1;
    pen.faded(frame.act("decide", at), () => {
      const label = probe.rejected ? "a twin" : beyond ? `${brief(probe.value)} →` : "";
      pen.text(label, across, height - 1.15 * em, { size: 0.92, align: "center", halo: true });
    });
  }
  return spots;
}

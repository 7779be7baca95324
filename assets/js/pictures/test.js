import { brief } from "../dom.js";
import { drawXAxis } from "../draw/axes.js";
import { bisect, clamp, ease, mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { drawLaws, drawStageName, tallestOf } from "./laws.js";

/** How many past steps leave a tick on the axes. */
const REMEMBERED = 400;

/** SRI's test. Each stage has a row, in which the candidate's score is marked.
 * @param {Pen} pen @param {Frame} frame @returns {Spot[]} */
export function drawTest(pen, frame) {
  const { panel, film, indexed, index } = frame;
  const { em } = pen;
  const { box, x } = drawXAxis(pen, panel.x_range, panel.x_title, 1.3 * em);
  const pitch = (box.bottom - box.top) / panel.stages.length;
  const baseline = (/** @type {number} */ stage) => box.top + (stage + 1) * pitch;
  const overall = tallestOf(panel.stages.flatMap(({ laws }) => (laws ? [laws] : [])));

  const begun = bisect(indexed.candidates.length, (at) => indexed.candidates[at].first <= index);
  const first = indexed.candidates[begun - 1]?.first ?? 0;
  const own = film.steps.slice(first, index + 1).filter(({ probe }) => probe);
  const names = [`a twin: ${panel.twin_verdict}`, "a new group"];

  panel.stages.forEach(({ pulls, threshold, laws }, stage) => {
    const row = { ...box, top: baseline(stage) - 0.9 * pitch, bottom: baseline(stage) };
    const reached = stage < Math.max(own.length, 1) || !frame.animated();
    pen.faded(reached ? 1 : 0.45, () => {
      // Between a common scale and each row's own: narrower curves are taller, and none is flat.
      const tallest = laws ? overall ** 0.4 * tallestOf([laws]) ** 0.6 : 1;
      drawLaws(pen, row, x, { laws, threshold, tallest, names: stage ? undefined : names });
    });
    drawStageName(pen, row, pulls, panel.stages.length > 1 ? stage : undefined);
  });

  /** @type {Spot[]} */
  const spots = [];
  for (let at = Math.max(0, index - REMEMBERED); at <= index; at++) {
    const { probe, focus: [arm] = [] } = film.steps[at];
    if (!probe || film.steps[at].panel !== frame.step.panel) continue;
    const [across, y] = [
      clamp(x(probe.value), 0.6 * em, pen.width - 0.6 * em),
      baseline(probe.stage),
    ];
    const text = `arm ${arm}, stage ${probe.stage + 1}: ${brief(probe.value)}`;
    spots.push({ x: across, y: y - 0.4 * em, text, arm });
    const followed = arm === frame.viewing.followed;
    if (followed) pen.ring(across, y - 0.4 * em, 0.6 * em, { width: 2 });
    if (at < first) {
      const colour = followed ? undefined : GREY;
      pen.rule(across, y, across, y - 0.45 * em, { colour, width: 1.5 });
      continue;
    }
    const landed = frame.animated(at) ? ease(frame.progressOf("compare", at)) : 1;
    const height = mix(y - 0.8 * pitch, y - 0.6 * em, landed);
    pen.faded(Math.min(1, 3 * landed), () => pen.diamond(across, height, 0.6 * em));
    const beyond = Math.abs(across - x(probe.value)) > 1;
    pen.faded(frame.progressOf("decide", at), () => {
      const label = probe.rejected ? "a twin" : beyond ? `${brief(probe.value)} →` : "";
      pen.text(label, across, height - 1.15 * em, { size: 0.92, align: "center", halo: true });
    });
  }
  return spots;
}

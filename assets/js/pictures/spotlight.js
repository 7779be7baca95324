// What surrounds the arm in question: its pulls, its wandering mean, and its comparisons.

import { during, ease, mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { partway, shower } from "../film/rain.js";
import { showerOf } from "./cast.js";

/** @typedef {import("./scenery.js").Scenery} Scenery */
/** @typedef {import("./cast.js").Actor} Actor */

/** The share of a step over which the last one's spotlight fades. */
const HANDOVER = 0.2;
const ROUND_DROPS = 160;
/** The share of a shower for which a drop stays dark. */
const SPLASH = 0.2;

/** @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor[]} actors */
export function drawSpotlight(pen, frame, scenery, actors) {
  const fading = 1 - during(frame.progress(), 0, HANDOVER);
  for (const [index, strength] of [
    [frame.index - 1, fading],
    [frame.index, 1],
  ]) {
    if (!frame.acted(index)) continue;
    pen.faded(strength, () => {
      pen.faded(1 - scenery.ring, () => drawPulls(pen, frame, scenery, actors, index));
      drawComparisons(pen, frame, actors, index);
    });
  }
}

/** In pixels. @param {Frame} frame @param {Scenery} scenery @param {Actor} actor */
function twoStandardErrors({ film }, { scale }, { pulls }) {
  return (2 * film.plane.sigma * scale) / Math.sqrt(Math.max(pulls, 1));
}

/** Two standard errors around a mean. In one dimension that is a stretch of the line.
 * @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor} actor @param {string} colour */
export function drawDisc(pen, frame, scenery, actor, colour) {
  const [{ x, y }, radius] = [actor, twoStandardErrors(frame, scenery, actor)];
  const alpha = 0.17 * Math.min(1, pen.height / 5 / radius);
  if (frame.film.plane.flat)
    pen.bar(x - radius, y - 0.7 * pen.em, 2 * radius, 1.4 * pen.em, colour, 0.17);
  else pen.dot(x, y, Math.min(radius, 4 * pen.width), colour, alpha);
}

/**
 * The noise that the plane leaves out. In d dimensions the squared error of a mean of n pulls has
 * standard deviation σ²√(2d)/n. The square of the radius is twice that, so a shorter distance can
 * be lost in the noise. At d = 2 the ring would be the edge of the disc.
 * @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor} actor */
function drawHalo(pen, frame, scenery, actor) {
  const { dim } = frame.film.plane;
  if (dim <= 2) return;
  const radius = Math.min(
    twoStandardErrors(frame, scenery, actor) * (dim / 2) ** 0.25,
    2 * pen.width,
  );
  pen.dot(actor.x, actor.y, radius, GREY, 0.1);
  pen.ring(actor.x, actor.y, radius, { alpha: 0.6, width: 1.6, dash: [1.6, 3.5] });
}

/** @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor[]} actors @param {number} index */
function drawPulls(pen, frame, scenery, actors, index) {
  const [rain, fallen] = [showerOf(frame, index), frame.act("pull", index)];
  const drops = rain?.drops ?? (frame.film.steps[index].focus ? [] : roundDrops(frame, index));
  drops.forEach((drop, i) => {
    const age = fallen * (1 + SPLASH) - i / drops.length;
    if (age <= 0) return;
    const fresh = 1 - during(age, 0, SPLASH);
    const [x, y] = scenery.inPlane(...drop);
    const side = 0.12 * pen.em; // a speck, which cannot be taken for an arm
    pen.bar(x - side / 2, y - side / 2, side, side, pen.theme.ink, 0.4 + 0.6 * fresh);
  });
  if (!rain) return;
  const actor = actors[frame.film.steps[index].focus?.[0] ?? 0];
  const arrived = frame.act("enter", index);
  // The first few means lie all over the stage, and their path would only scribble on it.
  const skipped = actor.before.pulls ? 0 : Math.floor(0.4 * rain.path.length);
  const path = rain.path.slice(skipped, partway(rain, fallen).passed);
  pen.line(
    path.map((point) => scenery.inPlane(...point)),
    { alpha: 0.45 },
  );
  if (index !== frame.index) return;
  pen.faded(actor.benched ? arrived : 1, () => {
    drawHalo(pen, frame, scenery, actor);
    if (actor.shown.role !== "leader") drawDisc(pen, frame, scenery, actor, GREY);
  });
}

/** A few pulls from each of the many arms of a round. @param {Frame} frame @param {number} index */
function roundDrops({ film, reel }, index) {
  const { arms = [] } = film.steps[index];
  const stride = Math.ceil(arms.length / ROUND_DROPS);
  return arms.flatMap((arm, i) => {
    if (i % stride || !film.plane.sigma) return [];
    const each = Math.min(12, Math.ceil(ROUND_DROPS / arms.length));
    return shower(...reel.poses(arm, index), film.plane, index * 7919 + arm, each).drops;
  });
}

/** Lines to the stars, the nearest in ink. @param {Pen} pen @param {Frame} frame @param {Actor[]} actors @param {number} index */
function drawComparisons(pen, frame, actors, index) {
  const [arm, nearest] = frame.film.steps[index].focus ?? [];
  const reach = ease(frame.act("compare", index));
  if (nearest === undefined || !reach) return;
  const { x, y } = actors[arm];
  const stars = actors.filter(({ shown }) => shown.role === "leader");
  for (const star of stars) {
    const stroke =
      star.arm === nearest
        ? { width: 2, dash: [6, 4] }
        : { alpha: 0.7 / Math.sqrt(stars.length + 2), dash: [4, 4] };
    pen.rule(x, y, mix(x, star.x, reach), mix(y, star.y, reach), stroke);
  }
}

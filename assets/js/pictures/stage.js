import { brief, grouped } from "../dom.js";
import { pop, roundStep } from "../draw/scales.js";
import { ALARM, GREY } from "../draw/theme.js";
import { cast } from "./cast.js";
import { drawLetters, drawName } from "./labels.js";
import { Scenery } from "./scenery.js";
import { drawDisc, drawSpotlight } from "./spotlight.js";

/** @typedef {import("./cast.js").Actor} Actor */

/**
 * The arms, in the plane or in the Ring.
 * @param {Pen} pen
 * @param {Frame} frame
 * @param {{bare?: boolean, judged?: boolean}} options `bare` leaves out the bench and the axes;
 *   `judged` rings the misplaced arms, and only those, even while the truth is hidden.
 * @returns {Spot[]}
 */
export function drawStage(pen, frame, { bare = false, judged = false } = {}) {
  const { revealed } = frame.viewing;
  const scenery = new Scenery(pen, frame, !bare);
  const actors = cast(frame, scenery);
  const visible = actors.filter(({ x, y, benched }) => benched || scenery.shows(x, y));
  const stars = visible.filter(({ shown }) => shown.role === "leader");
  const lit = frame.acted() ? actors[frame.step.focus?.[0] ?? -1] : undefined;

  if (!bare) drawBench(pen, scenery, actors);
  pen.within(scenery.field, () => {
    if (!bare) pen.faded(1 - scenery.ring, () => drawAxes(pen, frame, scenery));
    pen.faded(scenery.ring, () => drawPlaces(pen, frame, scenery));
    pen.faded(frame.film.plane.sigma ? 1 - scenery.ring : 0, () => {
      for (const star of stars.filter(({ benched }) => !benched)) {
        drawDisc(pen, frame, scenery, star, frame.hue(star.arm, star.pose));
      }
    });
    drawSpotlight(pen, frame, scenery, actors);
  });
  for (const actor of [...visible.filter(({ shown }) => shown.role !== "leader"), ...stars]) {
    const { arm, shown } = actor;
    if (actor !== lit) drawArm(pen, frame, scenery, actor, shown, 1);
    if (judged ? isMisplaced(frame, arm, shown) : revealed && isWrong(frame, arm, shown)) {
      pen.ring(actor.x, actor.y, 1.5 * scenery.mark + 3, { colour: ALARM, width: 1.6 });
    }
  }
  const taken = drawLetters(pen, frame, scenery, visible);
  if (lit && visible.includes(lit)) {
    drawLit(pen, frame, scenery, lit);
    drawName(pen, scenery, lit, taken, frame.step.again ? ", drawn again" : "");
  }
  const followed = actors[frame.viewing.followed];
  if (followed) {
    pen.ring(followed.x, followed.y, 2 * scenery.mark + 5, { width: 2 });
    if (followed !== lit) drawName(pen, scenery, followed, taken);
  }
  return visible;
}

/** @param {Frame} frame @param {number} arm @param {Pose} pose */
export function isMisplaced({ film }, arm, { group }) {
  return group >= 0 && group !== film.truth[arm];
}

/** @param {Frame} frame @param {number} arm @param {Pose} pose */
function isWrong(frame, arm, pose) {
  return pose.mistake || isMisplaced(frame, arm, pose);
}

/** @param {Pen} pen @param {Scenery} scenery @param {Actor[]} actors */
function drawBench(pen, scenery, actors) {
  const waiting = actors.filter(({ pose }) => pose.role === "waiting").length;
  if (waiting) pen.note(`waiting: ${grouped(waiting)}`, scenery.bench.left, pen.em);
}

/** @param {Pen} pen @param {Frame} frame @param {Scenery} scenery */
function drawAxes(pen, { film }, { scale, field }) {
  const { em } = pen;
  const length = roundStep((3 * em) / scale);
  const [right, y] = [field.right - 0.8 * em, field.bottom - 0.9 * em];
  pen.rule(right - length * scale, y, right, y, { colour: GREY, width: 2 });
  pen.note(brief(length), right - length * scale - 0.4 * em, y, { align: "right" });
  if (pen.width < 32 * em || pen.context.canvas.closest("dialog") || !film.plane.x_title) return;
  const titles = [`${film.plane.x_title} →`, film.plane.y_title && `↑ ${film.plane.y_title}`];
  pen.note(titles.join("    "), field.left + 0.4 * em, y);
}

/** The Ring, with a place kept for each group. @param {Pen} pen @param {Frame} frame @param {Scenery} scenery */
function drawPlaces(pen, { film }, scenery) {
  pen.ring(...scenery.inRing(0, 0), scenery.radius, { colour: GREY, alpha: 0.3 });
  for (const place of film.ring_places) {
    pen.ring(...scenery.inRing(...place), 1.4 * scenery.mark, { colour: GREY, dash: [2, 2] });
  }
}

/** @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor} actor
 * @param {Pose} pose @param {number} size */
function drawArm(pen, frame, scenery, { arm, x, y }, pose, size) {
  const [colour, radius] = [frame.hue(arm, pose), size * scenery.mark];
  if (pose.role === "leader") pen.star(x, y, size * scenery.star, colour);
  else if (pose.role === "rejected") pen.cross(x, y, Math.max(0.8 * radius, 2.5), { colour });
  else if (pose.role === "guessed")
    pen.ring(x, y, 0.9 * radius, { colour, width: 0.3 * radius + 0.4 });
  else if (pose.role !== "waiting") pen.dot(x, y, radius, colour, 0.88);
  else pen.dot(x, y, 0.31 * scenery.bench.cell, colour, frame.viewing.revealed ? 0.9 : 0.55);
}

/** The arm in question is a diamond until its verdict. @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor} actor */
function drawLit(pen, frame, scenery, actor) {
  const { x, y, before, pose, decided } = actor;
  const known = before.role === "leader" && pose.role === "leader";
  const verdict = known ? 1 : pose.role === "seen" ? 0 : decided;
  if (verdict < 1) pen.diamond(x, y, 0.7 * pen.em * (1 - verdict));
  const size = pose.role === "leader" ? 1 : (0.55 * pen.em) / scenery.mark;
  if (pose.role !== "leader") pen.dot(x, y, 0.75 * pen.em * verdict, pen.theme.paper, 0.85);
  if (verdict > 0) drawArm(pen, frame, scenery, actor, pose, size * pop(verdict));
}

import { brief, grouped } from "../dom.js";
import { clamp, mix, pop, roundStep } from "../draw/scales.js";
import { ALARM, GREY } from "../draw/theme.js";
import { cast } from "./cast.js";
import { Scenery } from "./scenery.js";
import { drawDisc, drawSpotlight } from "./spotlight.js";

/** @typedef {import("./cast.js").Actor} Actor */

/**
 * The arms, in the plane or in the Ring.
 * @param {Pen} pen
 * @param {Frame} frame
 * @param {{bare?: boolean, judged?: boolean}} options `bare` leaves out the bench and the axes;
 *   `judged` rings the mistakes even while the truth is hidden.
 * @returns {Spot[]}
 */
export function drawStage(pen, frame, { bare = false, judged = frame.viewing.revealed } = {}) {
  const scenery = new Scenery(pen, frame, !bare);
  const actors = cast(frame, scenery);
  const visible = actors.filter(({ x, y, benched }) => benched || scenery.shows(x, y));
  const stars = visible.filter(({ pose }) => pose.role === "leader");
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
  for (const actor of [...visible.filter(({ pose }) => pose.role !== "leader"), ...stars]) {
    const pose = actor.decided < 0.5 && !actor.benched ? actor.before : actor.pose;
    if (actor !== lit) drawArm(pen, frame, scenery, actor, pose, 1);
    if (judged && isWrong(frame, actor.arm, pose)) {
      pen.ring(actor.x, actor.y, 1.5 * scenery.mark + 3, { colour: ALARM, width: 1.6 });
    }
  }
  drawLetters(pen, frame, scenery, visible);
  if (lit && visible.includes(lit)) drawLit(pen, frame, scenery, lit);
  const followed = actors[frame.viewing.followed];
  if (followed) {
    pen.ring(followed.x, followed.y, 2 * scenery.mark + 5, { width: 2 });
    if (followed !== lit) drawName(pen, followed);
  }
  return visible;
}

/** @param {Frame} frame @param {number} arm @param {Pose} pose */
function isWrong({ film }, arm, pose) {
  return pose.mistake || (pose.group >= 0 && pose.group !== film.truth[arm]);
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
  if (pen.width < 32 * em) return;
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
  if (pose.role === "leader") pen.star(x, y, size * starRadius(pen, frame, scenery), colour);
  else if (pose.role === "rejected") pen.cross(x, y, Math.max(0.8 * radius, 2.5), { colour });
  else if (pose.role === "guessed")
    pen.ring(x, y, 0.9 * radius, { colour, width: 0.3 * radius + 0.4 });
  else if (pose.role !== "waiting") pen.dot(x, y, radius, colour, 0.88);
  else pen.dot(x, y, 0.31 * scenery.bench.cell, colour, frame.viewing.revealed ? 0.9 : 0.55);
}

/** @param {Pen} pen @param {Frame} frame @param {Scenery} scenery */
function starRadius(pen, { film }, { field }) {
  const side = Math.min(field.right - field.left, field.bottom);
  return clamp((0.11 * side) / Math.sqrt(film.group_names.length), 0.4 * pen.em, 1.05 * pen.em);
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
  drawName(pen, actor);
}

/** @param {Pen} pen @param {Actor} actor */
function drawName(pen, { arm, x, y }) {
  const side = y > pen.height - 3 * pen.em ? -1 : 1;
  pen.text(`arm ${arm}`, x, y + 1.5 * side * pen.em, { align: "center", halo: true });
}

/** Each group's letter, by its star or else by its arms, where no other letter stands.
 * @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor[]} actors */
function drawLetters(pen, frame, scenery, actors) {
  /** @type {Map<number, {x: number, y: number, weight: number}>} */
  const sums = new Map();
  for (const { x, y, pose, before, decided, benched } of actors) {
    const { group, role } = decided < 0.5 ? before : pose;
    if (group < 0 || benched) continue;
    const sum = sums.get(group) ?? { x: 0, y: 0, weight: 0 };
    const weight = role === "leader" ? 1e9 : 1;
    sums.set(group, { x: sum.x + weight * x, y: sum.y + weight * y, weight: sum.weight + weight });
  }
  const size = clamp(starRadius(pen, frame, scenery) / (0.75 * pen.em), 0.8, 1.2);
  const [room, away] = [size * pen.em, starRadius(pen, frame, scenery) + 0.6 * size * pen.em];
  /** @type {Point[]} */
  const taken = actors.filter(({ pose }) => pose.role === "leader").map(({ x, y }) => [x, y]);
  const isFree = (/** @type {Point} */ [x, y]) =>
    taken.every((other) => Math.hypot(other[0] - x, other[1] - y) > room);
  for (const [group, sum] of [...sums].sort(([a], [b]) => a - b)) {
    const [x, y] = [sum.x / sum.weight, sum.y / sum.weight];
    const [placeX = 0, placeY = 0] = frame.film.ring_places[group] ?? [];
    const outward = 1 + Math.min(0.3, 1.1 / Math.sqrt(frame.film.ring_places.length || 1));
    const outside = scenery.inRing(outward * placeX, outward * placeY);
    const spot = [-away, away]
      .map((down) => {
        const height = clamp(
          mix(y + down, outside[1], scenery.ring),
          room / 2,
          pen.height - room / 2,
        );
        return /** @type {Point} */ ([mix(x, outside[0], scenery.ring), height]);
      })
      .find(isFree);
    if (!spot) continue;
    taken.push(spot);
    pen.text(frame.reel.letter(group), ...spot, { size, bold: true, halo: true, align: "center" });
  }
}

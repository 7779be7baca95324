// The words on the stage, each where it covers no star and no other word.

import { clamp, mix } from "../draw/scales.js";

/** @typedef {import("./cast.js").Actor} Actor */
/** @typedef {import("./scenery.js").Scenery} Scenery */

/** Sideways and downward, in the order in which they are tried. */
const SIDES = [
  [0, 1],
  [1, 0],
  [-1, 0],
  [0, -1],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];

/** The side is chosen for where the arm will rest, so that its name does not jump about.
 * @param {Pen} pen @param {Scenery} scenery @param {Actor} actor @param {Point[]} taken */
export function drawName(pen, scenery, { arm, x, y, pose }, taken, remark = "") {
  const [{ em }, name] = [pen, `arm ${arm}${remark}`];
  const [halfWidth, halfHeight] = [pen.widthOf(name) / 2, 0.6 * em];
  const [restX, restY] = scenery.place([pose.x, pose.y], [pose.ringX, pose.ringY]);
  const offsets = [1, 1.8, 2.8].flatMap((reach) =>
    SIDES.map(([across, down]) => [
      across * (halfWidth + reach * (scenery.star + 3)),
      down * (halfHeight + reach * (scenery.star + 3)),
    ]),
  );
  const isFree = (/** @type {number[]} */ [across, down]) =>
    [-1, 1].every((side) =>
      scenery.shows(restX + across + side * halfWidth, restY + down + side * 2 * halfHeight),
    ) &&
    taken.every(
      ([otherX, otherY]) =>
        Math.abs(restX + across - otherX) > halfWidth + scenery.star ||
        Math.abs(restY + down - otherY) > halfHeight + scenery.star,
    );
  const [across, down] = offsets.find(isFree) ?? offsets[0];
  pen.text(name, x + across, y + down, { align: "center", halo: true });
}

/** Each group's letter, by its star or else by its arms, where no other letter stands.
 * Returns where the stars and the letters are.
 * @param {Pen} pen @param {Frame} frame @param {Scenery} scenery @param {Actor[]} actors */
export function drawLetters(pen, frame, scenery, actors) {
  /** @type {Map<number, {x: number, y: number, weight: number}>} */
  const sums = new Map();
  for (const { x, y, shown, benched } of actors) {
    const { group, role } = shown;
    if (group < 0 || benched) continue;
    const sum = sums.get(group) ?? { x: 0, y: 0, weight: 0 };
    const weight = role === "leader" ? 1e9 : 1;
    sums.set(group, { x: sum.x + weight * x, y: sum.y + weight * y, weight: sum.weight + weight });
  }
  const size = clamp(scenery.star / (0.75 * pen.em), 0.8, 1.2);
  const [room, away] = [size * pen.em, scenery.star + 0.6 * size * pen.em];
  /** @type {Point[]} */
  const taken = actors.filter(({ shown }) => shown.role === "leader").map(({ x, y }) => [x, y]);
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
  return taken;
}

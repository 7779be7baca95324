// The labels on the map. Each is put where it covers no representative and no other label.

import { clamp, mix } from "../draw/scales.js";
import { isRepresentative } from "../film/indexed-film.js";

/** The directions (right, down) in which a name may go, in the order in which they are tried. */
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

/** An arm's name. Its side is chosen for where the arm will stop, so that it does not jump about.
 * @param {Pen} pen @param {Layout} layout @param {Marker} marker @param {Point[]} taken */
export function drawName(pen, layout, { arm, x, y, state }, taken, remark = "") {
  const [{ em }, name] = [pen, `arm ${arm}${remark}`];
  const [halfWidth, halfHeight] = [pen.widthOf(name) / 2, 0.6 * em];
  const [restX, restY] = layout.place([state.x, state.y], [state.ringX, state.ringY]);
  const offsets = [1, 1.8, 2.8].flatMap((reach) =>
    SIDES.map(([across, down]) => [
      across * (halfWidth + reach * (layout.representativeRadius + 3)),
      down * (halfHeight + reach * (layout.representativeRadius + 3)),
    ]),
  );
  const isFree = (/** @type {number[]} */ [across, down]) =>
    [-1, 1].every((side) =>
      layout.shows(restX + across + side * halfWidth, restY + down + side * 2 * halfHeight),
    ) &&
    taken.every(
      ([otherX, otherY]) =>
        Math.abs(restX + across - otherX) > halfWidth + layout.representativeRadius ||
        Math.abs(restY + down - otherY) > halfHeight + layout.representativeRadius,
    );
  const [across, down] = offsets.find(isFree) ?? offsets[0];
  pen.text(name, x + across, y + down, { align: "center", halo: true });
}

/** Each group's letter, next to its representative, or else at the mean of its arms.
 * Returns the positions of the representatives and of the letters.
 * @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker[]} markers */
export function drawLetters(pen, frame, layout, markers) {
  /** @type {Map<number, {x: number, y: number, weight: number}>} */
  const sums = new Map();
  for (const { x, y, shown, waiting } of markers) {
    const { group } = shown;
    if (group < 0 || waiting) continue;
    const sum = sums.get(group) ?? { x: 0, y: 0, weight: 0 };
    const weight = isRepresentative(shown) ? 1e9 : 1;
    sums.set(group, { x: sum.x + weight * x, y: sum.y + weight * y, weight: sum.weight + weight });
  }
  const size = clamp(layout.representativeRadius / (0.75 * pen.em), 0.8, 1.2);
  const [room, away] = [size * pen.em, layout.representativeRadius + 0.6 * size * pen.em];
  /** @type {Point[]} */
  const taken = markers.filter(({ shown }) => isRepresentative(shown)).map(({ x, y }) => [x, y]);
  const isFree = (/** @type {Point} */ [x, y]) =>
    taken.every((other) => Math.hypot(other[0] - x, other[1] - y) > room);
  for (const [group, sum] of [...sums].sort(([a], [b]) => a - b)) {
    const [x, y] = [sum.x / sum.weight, sum.y / sum.weight];
    const [placeX = 0, placeY = 0] = frame.film.ring_places[group] ?? [];
    const outward = 1 + Math.min(0.3, 1.1 / Math.sqrt(frame.film.ring_places.length || 1));
    const outside = layout.inRing(outward * placeX, outward * placeY);
    const spot = [-away, away]
      .map((down) => {
        const wanted = mix(y + down, outside[1], layout.ring);
        const height = clamp(wanted, room / 2, pen.height - room / 2);
        return /** @type {Point} */ ([mix(x, outside[0], layout.ring), height]);
      })
      .find(isFree);
    if (!spot) continue;
    taken.push(spot);
    pen.text(frame.indexed.letter(group), ...spot, {
      size,
      bold: true,
      halo: true,
      align: "center",
    });
  }
  return taken;
}

import { clamp, mix } from "../draw/scales.js";

/** In the Ring's radii: room for the arms around a place, and for its letter. */
const RING_MARGIN = 0.38;

/** Where things stand on the stage: a bench for the waiting arms, and the field beside it. */
export class Scenery {
  /** @param {Pen} pen @param {Frame} frame @param {boolean} benched */
  constructor({ width, height, em }, { film, viewing }, benched) {
    const nArms = film.truth.length;
    const [top, tall] = [1.9 * em, height - 2.5 * em];
    const cell = Math.min(1.15 * em, 0.026 * width, Math.sqrt((0.11 * width * tall) / nArms));
    const columns = Math.max(3, Math.ceil(nArms / Math.max(1, Math.floor(tall / cell))));
    this.bench = { left: 0.6 * em, top, cell, columns };
    const left = benched ? 1.2 * em + columns * cell : 0;
    /** @type {Box} */
    this.field = { left, top: 0, right: width, bottom: height };
    const caption = benched ? 1.2 * em : 0;
    const [across, down] = [width - left, height - caption];
    this.ring = viewing.ring;
    this.zoomed = viewing.zoom.factor > 1;
    this.middle = [
      left + across / 2 + viewing.zoom.x * width,
      caption + down / 2 + viewing.zoom.y * height,
    ];

    const { x_range: xs, y_range: ys } = film.plane;
    this.origin = [(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2];
    const fit = Math.min((across - 2 * em) / (xs[1] - xs[0]), (down - 2 * em) / (ys[1] - ys[0]));
    /** Pixels to a unit of the plane, the same both ways. */
    this.scale = viewing.zoom.factor * fit;
    const ringHeight = Math.max(0.2, ...film.ring_places.map(([, y]) => Math.abs(y)));
    const room = Math.min(across / (1 + RING_MARGIN), down / (ringHeight + RING_MARGIN));
    this.radius = (viewing.zoom.factor * room) / 2;
    /** The radius of an arm's mark. */
    this.mark = clamp(0.075 * Math.sqrt((across * down) / nArms), 1.6, 0.42 * em);
    const side = Math.min(across, down) / Math.sqrt(film.group_names.length);
    /** The radius of a representative's star. */
    this.star = clamp(0.11 * side, 0.4 * em, 1.05 * em);
  }

  /** @param {number} arm @returns {Point} */
  seat(arm) {
    const { left, top, cell, columns } = this.bench;
    return [left + ((arm % columns) + 0.5) * cell, top + (Math.floor(arm / columns) + 0.5) * cell];
  }

  /** @param {number} x @param {number} y @returns {Point} */
  inPlane(x, y) {
    const { middle, origin, scale } = this;
    return [middle[0] + scale * (x - origin[0]), middle[1] - scale * (y - origin[1])];
  }

  /** @param {number} x @param {number} y @returns {Point} */
  inRing(x, y) {
    return [this.middle[0] + this.radius * x, this.middle[1] - this.radius * y];
  }

  /** Part way from one view to the other. A stray arm stays in sight, at the edge.
   * @param {Point} plane @param {Point} ring @returns {Point} */
  place(plane, ring) {
    const { left, top, right, bottom } = this.field;
    const edge = this.zoomed ? -Infinity : 2 * this.mark;
    const [x, y] = this.inPlane(...plane);
    const [ringX, ringY] = this.inRing(...ring);
    return [
      mix(clamp(x, left + edge, right - edge), ringX, this.ring),
      mix(clamp(y, top + edge, bottom - edge), ringY, this.ring),
    ];
  }

  /** @param {number} x @param {number} y */
  shows(x, y) {
    const { left, top, right, bottom } = this.field;
    return x >= left && x <= right && y >= top && y <= bottom;
  }
}

import { clamp, mix } from "../draw/scales.js";

/** The room outside the Ring for a group's arms and its letter, in radii of the Ring. */
const RING_MARGIN = 0.38;

/** The positions and sizes on the map: a waiting area for arms with no pulls, and the plot. */
export class Layout {
  /** @param {Pen} pen @param {Frame} frame @param {boolean} hasWaitingArea */
  constructor({ width, height, em }, { film, indexed, viewing }, hasWaitingArea) {
    const nArms = film.truth.length;
    const [top, tall] = [1.9 * em, height - 2.5 * em];
    const cell = Math.min(1.15 * em, 0.026 * width, Math.sqrt((0.11 * width * tall) / nArms));
    const columns = Math.max(3, Math.ceil(nArms / Math.max(1, Math.floor(tall / cell))));
    this.waitingArea = { left: 0.6 * em, top, cell, columns };
    const left = hasWaitingArea ? 1.2 * em + columns * cell : 0;
    const inset = hasWaitingArea && indexed.hasTwoMeans ? Math.min(12 * em, 0.34 * width) : 0;
    /** @type {Box} */
    this.plot = { left, top: 0, right: width - inset, bottom: height };
    const caption = hasWaitingArea ? 1.2 * em : 0;
    const [across, down] = [width - inset - left, height - caption];
    this.ring = viewing.ring;
    this.zoomed = viewing.zoom.factor > 1;
    this.middle = [
      left + across / 2 + viewing.zoom.x * width,
      caption + down / 2 + viewing.zoom.y * height,
    ];

    const { x_range: xs, y_range: ys } = film.plane;
    this.origin = [(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2];
    const fit = Math.min((across - 2 * em) / (xs[1] - xs[0]), (down - 2 * em) / (ys[1] - ys[0]));
    /** Pixels per unit of the plane, along both axes. */
    this.scale = viewing.zoom.factor * fit;
    const ringHeight = Math.max(0.2, ...film.ring_places.map(([, y]) => Math.abs(y)));
    const room = Math.min(across / (1 + RING_MARGIN), down / (ringHeight + RING_MARGIN));
    this.radius = (viewing.zoom.factor * room) / 2;
    this.armRadius = clamp(0.075 * Math.sqrt((across * down) / nArms), 1.6, 0.42 * em);
    const side = Math.min(across, down) / Math.sqrt(film.group_names.length);
    this.representativeRadius = clamp(0.11 * side, 0.4 * em, 1.05 * em);
  }

  /** @param {number} arm @returns {Point} */
  waitingPlace(arm) {
    const { left, top, cell, columns } = this.waitingArea;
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

  /** A point between its places in the two views. A point beyond the plot is kept at its edge.
   * @param {Point} plane @param {Point} ring @returns {Point} */
  place(plane, ring) {
    const { left, top, right, bottom } = this.plot;
    const edge = this.zoomed ? -Infinity : 2 * this.armRadius;
    const [x, y] = this.inPlane(...plane);
    const [ringX, ringY] = this.inRing(...ring);
    return [
      mix(clamp(x, left + edge, right - edge), ringX, this.ring),
      mix(clamp(y, top + edge, bottom - edge), ringY, this.ring),
    ];
  }

  /** @param {number} x @param {number} y */
  shows(x, y) {
    const { left, top, right, bottom } = this.plot;
    return x >= left && x <= right && y >= top && y <= bottom;
  }
}

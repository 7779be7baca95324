// What is drawn around the arm that a step is about: its pulls, its mean's path, its comparisons.

import { during, ease, mix } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";
import { isRepresentative } from "../film/indexed-film.js";
import { partway, samplePulls } from "../film/single-pulls.js";
import { pullSampleOf } from "./markers.js";

/** The share of a step over which the previous step's drawing fades. */
const FADE_SHARE = 0.2;
/** About this many single pulls are drawn for a step that pulls many arms. */
const ROUND_POINTS = 160;
/** A new pull is drawn darker for this share of the time that the pulls take. */
const DARK_SHARE = 0.2;

/** @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker[]} markers */
export function drawFocus(pen, frame, layout, markers) {
  const fading = 1 - during(frame.progress(), 0, FADE_SHARE);
  for (const [index, strength] of [
    [frame.index - 1, fading],
    [frame.index, 1],
  ]) {
    if (!frame.animated(index)) continue;
    pen.faded(strength, () => {
      pen.faded(1 - layout.ring, () => drawPulls(pen, frame, layout, markers, index));
      drawComparisons(pen, frame, markers, index);
    });
  }
}

/** In pixels. @param {Frame} frame @param {Layout} layout @param {Marker} marker */
function twoStandardErrors({ film }, { scale }, { pulls }) {
  return (2 * film.plane.sigma * scale) / Math.sqrt(Math.max(pulls, 1));
}

/** Two standard errors around a mean. In one dimension that is a stretch of the line.
 * @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker} marker @param {string} colour */
export function drawDisc(pen, frame, layout, marker, colour) {
  const [{ x, y }, radius] = [marker, twoStandardErrors(frame, layout, marker)];
  const alpha = 0.17 * Math.min(1, pen.height / 5 / radius);
  if (frame.film.plane.flat)
    pen.bar(x - radius, y - 0.7 * pen.em, 2 * radius, 1.4 * pen.em, colour, 0.17);
  else pen.dot(x, y, Math.min(radius, 4 * pen.width), colour, alpha);
}

/**
 * The noise that the plane leaves out. In d dimensions the squared error of a mean of n pulls has
 * standard deviation σ²√(2d)/n. The square of the radius is twice that, so a shorter distance can
 * be lost in the noise. At d = 2 the ring would be the edge of the disc.
 * @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker} marker */
function drawDottedRing(pen, frame, layout, marker) {
  const { dim } = frame.film.plane;
  if (dim <= 2) return;
  const discRadius = twoStandardErrors(frame, layout, marker);
  const radius = Math.min(discRadius * (dim / 2) ** 0.25, 2 * pen.width);
  pen.dot(marker.x, marker.y, radius, GREY, 0.1);
  pen.ring(marker.x, marker.y, radius, { alpha: 0.6, width: 1.6, dash: [1.6, 3.5] });
}

/** @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker[]} markers @param {number} index */
function drawPulls(pen, frame, layout, markers, index) {
  const [sample, shownShare] = [pullSampleOf(frame, index), frame.progressOf("pull", index)];
  const points = sample?.points ?? (frame.film.steps[index].focus ? [] : roundPoints(frame, index));
  points.forEach((point, i) => {
    const age = shownShare * (1 + DARK_SHARE) - i / points.length;
    if (age <= 0) return;
    const fresh = 1 - during(age, 0, DARK_SHARE);
    const [x, y] = layout.inPlane(...point);
    const side = 0.12 * pen.em; // so small that it cannot be mistaken for an arm
    pen.bar(x - side / 2, y - side / 2, side, side, pen.theme.ink, 0.4 + 0.6 * fresh);
  });
  if (!sample) return;
  const marker = markers[frame.film.steps[index].focus?.[0] ?? 0];
  const arrived = frame.progressOf("enter", index);
  // The first few means lie all over the map, so their path is left out.
  const skipped = marker.before.pulls ? 0 : Math.floor(0.4 * sample.path.length);
  const means = sample.path.slice(skipped, partway(sample, shownShare).passed);
  const path = means.map((point) => layout.inPlane(...point));
  pen.line(path, { alpha: 0.45 });
  if (index !== frame.index) return;
  pen.faded(marker.waiting ? arrived : 1, () => {
    drawDottedRing(pen, frame, layout, marker);
    if (!isRepresentative(marker.shown)) drawDisc(pen, frame, layout, marker, GREY);
  });
}

/** A few pulls from each of the many arms of a round. @param {Frame} frame @param {number} index */
function roundPoints({ film, indexed }, index) {
  const { arms = [] } = film.steps[index];
  const stride = Math.ceil(arms.length / ROUND_POINTS);
  return arms.flatMap((arm, i) => {
    if (i % stride || !film.plane.sigma) return [];
    const each = Math.min(12, Math.ceil(ROUND_POINTS / arms.length));
    return samplePulls(...indexed.states(arm, index), film.plane, index * 7919 + arm, each).points;
  });
}

/** Lines to the representatives. The nearest is bold. @param {Pen} pen @param {Frame} frame @param {Marker[]} markers @param {number} index */
function drawComparisons(pen, frame, markers, index) {
  const [arm, nearest] = frame.film.steps[index].focus ?? [];
  const reach = ease(frame.progressOf("compare", index));
  if (nearest === undefined || !reach) return;
  const { x, y } = markers[arm];
  const representatives = markers.filter(({ shown }) => isRepresentative(shown));
  const faint = { alpha: 0.7 / Math.sqrt(representatives.length + 2), dash: [4, 4] };
  for (const other of representatives) {
    const stroke = other.arm === nearest ? { width: 2, dash: [6, 4] } : faint;
    pen.rule(x, y, mix(x, other.x, reach), mix(y, other.y, reach), stroke);
  }
}

import { brief, grouped } from "../dom.js";
import { pop, roundStep } from "../draw/scales.js";
import { GREY, RED } from "../draw/theme.js";
import { isRepresentative } from "../film/indexed-film.js";
import { drawDisc, drawFocus } from "./focus.js";
import { drawLetters, drawName } from "./labels.js";
import { Layout } from "./layout.js";
import { markersOf } from "./markers.js";
import { drawTwoMeans } from "./two-means.js";

/**
 * The map of the arms, in the PCA view or in the Ring view.
 * @param {Pen} pen @param {Frame} frame
 * @param {{bare?: boolean, judged?: boolean}} options `bare` leaves out the waiting area and the
 *   axes. `judged` circles exactly the misplaced arms, even while the true groups are hidden.
 * @returns {Spot[]}
 */
export function drawMap(pen, frame, { bare = false, judged = false } = {}) {
  const { revealed } = frame.viewing;
  const layout = new Layout(pen, frame, !bare);
  const markers = markersOf(frame, layout);
  const visible = markers.filter(({ x, y, waiting }) => waiting || layout.shows(x, y));
  const representatives = visible.filter(({ shown }) => isRepresentative(shown));
  const others = visible.filter(({ shown }) => !isRepresentative(shown));
  const focused = frame.animated() ? markers[frame.step.focus?.[0] ?? -1] : undefined;

  const nWaiting = markers.filter(({ state }) => state.role === "waiting").length;
  if (nWaiting && !bare) pen.note(`waiting: ${grouped(nWaiting)}`, layout.waitingArea.left, pen.em);
  pen.within(layout.plot, () => {
    if (!bare) pen.faded(1 - layout.ring, () => drawScale(pen, frame, layout));
    pen.faded(layout.ring, () => drawPlaces(pen, frame, layout));
    pen.faded(frame.film.plane.sigma ? 1 - layout.ring : 0, () => {
      for (const marker of representatives.filter(({ waiting }) => !waiting)) {
        drawDisc(pen, frame, layout, marker, frame.colourOf(marker.arm, marker.state));
      }
    });
    drawFocus(pen, frame, layout, markers);
  });
  for (const marker of [...others, ...representatives]) {
    const { arm, shown } = marker;
    if (marker !== focused) drawArm(pen, frame, layout, marker, shown, 1);
    const misplaced = isMisplaced(frame, arm, shown);
    if (judged ? misplaced : revealed && (misplaced || shown.mistake)) {
      pen.ring(marker.x, marker.y, 1.5 * layout.armRadius + 3, { colour: RED, width: 1.6 });
    }
  }
  const taken = drawLetters(pen, frame, layout, visible);
  if (focused && visible.includes(focused)) {
    drawFocused(pen, frame, layout, focused);
    drawName(pen, layout, focused, taken, frame.step.again ? ", drawn again" : "");
  }
  const followed = markers[frame.viewing.followed];
  if (followed) {
    pen.ring(followed.x, followed.y, 2 * layout.armRadius + 5, { width: 2 });
    if (followed !== focused) drawName(pen, layout, followed, taken);
  }
  if (layout.plot.right < pen.width) drawTwoMeans(pen, frame, layout.plot.right);
  return visible;
}

/** @param {Frame} frame @param {number} arm @param {ArmState} state */
export function isMisplaced({ film }, arm, { group }) {
  return group >= 0 && group !== film.truth[arm];
}

/** A scale bar, and the axes' titles if there is room. @param {Pen} pen @param {Frame} frame @param {Layout} layout */
function drawScale(pen, { film }, { scale, plot }) {
  const { em } = pen;
  const length = roundStep((3 * em) / scale);
  const [right, y] = [plot.right - 0.8 * em, plot.bottom - 0.9 * em];
  pen.rule(right - length * scale, y, right, y, { colour: GREY, width: 2 });
  pen.note(brief(length), right - length * scale - 0.4 * em, y, { align: "right" });
  if (pen.width < 32 * em || pen.context.canvas.closest("dialog") || !film.plane.x_title) return;
  const titles = [`${film.plane.x_title} →`, film.plane.y_title && `↑ ${film.plane.y_title}`];
  pen.note(titles.join("    "), plot.left + 0.4 * em, y);
}

/** The Ring, with a place kept for each group. @param {Pen} pen @param {Frame} frame @param {Layout} layout */
function drawPlaces(pen, { film }, layout) {
  pen.ring(...layout.inRing(0, 0), layout.radius, { colour: GREY, alpha: 0.3 });
  for (const place of film.ring_places) {
    pen.ring(...layout.inRing(...place), 1.4 * layout.armRadius, { colour: GREY, dash: [2, 2] });
  }
}

/** @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker} marker
 * @param {ArmState} state @param {number} size */
function drawArm(pen, frame, layout, { arm, x, y }, state, size) {
  const [colour, radius] = [frame.colourOf(arm, state), size * layout.armRadius];
  if (isRepresentative(state)) pen.star(x, y, size * layout.representativeRadius, colour);
  else if (state.role === "rejected") pen.cross(x, y, Math.max(0.8 * radius, 2.5), { colour });
  else if (state.role === "guessed")
    pen.ring(x, y, 0.9 * radius, { colour, width: 0.3 * radius + 0.4 });
  else if (state.role !== "waiting") pen.dot(x, y, radius, colour, 0.88);
  else pen.dot(x, y, 0.31 * layout.waitingArea.cell, colour, frame.viewing.revealed ? 0.9 : 0.55);
}

/** The arm that the step is about is a diamond until the decision. @param {Pen} pen @param {Frame} frame @param {Layout} layout @param {Marker} marker */
function drawFocused(pen, frame, layout, marker) {
  const { x, y, before, state, decided } = marker;
  const known = isRepresentative(before) && isRepresentative(state);
  const verdict = known ? 1 : state.role === "seen" ? 0 : decided;
  if (verdict < 1) pen.diamond(x, y, 0.7 * pen.em * (1 - verdict));
  const size = isRepresentative(state) ? 1 : (0.55 * pen.em) / layout.armRadius;
  if (!isRepresentative(state)) pen.dot(x, y, 0.75 * pen.em * verdict, pen.theme.paper, 0.85);
  if (verdict > 0) drawArm(pen, frame, layout, marker, state, size * pop(verdict));
}

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const WOBBLE_PIXELS = 5;

/**
 * Let the user move something on a canvas, by dragging or with the arrow keys.
 * @param {HTMLElement} canvas
 * @param {(x: number, y: number) => void} moveTo In CSS pixels.
 * @param {(right: number, up: number) => void} nudge Each is −1, 0 or 1.
 * @param {(x: number, y: number) => boolean} [isOnHandle]
 */
export function draggable(canvas, moveTo, nudge, isOnHandle = () => false) {
  let [startX, startY, following] = [0, 0, false];
  // A finger may be about to scroll the page. It drags only from the handle, or sideways.
  canvas.addEventListener("pointerdown", ({ pointerId, pointerType, offsetX, offsetY }) => {
    canvas.setPointerCapture(pointerId);
    [startX, startY] = [offsetX, offsetY];
    following = pointerType !== "touch" || isOnHandle(offsetX, offsetY);
    if (following) moveTo(offsetX, offsetY);
  });
  canvas.addEventListener("touchstart", (event) => following && event.preventDefault());
  canvas.addEventListener("pointermove", ({ pointerId, offsetX, offsetY }) => {
    if (!canvas.hasPointerCapture(pointerId)) return;
    following ||= Math.abs(offsetX - startX) > Math.abs(offsetY - startY) + WOBBLE_PIXELS;
    if (following) moveTo(offsetX, offsetY);
  });
  canvas.addEventListener("pointerup", ({ pointerId, offsetX, offsetY }) => {
    if (canvas.hasPointerCapture(pointerId)) moveTo(offsetX, offsetY);
  });
  canvas.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    nudge(...ARROWS[event.key]);
  });
}

/** A label with arrows, which shows that it can be dragged. @param {Pen} pen @param {string} text @param {number} x @param {number} y */
export function drawGrip(pen, text, x, y) {
  const label = `◂ ${text} ▸`;
  const half = pen.widthOf(label, { bold: true }) / 2 + 0.5 * pen.em;
  const middle = Math.max(half, Math.min(pen.width - half, x));
  pen.bar(middle - half, y - 0.75 * pen.em, 2 * half, 1.5 * pen.em, pen.theme.ink);
  pen.text(label, middle, y, { align: "center", bold: true, colour: pen.theme.paper });
}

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
  /** Where the canvas was when it was pressed. If it moves after that, the answer does not change. */
  let origin = { left: 0, top: 0 };
  const follow = (/** @type {PointerEvent} */ { clientX, clientY }) =>
    moveTo(clientX - origin.left, clientY - origin.top);

  // A finger may be about to scroll the page. It drags only from the handle, or sideways.
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    origin = canvas.getBoundingClientRect();
    [startX, startY] = [event.clientX, event.clientY];
    following = event.pointerType !== "touch" || isOnHandle(event.offsetX, event.offsetY);
    if (following) follow(event);
  });
  canvas.addEventListener("touchstart", (event) => following && event.preventDefault());
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    const [across, down] = [event.clientX - startX, event.clientY - startY].map(Math.abs);
    following ||= across > down + WOBBLE_PIXELS;
    if (following) follow(event);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) follow(event);
  });
  canvas.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key] || event.altKey || event.metaKey) return; // those go Back
    event.preventDefault();
    nudge(...ARROWS[event.key]);
  });
}

/** A label with arrows, which shows that it can be dragged.
 * @param {Pen} pen @param {string} text @param {number} x @param {number} y
 * @param {number} right It ends here at the latest. @returns {Box} */
export function drawGrip(pen, text, x, y, right = pen.width) {
  const label = `◂ ${text} ▸`;
  const half = pen.widthOf(label, { bold: true }) / 2 + 0.5 * pen.em;
  const middle = Math.max(half, Math.min(right - half, x));
  pen.bar(middle - half, y - 0.75 * pen.em, 2 * half, 1.5 * pen.em, pen.theme.ink);
  pen.text(label, middle, y, { align: "center", bold: true, colour: pen.theme.paper });
  return {
    left: middle - half,
    top: y - 0.75 * pen.em,
    right: middle + half,
    bottom: y + 0.75 * pen.em,
  };
}

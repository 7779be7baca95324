/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Let the user move something on a canvas, by dragging or with the arrow keys.
 * @param {HTMLElement} canvas
 * @param {(x: number, y: number) => void} moveTo In CSS pixels.
 * @param {(right: number, up: number) => void} nudge Each is −1, 0 or 1.
 */
export function draggable(canvas, moveTo, nudge) {
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    // A finger may be about to scroll the page, so it moves nothing yet.
    if (event.pointerType !== "touch") moveTo(event.offsetX, event.offsetY);
  });
  for (const name of /** @type {const} */ (["pointermove", "pointerup"])) {
    canvas.addEventListener(name, ({ pointerId, offsetX, offsetY }) => {
      if (canvas.hasPointerCapture(pointerId)) moveTo(offsetX, offsetY);
    });
  }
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

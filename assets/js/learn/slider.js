import { part, setText } from "../dom.js";
import { Renderer } from "../draw/renderer.js";
import { clamp, ease, mix } from "../draw/scales.js";
import { prefersReducedMotion } from "../draw/theme.js";

const TRANSITION_MS = 220;

/**
 * A picture with one row of data for each stop of a slider. It moves smoothly from row to row.
 * With only one row, the section needs no slider.
 * @template {{stop: number}} Row
 * @param {HTMLElement} section
 * @param {Row[]} rows
 * @param {{start: number, reading: (row: Row) => string, draw: (pen: Pen, row: Row) => void,
 *   also?: (row: Row) => void}} picture `also` shows whatever else follows the row.
 * @param {AbortSignal} signal
 */
export function sliderPicture(section, rows, { start, reading, draw, also }, signal) {
  const slider = /** @type {HTMLInputElement} */ (
    section.querySelector("[type=range]") ??
      Object.assign(document.createElement("input"), { type: "range" })
  );
  const canvas = /** @type {Element} */ (section.querySelector(".acb-plot > canvas"));
  let [shown, from, since] = [rows[start], rows[start], -Infinity];
  const renderer = new Renderer(section, paint, signal);

  function paint() {
    const share = prefersReducedMotion()
      ? 1
      : clamp((performance.now() - since) / TRANSITION_MS, 0, 1);
    shown = between(from, rows[Number(slider.value)], ease(share));
    renderer.draw(canvas, (pen) => draw(pen, shown));
    if (share < 1) renderer.request();
  }

  function changed() {
    [from, since] = [shown, performance.now()];
    refresh();
  }

  function refresh() {
    const row = rows[Number(slider.value)];
    slider.ariaValueText = String(row.stop);
    setText(part(section, "reading"), reading(row));
    also?.(row);
    renderer.request();
  }

  Object.assign(slider, { max: String(rows.length - 1), value: String(start) });
  slider.addEventListener("input", changed, { signal });
  changed();
  return { renderer, refresh };
}

/** Interpolate between two values of the same shape. Whatever is not a number is taken from `to`.
 * @param {any} from @param {any} to @param {number} share @returns {any} */
function between(from, to, share) {
  if (share === 1 || from === undefined) return to;
  if (typeof to === "number") return mix(from, to, share);
  if (Array.isArray(to)) return to.map((each, i) => between(from[i], each, share));
  if (typeof to !== "object" || to === null || from === null) return to;
  return Object.fromEntries(
    Object.keys(to).map((key) => [key, between(from[key], to[key], share)]),
  );
}

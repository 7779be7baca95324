import { part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { clamp, ease, mix } from "../draw/scales.js";
import { prefersStillness } from "../draw/theme.js";

const GLIDE_MS = 220;

/**
 * A picture that glides between the stops of one slider. With one stop it needs no slider.
 * @template {{stop: number}} Row
 * @param {HTMLElement} section
 * @param {Row[]} rows
 * @param {{start: number, reading: (row: Row) => string, draw: (pen: Pen, row: Row) => void}} picture
 * @param {AbortSignal} signal
 */
export function dial(section, rows, { start, reading, draw }, signal) {
  const slider = /** @type {HTMLInputElement} */ (
    section.querySelector("input") ??
      Object.assign(document.createElement("input"), { type: "range" })
  );
  const canvas = /** @type {Element} */ (section.querySelector("canvas"));
  let [shown, from, since] = [rows[start], rows[start], -Infinity];
  const easel = new Easel(section, paint, signal);

  function paint() {
    const share = prefersStillness() ? 1 : clamp((performance.now() - since) / GLIDE_MS, 0, 1);
    shown = between(from, rows[Number(slider.value)], ease(share));
    easel.draw(canvas, (pen) => draw(pen, shown));
    if (share < 1) easel.request();
  }

  function changed() {
    [from, since] = [shown, performance.now()];
    refresh();
  }

  function refresh() {
    const row = rows[Number(slider.value)];
    slider.ariaValueText = String(row.stop);
    setText(part(section, "reading"), reading(row));
    easel.request();
  }

  Object.assign(slider, { max: String(rows.length - 1), value: String(start) });
  slider.addEventListener("input", changed, { signal });
  changed();
  return { easel, refresh };
}

/** Data part way to other data of the same shape. What cannot be mixed is taken from the goal.
 * @param {any} from @param {any} to @param {number} share @returns {any} */
function between(from, to, share) {
  if (share === 1 || from === undefined) return to;
  if (typeof to === "number") return mix(from, to, share);
  if (Array.isArray(to)) return to.map((each, i) => between(from[i], each, share));
  if (typeof to !== "object") return to;
  return Object.fromEntries(
    Object.keys(to).map((key) => [key, between(from[key], to[key], share)]),
  );
}

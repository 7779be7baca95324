import { part, setText } from "../dom.js";
import { clamp } from "../draw/scales.js";

/** The pointer finds a mark within this many pixels. */
const REACH = 16;
const MOST_ZOOM = 40;
const ZOOM_STEP = 1.6;
/** A press that moves fewer pixels than this is a click. */
const CLICK_PIXELS = 4;

/**
 * Hover over a picture for a tooltip, click to follow an arm, and pinch or drag to look closer.
 * On a focused map, the up and down keys choose the arm to follow.
 * @param {HTMLElement} root
 * @param {Renderer} renderer
 * @param {Viewing} viewing
 * @param {() => Playback} playback
 * @param {AbortSignal} signal
 */
export function connectPointer(root, renderer, viewing, playback, signal) {
  const tip = part(root, "tip");
  /** @type {{canvas: Element, find: () => Spot | undefined} | undefined} */
  let tooltip;
  let dragged = 0;
  /** @type {Map<number, Point>} Where each pressed pointer last was on a map. */
  const fingers = new Map();

  /** @template {keyof HTMLElementEventMap} Name @param {Name} name
   * @param {(event: HTMLElementEventMap[Name], canvas: HTMLElement) => void} handle */
  function on(name, handle) {
    const listener = (/** @type {HTMLElementEventMap[Name]} */ event) => {
      if (event.target instanceof HTMLCanvasElement) handle(event, event.target);
    };
    root.addEventListener(name, listener, { signal, passive: false });
  }

  /** @param {{offsetX: number, offsetY: number}} event @param {Element} canvas */
  function nearest({ offsetX, offsetY }, canvas) {
    const distance = (/** @type {Spot} */ { x, y = offsetY }) =>
      Math.hypot(x - offsetX, y - offsetY);
    const near = renderer.spots(canvas).filter((spot) => distance(spot) < REACH);
    return near.sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {number} by @param {number} x With `y`, the point that stays put, from the middle. */
  function zoom(by, x = 0, y = 0) {
    const { factor: before, ...shift } = viewing.zoom;
    const factor = clamp(before * by, 1, MOST_ZOOM);
    const kept = factor > 1.001 ? factor / before : 0;
    viewing.zoom = kept
      ? { factor, x: x + (shift.x - x) * kept, y: y + (shift.y - y) * kept }
      : { factor: 1, x: 0, y: 0 };
    root.classList.toggle("acb-zoomed", Boolean(kept));
    renderer.request();
  }

  function updateTip() {
    const spot = tooltip?.find();
    tip.hidden = !spot;
    if (!spot || !tooltip) return;
    setText(tip, spot.text ?? playback().describe(spot.arm ?? 0, tooltip.canvas));
    const [outer, inner] = [root, tooltip.canvas].map((each) => each.getBoundingClientRect());
    const left = inner.left - outer.left + spot.x - tip.offsetWidth / 2;
    const top = inner.top - outer.top + (spot.y ?? 0) - tip.offsetHeight - REACH;
    tip.style.translate = `${clamp(left, 0, outer.width - tip.offsetWidth)}px ${top}px`;
  }

  const isMap = (/** @type {Element} */ canvas) => canvas.matches(".acb-map > *");
  /** Zoom by how far two fingers have moved apart. @param {PointerEvent} event @param {HTMLElement} canvas */
  function pinch({ pointerId, offsetX, offsetY }, canvas) {
    const [x, y] = fingers.get(pointerId) ?? [offsetX, offsetY];
    const [, [otherX, otherY]] = [...fingers].find(([id]) => id !== pointerId) ?? [0, [x, y]];
    const by = Math.hypot(offsetX - otherX, offsetY - otherY) / Math.hypot(x - otherX, y - otherY);
    dragged = Infinity;
    if (by && Number.isFinite(by)) {
      zoom(by, otherX / canvas.clientWidth - 0.5, otherY / canvas.clientHeight - 0.5);
    }
  }

  on("pointerdown", ({ pointerId, offsetX, offsetY, isPrimary }, canvas) => {
    dragged = 0;
    if (isPrimary) fingers.clear();
    if (isMap(canvas)) fingers.set(pointerId, [offsetX, offsetY]);
  });
  on("pointerup", ({ pointerId }) => fingers.delete(pointerId));
  on("pointercancel", ({ pointerId }) => fingers.delete(pointerId));
  // One finger scrolls the page. Two must not, or the browser would take the gesture over.
  on("touchmove", (event) => fingers.size > 1 && event.cancelable && event.preventDefault());
  on("pointermove", (event, canvas) => {
    const { pointerId, offsetX, offsetY, buttons } = event;
    const [fromX, fromY] = fingers.get(pointerId) ?? [offsetX, offsetY];
    const [movementX, movementY] = [offsetX - fromX, offsetY - fromY];
    if (fingers.size > 1) pinch(event, canvas);
    if (fingers.has(pointerId)) fingers.set(pointerId, [offsetX, offsetY]);
    tooltip = { canvas, find: () => nearest({ offsetX, offsetY }, canvas) };
    if (buttons && fingers.size === 1 && viewing.zoom.factor > 1) {
      const most = viewing.zoom.factor / 2;
      dragged += Math.hypot(movementX, movementY);
      viewing.zoom.x = clamp(viewing.zoom.x + movementX / canvas.clientWidth, -most, most);
      viewing.zoom.y = clamp(viewing.zoom.y + movementY / canvas.clientHeight, -most, most);
      renderer.request();
    }
    updateTip();
  });
  for (const name of /** @type {const} */ (["pointerout", "focusout"])) {
    on(name, () => {
      tooltip = undefined;
      updateTip();
    });
  }
  on("click", (event, canvas) => {
    if (dragged > CLICK_PIXELS) return;
    const arm = nearest(event, canvas)?.arm ?? -1;
    viewing.followed = arm === viewing.followed ? -1 : arm;
    renderer.request();
  });
  on("wheel", (event, canvas) => {
    if (!isMap(canvas) || !(event.ctrlKey || event.metaKey)) return; // a pinch sets ctrlKey
    event.preventDefault();
    const [x, y] = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), x - 0.5, y - 0.5);
  });
  on("keydown", (event, canvas) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!by && event.key !== "Escape") return;
    event.preventDefault();
    viewing.followed = by ? clamp(viewing.followed + by, 0, playback().truth.length - 1) : -1;
    const find = () => renderer.spots(canvas).find(({ arm }) => arm === viewing.followed);
    tooltip = { canvas, find };
    renderer.request();
  });
  part(root, "zoom-in").addEventListener("click", () => zoom(ZOOM_STEP), { signal });
  part(root, "zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP), { signal });
  return { updateTip, resetZoom: () => zoom(0) };
}

import { part, setText } from "../dom.js";
import { clamp } from "../draw/scales.js";

const REACH = 16;
const MOST_ZOOM = 40;
const ZOOM_STEP = 1.6;
/** A press that moves less than this is a click. */
const SLIP = 4;

/**
 * Pointing at the pictures: hover to ask, click to follow an arm, pinch or drag to look closer.
 * The up and down keys do the same on a focused stage.
 * @param {HTMLElement} root
 * @param {Easel} easel
 * @param {Viewing} viewing
 * @param {() => Show} show
 * @param {AbortSignal} signal
 */
export function connectPointer(root, easel, viewing, show, signal) {
  const tip = part(root, "tip");
  /** @type {{canvas: Element, find: () => Spot | undefined} | undefined} */
  let asking;
  let dragged = 0;
  /** @type {Map<number, Point>} Where each pressed pointer last was on a stage. */
  const fingers = new Map();

  /** @template {keyof HTMLElementEventMap} Name @param {Name} name
   * @param {(event: HTMLElementEventMap[Name], canvas: HTMLElement) => void} handle */
  function on(name, handle) {
    const listener = (/** @type {HTMLElementEventMap[Name]} */ event) => {
      if (event.target instanceof HTMLCanvasElement) handle(event, event.target);
    };
    root.addEventListener(name, listener, { signal, passive: false });
  }

  /** @param {MouseEvent} event @param {Element} canvas */
  function nearest({ offsetX, offsetY }, canvas) {
    const distance = (/** @type {Spot} */ { x, y = offsetY }) =>
      Math.hypot(x - offsetX, y - offsetY);
    const near = easel.spots(canvas).filter((spot) => distance(spot) < REACH);
    return near.sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {number} by @param {number} x Of the point that holds still, from the middle. */
  function zoom(by, x = 0, y = 0) {
    const { factor: before, ...shift } = viewing.zoom;
    const factor = clamp(before * by, 1, MOST_ZOOM);
    const kept = factor > 1.001 ? factor / before : 0;
    viewing.zoom = kept
      ? { factor, x: x + (shift.x - x) * kept, y: y + (shift.y - y) * kept }
      : { factor: 1, x: 0, y: 0 };
    root.classList.toggle("acb-zoomed", Boolean(kept));
    easel.request();
  }

  function updateTip() {
    const spot = asking?.find();
    tip.hidden = !spot;
    if (!spot || !asking) return;
    setText(tip, spot.text ?? show().describe(spot.arm ?? 0, asking.canvas));
    const [outer, inner] = [root, asking.canvas].map((each) => each.getBoundingClientRect());
    const left = inner.left - outer.left + spot.x - tip.offsetWidth / 2;
    const top = inner.top - outer.top + (spot.y ?? 0) - tip.offsetHeight - REACH;
    tip.style.translate = `${clamp(left, 0, outer.width - tip.offsetWidth)}px ${top}px`;
  }

  const isStage = (/** @type {Element} */ canvas) => canvas.matches(".acb-stage > *");
  /** Zoom by how far two fingers have parted. @param {PointerEvent} event @param {HTMLElement} canvas */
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
    if (isStage(canvas)) fingers.set(pointerId, [offsetX, offsetY]);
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
    asking = {
      canvas,
      find: () => nearest(/** @type {MouseEvent} */ ({ offsetX, offsetY }), canvas),
    };
    if (buttons && fingers.size === 1 && viewing.zoom.factor > 1) {
      const most = viewing.zoom.factor / 2;
      dragged += Math.hypot(movementX, movementY);
      viewing.zoom.x = clamp(viewing.zoom.x + movementX / canvas.clientWidth, -most, most);
      viewing.zoom.y = clamp(viewing.zoom.y + movementY / canvas.clientHeight, -most, most);
      easel.request();
    }
    updateTip();
  });
  for (const name of /** @type {const} */ (["pointerout", "focusout"])) {
    on(name, () => {
      asking = undefined;
      updateTip();
    });
  }
  on("click", (event, canvas) => {
    if (dragged > SLIP) return;
    const arm = nearest(event, canvas)?.arm ?? -1;
    viewing.followed = arm === viewing.followed ? -1 : arm;
    easel.request();
  });
  on("wheel", (event, canvas) => {
    if (!isStage(canvas) || !(event.ctrlKey || event.metaKey)) return; // a pinch sets ctrlKey
    event.preventDefault();
    const [x, y] = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), x - 0.5, y - 0.5);
  });
  on("keydown", (event, canvas) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!by && event.key !== "Escape") return;
    event.preventDefault();
    viewing.followed = by ? clamp(viewing.followed + by, 0, show().truth.length - 1) : -1;
    asking = {
      canvas,
      find: () => easel.spots(canvas).find(({ arm }) => arm === viewing.followed),
    };
    easel.request();
  });
  part(root, "zoom-in").addEventListener("click", () => zoom(ZOOM_STEP), { signal });
  part(root, "zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP), { signal });
  return { updateTip, resetZoom: () => zoom(0) };
}

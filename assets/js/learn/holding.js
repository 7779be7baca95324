// Taking snapshots by holding a card: with a mouse, a finger or a key.

import { clamp } from "../draw/scales.js";

/** Snapshots per second. The rate grows while the card is held. */
const [FIRST_RATE, GROWTH, TOP_RATE] = [10, 40, 70];
/** A shorter press is a tap, which takes one snapshot. */
const TAP_SECONDS = 0.2;
/** A screen reader cannot hold a button, so its click takes this many. */
const PER_CLICK = 10;
/** In widths of a card: how far a picture is lifted from under a finger, and half of its size there. */
const [LIFT, HALF_LIFTED] = [1.35, 0.7];

/** @param {HTMLElement} button @param {(snapshots: number) => void} take @param {AbortSignal} signal */
export function onHold(button, take, signal) {
  let [since, taken, frame] = [0, 0, 0];

  function tick() {
    const seconds = Math.max((performance.now() - since) / 1000 - TAP_SECONDS, 0);
    const rising = Math.min(seconds, (TOP_RATE - FIRST_RATE) / GROWTH);
    const due = Math.ceil(
      FIRST_RATE * rising + (GROWTH * rising ** 2) / 2 + TOP_RATE * (seconds - rising),
    );
    if (due > taken) take(due - taken);
    taken = due;
    frame = requestAnimationFrame(tick);
  }

  /** @param {string} how "mouse", "touch", "pen" or "key" */
  function start(how) {
    if (frame || button.matches(":disabled")) return;
    if (how === "touch") liftPicture(button);
    [since, taken] = [performance.now(), 0];
    button.parentElement?.setAttribute("data-held", how);
    tick();
  }

  /** @param {boolean} released False if the press was cancelled, as when a finger scrolls. */
  function stop(released) {
    if (frame && released && !taken) take(1);
    cancelAnimationFrame(frame);
    frame = 0;
    button.parentElement?.removeAttribute("data-held");
  }

  /** @param {KeyboardEvent} event @param {() => void} act */
  function onKey(event, act) {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    act();
  }

  const options = { signal };
  button.addEventListener(
    "pointerdown",
    (event) => event.button || start(event.pointerType),
    options,
  );
  button.addEventListener("pointerup", () => stop(true), options);
  for (const name of ["pointerleave", "pointercancel", "blur"]) {
    button.addEventListener(name, () => stop(false), options);
  }
  button.addEventListener("keydown", (event) => onKey(event, () => start("key")), options);
  button.addEventListener("keyup", (event) => onKey(event, () => stop(true)), options);
  button.addEventListener("click", (event) => event.detail || take(PER_CLICK), options);
  button.addEventListener("contextmenu", (event) => event.preventDefault(), options);
  signal.addEventListener("abort", () => stop(false));
}

/** A finger covers the card that it holds, so the picture is shown above the card. If the page's
 * menu or the edge of the screen leaves no room there, it is shown beside the card.
 * @param {HTMLElement} button */
function liftPicture(button) {
  const { left, top, width } = button.getBoundingClientRect();
  const [x, y] = [left + width / 2, top + width / 2];
  const [lift, half] = [LIFT * width, HALF_LIFTED * width];
  const highest = Number.parseFloat(getComputedStyle(button).scrollMarginTop) + half;
  const fitsAbove = y - lift >= highest;
  const sideways = x < innerWidth / 2 ? lift : -lift;
  const toX = clamp(fitsAbove ? x : x + sideways, half, innerWidth - half);
  const toY = Math.max(fitsAbove ? y - lift : y, highest);
  button.style.setProperty("--lift", `${toX - x}px ${toY - y}px`);
}

// Taking snapshots by holding a card: with a mouse, a finger or a key.

/** Snapshots per second. The rate grows while the card is held. */
const [FIRST_RATE, GROWTH, TOP_RATE] = [10, 40, 70];
/** A shorter press is a tap, which takes one snapshot. */
const TAP_SECONDS = 0.2;
/** A screen reader cannot hold a button, so its click takes this many. */
const PER_CLICK = 10;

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
    if (frame) return;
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

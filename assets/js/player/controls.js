import { element, grouped, part, setText } from "../dom.js";
import { isPresenting } from "./presenting.js";

/** Fit the timeline to a new film. @param {Element} root @param {Cue[]} cues @param {Clock} clock */
export function prepareControls(root, cues, { last }) {
  part(root, "scrub").max = String(last);
  const steps = cues.slice(1);
  const starts = steps.flatMap((step, i) => (step.phase === steps[i - 1]?.phase ? [] : [i]));
  const bands = starts.map((start, i) => {
    const band = element("span", "", { flexGrow: String((starts[i + 1] ?? steps.length) - start) });
    band.append(element("span", steps[start].phase));
    return band;
  });
  part(root, "phases").replaceChildren(...bands);
}

/** @param {Element} root @param {Cue[]} cues @param {Clock} clock */
export function drawControls(root, cues, { step, last, playing }) {
  const position = `step ${grouped(step)} of ${grouped(last)}`;
  setText(part(root, "play"), playing ? "Pause" : "Play");
  setText(part(root, "count"), position);
  part(root, "scrub").value = String(step);
  part(root, "scrub").ariaValueText = `${position}, ${cues[step].phase}`;
  part(root, "present").ariaPressed = String(isPresenting());
  root.toggleAttribute("data-playing", playing);
  part(root, "narration").ariaLive = playing ? "off" : "polite";
}

/**
 * Connect the buttons and keys to the actions.
 * @param {HTMLElement} root
 * @param {Clock} clock
 * @param {Record<string, () => void>} actions By the `data-part` of their buttons.
 * @param {EventTarget} keyboard The element on which to listen for keys.
 * @param {AbortSignal} signal
 */
export function connectControls(root, clock, actions, keyboard, signal) {
  for (const [name, act] of Object.entries(actions)) {
    const onClick = (/** @type {MouseEvent} */ event) => {
      act();
      if (event.detail) root.focus({ preventScroll: true }); // after a click, Space plays again
    };
    part(root, name).addEventListener("click", onClick, { signal });
  }
  const [scrub, speed] = [part(root, "scrub"), part(root, "speed")];
  clock.speed = Number(speed.value); // Firefox restores a form's values on a reload
  scrub.addEventListener("input", () => clock.seek(Number(scrub.value)), { signal });
  speed.addEventListener("change", () => (clock.speed = Number(speed.value)), { signal });

  const onKey = (/** @type {KeyboardEvent} */ event) => {
    /** @type {Record<string, () => void>} */
    const keys = {
      " ": actions.play,
      ArrowLeft: actions.back,
      ArrowRight: event.shiftKey ? actions.jump : actions.forward,
    };
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!root.isConnected || belongsToAControl(event)) return;
    event.preventDefault();
    keys[event.key]();
  };
  keyboard.addEventListener("keydown", /** @type {EventListener} */ (onKey), { signal });
}

/** Whether the focused control has its own use for the key. @param {KeyboardEvent} event */
function belongsToAControl({ key, target }) {
  if (!(target instanceof Element)) return false;
  const slider = target.matches("[type=range], [role=slider]");
  const typing = target.matches(
    "input, textarea, select, [contenteditable], [role=tab], [role=radio], [role=option]",
  );
  if (key === " ")
    return (
      !slider && (typing || target.matches("button, summary, [role=button], [role^=menuitem]"))
    );
  return (slider || typing) && !target.matches("[type=checkbox]");
}

import { Clock } from "./clock.js";
import { connectControls, drawControls, prepareControls } from "./controls.js";
import { part } from "./dom.js";
import { copyLink } from "./link.js";
import { keepPlace, readPlace, spell } from "./place.js";
import { togglePresenting } from "./presenting.js";
import { tallestBar } from "./pulls.js";
import { CHARTS, drawStage } from "./stage.js";
import { stateAt } from "./state.js";
import { readTheme } from "./theme.js";

/**
 * Bring player.html to life. The player is a cursor over a film, and holds no statistics.
 * @param {HTMLElement} root
 * @param {Host} host
 * @returns {Widget<{film: string, query?: string, reserved?: string}>}
 */
export function mount(root, { plotly, send }) {
  const listeners = new AbortController();
  const { signal } = listeners;
  const clock = new Clock(changed);
  /** @type {Film} */
  let film;
  let shown = { film: "", query: "" };
  let tallest = 1;
  let frame = 0;

  function changed() {
    drawControls(root, film, clock);
    frame ||= requestAnimationFrame(draw);
    keepPlace(() => (root.isConnected ? place() : undefined));
  }

  function place() {
    return { step: clock.step, reveal: part(root, "reveal").checked, view: "pca" };
  }

  function draw() {
    frame = 0;
    if (!root.isConnected) return;
    const state = stateAt(film, clock.step);
    const revealed = part(root, "reveal").checked;
    const theme = readTheme(root);
    if (send) root.style.colorScheme = theme.dark ? "dark" : "light"; // for the native controls
    drawStage(root, plotly, { film, state, revealed, theme }, tallest);
    root.dataset.step = String(clock.step);
  }

  function nextLandmark() {
    const next = film.steps.findIndex((step, index) => index > clock.step && step.landmark);
    return next < 0 ? clock.last : next;
  }

  const actions = {
    play: () => clock.toggle(),
    back: () => clock.seek(clock.step - 1),
    forward: () => clock.seek(clock.step + 1),
    jump: () => clock.seek(nextLandmark()),
    replay: () => clock.play(0),
    reveal: changed,
    redraw: () => send?.("redraw", true),
    link: () => copyLink(root, `${shown.query}&${spell(place())}`),
    present: togglePresenting,
  };
  connectControls(root, clock, actions, signal);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", changed, { signal });
  const resizes = new ResizeObserver(changed);

  return {
    show({ film: text, query = "", reserved = "4rem" }) {
      root.style.setProperty("--reserved", reserved);
      part(root, "link").hidden = !query;
      part(root, "redraw").hidden = !send;
      const before = shown;
      shown = { film: text, query };
      if (text !== before.film) {
        film = JSON.parse(text);
        tallest = tallestBar(stateAt(film, film.steps.length - 1));
        prepareControls(root, film, clock);
        root.dataset.title = film.title;
        const asked = readPlace();
        if (asked) part(root, "reveal").checked = asked.reveal;
        clock.seek(asked?.step ?? 0);
      } else changed(); // the theme may have changed
      for (const name of CHARTS) resizes.observe(part(root, name));
    },
    destroy() {
      clock.seek(0);
      cancelAnimationFrame(frame);
      listeners.abort();
      resizes.disconnect();
      for (const name of CHARTS) plotly.purge(part(root, name));
    },
  };
}

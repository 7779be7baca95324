import { grouped, part, setText } from "../dom.js";
import { Renderer } from "../draw/renderer.js";
import { clamp, ease } from "../draw/scales.js";
import { prefersReducedMotion } from "../draw/theme.js";
import { Clock } from "../film/clock.js";
import { Sentence } from "../film/sentence.js";
import { connectControls, drawControls, prepareControls } from "./controls.js";
import { connectPointer } from "./pointer.js";
import { race } from "./race.js";
import { solo } from "./solo.js";

/** How long the change between the PCA view and the Ring view takes. */
const MORPH_MS = 800;
/** While the film plays, the captions change no more often than this. */
const CAPTION_MS = 300;

const isLandmark = (/** @type {Cue} */ { landmark }) => landmark;
const isRejection = (/** @type {Cue & Partial<Step>} */ { roles, again, probe }) =>
  (again && probe?.rejected) || roles?.some(([, role]) => role === "rejected");

/** The problem, in one line. @param {number[]} truth */
function statement(truth) {
  return (
    `Sort ${grouped(truth.length)} items (arms) into their ${new Set(truth).size} hidden groups, ` +
    "with as few noisy measurements (pulls) as possible."
  );
}

/** @returns {Viewing} */
export function plainViewing() {
  return { ring: 0, revealed: false, followed: -1, zoom: { factor: 1, x: 0, y: 0 } };
}

/** Plays a film in player.html. It computes no statistics: they are all in the film. */
export class Player {
  /** @type {Playback | undefined} */
  playback;
  viewing = plainViewing();
  /** Called after each frame. */
  onFrame = () => {};
  view = "pca";
  #morph = { from: 0, since: -Infinity };
  #written = { state: "", at: -Infinity };
  #sentence;
  #root;
  #pointer;

  /** @param {HTMLElement} root @param {Record<string, () => void>} actions Further buttons, by
   * their `data-part`. @param {EventTarget} keyboard @param {AbortSignal} signal */
  constructor(root, actions, keyboard, signal) {
    this.#root = root;
    this.#sentence = new Sentence(part(root, "text"));
    this.renderer = new Renderer(root, () => this.#paint(), signal);
    const clock = new Clock(() => this.#changed());
    this.clock = clock;
    const ahead = (/** @type {number} */ step) => step > clock.step;
    const own = {
      play: () => (clock.playing ? clock.pause() : clock.play()),
      back: () => clock.nudge(-1),
      forward: () => clock.nudge(1),
      jump: () => clock.jump(this.#steps(isLandmark).find(ahead) ?? clock.last),
      reject: () => {
        const steps = this.#steps(isRejection);
        clock.jump(steps.find(ahead) ?? steps[0]);
      },
      replay: () => clock.play(0),
      reveal: () => this.reveal(part(root, "reveal").checked),
      pca: () => this.look("pca"),
      ring: () => this.look("ring"),
      offer: () => this.look("ring"),
    };
    connectControls(root, clock, { ...own, ...actions }, keyboard, signal);
    const playback = () => /** @type {Playback} */ (this.playback);
    this.#pointer = connectPointer(root, this.renderer, this.viewing, playback, signal);
  }

  /** @param {Film | Race} content */
  load(content) {
    const root = this.#root;
    if (this.playback && !prefersReducedMotion()) this.renderer.dissolve();
    root.dataset.title = content.title;
    root.dataset.kind = "lanes" in content ? "race" : "solo";
    const playback =
      "lanes" in content ? race(root, this.renderer, content) : solo(root, this.renderer, content);
    this.playback = playback;
    this.viewing.followed = -1;
    this.#written = { state: "", at: -Infinity };
    this.#sentence = new Sentence(part(root, "text"));
    this.#pointer.resetZoom();
    part(root, "ring").disabled = !playback.hasRing;
    if (!playback.hasRing) this.look("pca", true);
    setText(part(root, "jump"), content.landmark);
    this.clock.load(playback.ends, playback.explained);
    setText(part(root, "problem"), statement(playback.truth));
    part(root, "reject").hidden = !this.#steps(isRejection).length;
    prepareControls(root, playback.cues, this.clock);
  }

  /** @param {string} view "pca" or "ring" */
  look(view, atOnce = prefersReducedMotion()) {
    this.view = this.playback?.hasRing ? view : "pca";
    this.#morph = { from: this.viewing.ring, since: atOnce ? -Infinity : performance.now() };
    for (const name of ["pca", "ring"])
      part(this.#root, name).ariaPressed = String(name === this.view);
    this.renderer.request();
  }

  /** @param {boolean} revealed */
  reveal(revealed) {
    this.viewing.revealed = part(this.#root, "reveal").checked = revealed;
    this.renderer.request();
  }

  #changed() {
    if (this.playback) drawControls(this.#root, this.playback.cues, this.clock);
    this.renderer.request();
  }

  /** The steps that pass a test. @param {(cue: Cue) => unknown} wanted */
  #steps(wanted) {
    const cues = this.playback?.cues ?? [];
    return [...cues.keys()].filter((step) => wanted(cues[step]));
  }

  #paint() {
    const { playback, clock, viewing } = this;
    if (!playback) return;
    const now = performance.now();
    const { from, since } = this.#morph;
    const morphed = clamp((now - since) / MORPH_MS, 0, 1);
    viewing.ring = from + (Number(this.view === "ring") - from) * ease(morphed);

    const moment = clock.advance();
    playback.paint(moment, viewing);
    this.#narrate(playback, moment);
    const { step, playing, settled } = clock;
    const state = String([step, playing, settled, viewing.ring < 0.5, viewing.revealed]);
    if (state !== this.#written.state && (!playing || now - this.#written.at > CAPTION_MS)) {
      this.#written = { state, at: now };
      playback.caption(settled ? step : Math.max(step - 1, 0), viewing);
      drawControls(this.#root, playback.cues, clock);
      this.#root.dataset.step = String(step);
    }
    this.#pointer.updateTip();
    const moving = clock.moving || morphed < 1;
    this.#root.toggleAttribute("data-moving", moving);
    if (moving) this.renderer.request();
    this.onFrame();
  }

  /** A step's outcome is told only after it has been shown, and its numbers only in a pause.
   * @param {Playback} playback @param {Moment} moment */
  #narrate(playback, { now }) {
    const { step, settled, playing } = this.clock;
    const { text, detail } = playback.cues[step];
    const shown = now >= playback.ends[step];
    this.#sentence.say(settled ? text : playback.ongoing(step, shown), this.clock);
    setText(part(this.#root, "detail"), settled && !playing ? detail : "");
  }
}

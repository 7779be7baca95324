import { grouped, part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { clamp, ease } from "../draw/scales.js";
import { prefersStillness } from "../draw/theme.js";
import { Clock } from "../film/clock.js";
import { Sentence } from "../film/sentence.js";
import { connectControls, drawControls, prepareControls } from "./controls.js";
import { connectPointer } from "./pointer.js";
import { race } from "./race.js";
import { solo } from "./solo.js";

const MORPH_MS = 800;
/** While steps hurry by, the small print changes no more often than this. */
const GLANCE_MS = 300;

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

/** Brings player.html to life. It is a cursor over a film, and holds no statistics. */
export class Player {
  /** @type {Show | undefined} */
  show;
  viewing = plainViewing();
  /** Called after each frame. */
  onFrame = () => {};
  #view = "pca";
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
    this.easel = new Easel(root, () => this.#paint(), signal);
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
    const show = () => /** @type {Show} */ (this.show);
    this.#pointer = connectPointer(root, this.easel, this.viewing, show, signal);
  }

  get view() {
    return this.#view;
  }

  /** @param {Film | Race} content */
  load(content) {
    const root = this.#root;
    if (this.show && !prefersStillness()) this.easel.dissolve();
    root.dataset.title = content.title;
    root.dataset.kind = "lanes" in content ? "race" : "solo";
    const show =
      "lanes" in content ? race(root, this.easel, content) : solo(root, this.easel, content);
    this.show = show;
    this.viewing.followed = -1;
    this.#written = { state: "", at: -Infinity };
    this.#sentence = new Sentence(part(root, "text"));
    this.#pointer.resetZoom();
    part(root, "ring").disabled = !show.hasRing;
    if (!show.hasRing) this.look("pca", true);
    setText(part(root, "jump"), content.landmark);
    this.clock.load(show.ends, show.explained);
    setText(part(root, "problem"), statement(show.truth));
    part(root, "reject").hidden = !this.#steps(isRejection).length;
    prepareControls(root, show.cues, this.clock);
  }

  /** @param {string} view "pca" or "ring" */
  look(view, atOnce = prefersStillness()) {
    this.#view = this.show?.hasRing ? view : "pca";
    this.#morph = { from: this.viewing.ring, since: atOnce ? -Infinity : performance.now() };
    for (const name of ["pca", "ring"])
      part(this.#root, name).ariaPressed = String(name === this.#view);
    this.easel.request();
  }

  /** @param {boolean} revealed */
  reveal(revealed) {
    this.viewing.revealed = part(this.#root, "reveal").checked = revealed;
    this.easel.request();
  }

  #changed() {
    if (this.show) drawControls(this.#root, this.show.cues, this.clock);
    this.easel.request();
  }

  /** Those of one kind. @param {(cue: Cue) => unknown} wanted */
  #steps(wanted) {
    const cues = this.show?.cues ?? [];
    return [...cues.keys()].filter((step) => wanted(cues[step]));
  }

  #paint() {
    const { show, clock, viewing } = this;
    if (!show) return;
    const now = performance.now();
    const { from, since } = this.#morph;
    const morphed = clamp((now - since) / MORPH_MS, 0, 1);
    viewing.ring = from + (Number(this.#view === "ring") - from) * ease(morphed);

    show.paint(clock.advance(), viewing);
    this.#narrate(show);
    const state = String([
      clock.step,
      clock.playing,
      clock.settled,
      viewing.ring < 0.5,
      viewing.revealed,
    ]);
    if (state !== this.#written.state && (!clock.playing || now - this.#written.at > GLANCE_MS)) {
      this.#written = { state, at: now };
      this.#write(show, clock.step);
    }
    this.#pointer.updateTip();
    const moving = clock.moving || morphed < 1;
    this.#root.toggleAttribute("data-moving", moving);
    if (moving) this.easel.request();
    this.onFrame();
  }

  /** A verdict is told only after its evidence has been shown, and its numbers only in a pause.
   * @param {Show} show */
  #narrate(show) {
    const { step, settled, playing } = this.clock;
    const { text, detail } = show.cues[step];
    this.#sentence.say(settled ? text : show.ongoing(step), this.clock);
    setText(part(this.#root, "detail"), settled && !playing ? detail : "");
  }

  /** @param {Show} show @param {number} step */
  #write(show, step) {
    show.caption(this.clock.settled ? step : Math.max(step - 1, 0), this.viewing);
    drawControls(this.#root, show.cues, this.clock);
    this.#root.dataset.step = String(step);
  }
}

import { bisect } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

/** @type {ArmState} */
const WAITING = {
  step: 0,
  role: "waiting",
  group: -1,
  x: 0,
  y: 0,
  ringX: 0,
  ringY: 0,
  pulls: 0,
  mistake: false,
};

export const isRepresentative = (/** @type {ArmState} */ { role }) => role === "leader";

/** A film, indexed so that any moment of it can be looked up without playing up to it. */
export class IndexedFilm {
  /** @type {ArmState[][]} For each arm, its states in order. */
  histories;
  /** @type {Candidate[]} */
  candidates = [];
  /** @type {number[][]} By step, then by purpose: the pulls so far. */
  spent = [];
  /** @type {Set<Role>} The roles that occur in the film. */
  roles = new Set();

  /** @param {Film} film */
  constructor(film) {
    this.film = film;
    this.histories = film.truth.map(() => [WAITING]);
    film.steps.forEach((step, index) => {
      this.#addStates(step, index);
      this.#addSpending(step);
      if (film.panels[step.panel].kind === "test" && step.focus) this.#addCandidate(step, index);
    });
    /** Whether any arm is ever a plain dot with no group. A candidate under test is a diamond. */
    this.hasUndecidedDots = this.histories.some((states) =>
      states.some(({ role, step }) => role === "seen" && !film.steps[step].probe),
    );
    this.hasTwoMeans = film.steps.some((step) => step.two_means);
    /** The most pulls that any one arm has by the end. */
    this.mostPulls = this.histories.reduce(
      (most, all) => Math.max(most, all.at(-1)?.pulls ?? 0),
      0,
    );
  }

  /** An arm's state before its latest change, and after it.
   * @param {number} arm @param {number} step @returns {[ArmState, ArmState]} */
  states(arm, step) {
    const history = this.histories[arm];
    const latest = bisect(history.length, (index) => history[index].step <= step) - 1;
    return [history[Math.max(latest - 1, 0)], history[latest]];
  }

  /** @param {number} group */
  colour(group) {
    return group < 0 ? GREY : this.film.colours[group % this.film.colours.length];
  }

  /** A group's letter, with its class in the data set if it has one. @param {number} group */
  name(group) {
    return this.film.group_names[group] ?? String(group);
  }

  /** @param {number} group */
  letter(group) {
    return this.name(group).split(" ")[0];
  }

  /** @param {Step} step @param {number} index */
  #addStates({ arms = [], x = [], y = [], pulls = [], roles = [], ring, focus, mistake }, index) {
    const stateOf = (/** @type {number} */ arm) => {
      const history = this.histories[arm];
      const last = history[history.length - 1];
      if (last === WAITING || last.step < index) {
        history.push({ ...last, step: index, role: last === WAITING ? "seen" : last.role });
      }
      return history[history.length - 1];
    };
    arms.forEach((arm, i) => {
      const state = Object.assign(stateOf(arm), { x: x[i], y: y[i] });
      for (const [, counts] of pulls) state.pulls += counts[i];
    });
    for (const [arm, role, group] of roles) {
      Object.assign(stateOf(arm), { role, group, mistake: false });
      this.roles.add(role);
    }
    ring?.arms.forEach((arm, i) => {
      Object.assign(stateOf(arm), { ringX: ring.x[i], ringY: ring.y[i] });
    });
    if (mistake && focus) stateOf(focus[0]).mistake = true;
  }

  /** @param {Step} step */
  #addSpending({ pulls = [] }) {
    const spent = [...(this.spent.at(-1) ?? this.film.purposes.map(() => 0))];
    for (const [purpose, counts] of pulls) for (const count of counts) spent[purpose] += count;
    this.spent.push(spent);
  }

  /** @param {Step} step @param {number} index */
  #addCandidate({ focus = [], probe }, index) {
    const before = this.film.steps[index - 1];
    const goesOn = before?.probe && !before.probe.rejected && before.focus?.[0] === focus[0];
    if (probe?.stage === 0 || !goesOn || !this.candidates.length) {
      this.candidates.push({ arm: focus[0], first: index, last: index, group: -1 });
    }
    const candidate = this.candidates[this.candidates.length - 1];
    candidate.last = index;
    if (!probe) candidate.group = this.states(focus[0], index)[1].group;
  }
}

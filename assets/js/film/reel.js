import { bisect } from "../draw/scales.js";
import { GREY } from "../draw/theme.js";

/** @type {Pose} */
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

/** A film, indexed so that any moment of it can be looked up without playing up to it. */
export class Reel {
  /** @type {Pose[][]} By arm. */
  tracks;
  /** @type {Candidate[]} */
  candidates = [];
  /** @type {number[][]} By step, then by purpose: the pulls so far. */
  spent = [];
  /** @type {Set<Role>} All that occur. */
  roles = new Set();

  /** @param {Film} film */
  constructor(film) {
    this.film = film;
    this.tracks = film.truth.map(() => [WAITING]);
    film.steps.forEach((step, index) => {
      this.#addPoses(step, index);
      this.#addSpending(step);
      if (film.panels[step.panel].kind === "test" && step.focus) this.#addCandidate(step, index);
    });
    /** Of any one arm, by the end. */
    this.mostPulls = this.tracks.reduce((most, all) => Math.max(most, all.at(-1)?.pulls ?? 0), 0);
  }

  /** An arm's pose before its latest change, and after it.
   * @param {number} arm @param {number} step @returns {[Pose, Pose]} */
  poses(arm, step) {
    const track = this.tracks[arm];
    const latest = bisect(track.length, (index) => track[index].step <= step) - 1;
    return [track[Math.max(latest - 1, 0)], track[latest]];
  }

  /** @param {number} group */
  colour(group) {
    return group < 0 ? GREY : this.film.colours[group % this.film.colours.length];
  }

  /** With its class, if it has one. @param {number} group */
  name(group) {
    return this.film.group_names[group] ?? String(group);
  }

  /** @param {number} group */
  letter(group) {
    return this.name(group).split(" ")[0];
  }

  /** @param {Step} step @param {number} index */
  #addPoses({ arms = [], x = [], y = [], pulls = [], roles = [], ring, focus, mistake }, index) {
    const poseOf = (/** @type {number} */ arm) => {
      const track = this.tracks[arm];
      const last = track[track.length - 1];
      if (last === WAITING || last.step < index) {
        track.push({ ...last, step: index, role: last === WAITING ? "seen" : last.role });
      }
      return track[track.length - 1];
    };
    arms.forEach((arm, i) => {
      const pose = Object.assign(poseOf(arm), { x: x[i], y: y[i] });
      for (const [, counts] of pulls) pose.pulls += counts[i];
    });
    for (const [arm, role, group] of roles) {
      Object.assign(poseOf(arm), { role, group, mistake: false });
      this.roles.add(role);
    }
    ring?.arms.forEach((arm, i) => {
      Object.assign(poseOf(arm), { ringX: ring.x[i], ringY: ring.y[i] });
    });
    if (mistake && focus) poseOf(focus[0]).mistake = true;
  }

  /** @param {Step} step */
  #addSpending({ pulls = [] }) {
    const spent = [...(this.spent.at(-1) ?? this.film.purposes.map(() => 0))];
    for (const [purpose, counts] of pulls) for (const count of counts) spent[purpose] += count;
    this.spent.push(spent);
  }

  /** @param {Step} step @param {number} index */
  #addCandidate({ focus = [], probe }, index) {
    if (probe?.stage === 0 || !this.candidates.length) {
      this.candidates.push({ arm: focus[0], first: index, last: index, group: -1 });
    }
    const candidate = this.candidates[this.candidates.length - 1];
    candidate.last = index;
    if (!probe) candidate.group = this.poses(focus[0], index)[1].group;
  }
}

import { brief, counted, element, grouped, part, setText } from "../dom.js";
import { clamp, linear } from "../draw/scales.js";

/** The pulls so far, on a log scale that also shows the bounds, and what they were spent on. */
export class Gauge {
  #indexed;
  #root;
  #percent;

  /** @param {Element} root @param {IndexedFilm} indexed */
  constructor(root, indexed) {
    const { steps, milestones } = indexed.film;
    const values = [steps[steps.length - 1].budget || 1, ...milestones.map(({ value }) => value)];
    const [least, most] = [Math.min(...values) / 4, Math.max(...values) * 1.2];
    const along = linear([Math.log(least), Math.log(most)], 0, 100);
    this.#percent = (/** @type {number} */ pulls) => clamp(along(Math.log(pulls)), 0, 100);
    this.#indexed = indexed;
    this.#root = root;
    part(root, "milestones").replaceChildren(
      ...milestones.map(({ label, value, note }) => {
        const at = this.#percent(value);
        const side = at < 50 ? { left: `${at}%` } : { right: `${100 - at}%` };
        const tick = element("span", `${label} ${brief(value)}`, side);
        tick.classList.toggle("acb-rightward", at < 50);
        tick.title = `${grouped(value)} pulls. ${note}`;
        return tick;
      }),
    );
  }

  /** @param {number} budget */
  fill(budget) {
    setText(part(this.#root, "budget"), counted(budget, "pull"));
    part(this.#root, "fill").style.scale = `${this.#percent(budget) / 100} 1`;
  }

  /** Write each purpose's share of the pulls. @param {number} step */
  split(step) {
    const { film, spent } = this.#indexed;
    const shares = film.purposes.flatMap(({ label }, at) =>
      spent[step][at]
        ? [`${label} ${Math.round((100 * spent[step][at]) / film.steps[step].budget)}%`]
        : [],
    );
    setText(part(this.#root, "split"), shares.join(" · "));
  }
}

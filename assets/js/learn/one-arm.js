import { brief, counted, part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { clamp, during, mix } from "../draw/scales.js";
import { GREY, prefersStillness } from "../draw/theme.js";

const [MANY, SKIPPED] = [50, 37];
const FALL_MS = { one: 300, many: 1100 };
/** In σ, from the middle of the picture to its top. */
const REACH = 2.4;

/** Click to pull. @param {HTMLElement} section @param {Lessons["one_arm"]} pulls @param {AbortSignal} signal */
export function oneArm(section, pulls, signal) {
  const canvas = /** @type {Element} */ (section.querySelector("canvas"));
  let { x, y } = pulls;
  /** @type {number[][]} */
  let means = [];
  let [shown, from, goal, since, length] = [1, 1, 1, -Infinity, 1];
  const easel = new Easel(section, paint, signal);

  /** @param {number} skipped The pulls that move to the back, so that each start differs. */
  function start(skipped) {
    [x, y] = [x, y].map((values) => [...values.slice(skipped), ...values.slice(0, skipped)]);
    means = [x, y].map(runningMeans);
    shown = goal = 1;
    pull(0);
  }

  /** @param {number} more */
  function pull(more) {
    [from, goal] = [shown, Math.min(goal + more, x.length)];
    [since, length] = [performance.now(), more > 1 ? FALL_MS.many : FALL_MS.one];
    const error = Math.hypot(means[0][goal - 1], means[1][goal - 1]);
    setText(
      part(section, "reading"),
      `After ${counted(goal, "pull")} the mean is ${brief(error)} σ from the truth. ` +
        `The disc's radius is 2σ/√n = ${brief(2 / Math.sqrt(goal))} σ.`,
    );
    for (const name of ["pull", "many"]) part(section, name).disabled = goal === x.length;
    easel.request();
  }

  function paint() {
    const share = prefersStillness() ? 1 : clamp((performance.now() - since) / length, 0, 1);
    shown = mix(from, goal, share);
    easel.draw(canvas, draw);
    if (share < 1) easel.request();
  }

  /** @param {Pen} pen */
  function draw(pen) {
    const scale = pen.height / 2 / REACH;
    /** @param {number} across @param {number} up @returns {Point} */
    const at = (across, up) => [pen.width / 2 + scale * across, pen.height / 2 - scale * up];
    const [whole, next] = [Math.floor(shown), Math.ceil(shown)];
    const [meanX, meanY] = means.map((axis) => mix(axis[whole - 1], axis[next - 1], shown - whole));
    const mean = at(meanX, meanY);
    pen.dot(...mean, (2 * scale) / Math.sqrt(shown), GREY, 0.22);
    for (let i = 0; i < next; i++) {
      const fresh = 1 - during(shown - i, 0, 3);
      pen.dot(...at(x[i], y[i]), pen.em * (0.16 + 0.2 * fresh), pen.theme.ink, 0.3 + 0.5 * fresh);
    }
    pen.line([...means[0].slice(0, whole).map((value, i) => at(value, means[1][i])), mean], {
      alpha: 0.6,
    });
    pen.diamond(...mean, 0.6 * pen.em);
    const [left, top] = at(0, 0);
    const arm = 0.45 * pen.em;
    pen.rule(left - arm, top, left + arm, top, { width: 2 });
    pen.rule(left, top - arm, left, top + arm, { width: 2 });
    ["+  the true mean", "◇  the mean of the pulls", "•  one pull"].forEach((label, row) => {
      pen.text(label, 0.8 * pen.em, (1.2 + 1.4 * row) * pen.em, { halo: true });
    });
  }

  for (const target of [canvas, part(section, "pull")]) {
    target.addEventListener("click", () => pull(1), { signal });
  }
  part(section, "many").addEventListener("click", () => pull(MANY), { signal });
  part(section, "again").addEventListener("click", () => start(SKIPPED), { signal });
  setText(part(section, "many"), `Pull ${MANY} times`);
  start(0);
  return easel;
}

/** @param {number[]} values */
function runningMeans(values) {
  let sum = 0;
  return values.map((value, i) => {
    sum += value;
    return sum / (i + 1);
  });
}

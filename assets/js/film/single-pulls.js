// The simulator draws only the mean of a batch of pulls. Under Gaussian noise, the single pulls given
// their mean are that mean plus independent normals minus the normals' own average. The pulls made
// here are only an illustration. Their seed is the step, so they are the same each time.

import { mix } from "../draw/scales.js";
import { normals } from "../normals.js";

/** @typedef {{points: Point[], path: Point[], counts: number[]}} PullSample
 * A sample of the pulls; and the arm's mean and its number of pulls after each of them. */

/** @param {ArmState} before @param {ArmState} after @param {Plane} plane @param {number} seed
 * @param {number} most The size of the sample. @returns {PullSample} */
export function samplePulls(before, after, { sigma, flat }, seed, most) {
  const [known, size] = [before.pulls, after.pulls - before.pulls];
  const length = Math.min(size, most);
  // The first pulls move a mean most, so the sample favours them.
  const growth = (known + size + 1) / (known + 1);
  const taken = Array.from({ length }, (_, i) => {
    const geometric = Math.round((known + 1) * (growth ** ((i + 1) / length) - 1));
    return i + 1 === length ? size : Math.max(geometric, i + 1);
  });
  const normal = normals(seed);

  /** @param {number} from @param {number} to @param {number} noise */
  function along(from, to, noise) {
    const mean = (to * after.pulls - from * known) / size;
    const singles = taken.map(normal);
    let sum = 0;
    const sums = taken.map((count, i) => {
      sum += singles[i] + Math.sqrt(Math.max(count - (taken[i - 1] ?? 0) - 1, 0)) * normal();
      return sum;
    });
    return taken.map((count, i) => ({
      point: mean + noise * (singles[i] - sum / size),
      mean:
        (from * known + count * mean + noise * (sums[i] - (count * sum) / size)) / (known + count),
    }));
  }

  const [xs, ys] = [along(before.x, after.x, sigma), along(before.y, after.y, flat ? 0 : sigma)];
  /** @type {Point[]} */
  const start = known ? [[before.x, before.y]] : [];
  return {
    points: xs.map(({ point }, i) => [point, ys[i].point]),
    path: start.concat(xs.map(({ mean }, i) => [mean, ys[i].mean])),
    counts: [...start.map(() => known), ...taken.map((count) => known + count)],
  };
}

/** The mean and its pulls when a share of the sample has been shown. @param {PullSample} sample @param {number} share */
export function partway({ path, counts }, share) {
  const exact = share * (path.length - 1);
  const [at, next] = [Math.floor(exact), Math.ceil(exact)];
  const [x, y] = [0, 1].map((axis) => mix(path[at][axis], path[next][axis], exact - at));
  return { x, y, pulls: mix(counts[at], counts[next], exact - at), passed: at + 1 };
}

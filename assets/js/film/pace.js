// Each kind of step is slow the first few times, and then hurries.

const FIRST_SECONDS = 1.7;
/** After this many of a kind, a step takes half as long. */
const FAMILIAR = 3.5;
/** However many steps of a kind there are, they get this long in all… */
const KIND_SECONDS = 9;
/** …unless that would give each more than this. */
const UNHURRIED = 0.75;

/** The second at which each step ends. The first is the opening, and takes no time.
 * @param {Step[]} steps */
export function pace(steps) {
  const kinds = steps.map(({ phase, lines }) => `${phase} ${lines}`);
  /** @type {Map<string, number>} */
  const counts = new Map();
  const ranks = kinds.map((kind) => {
    const rank = counts.get(kind) ?? 0;
    counts.set(kind, rank + 1);
    return rank;
  });
  let end = 0;
  return kinds.map((kind, step) => {
    const least = Math.min(UNHURRIED, KIND_SECONDS / (counts.get(kind) ?? 1));
    if (step === 1) end += FIRST_SECONDS; // it has the most to explain
    if (step) end += Math.max(least, FIRST_SECONDS / (1 + (ranks[step] / FAMILIAR) ** 2));
    return end;
  });
}

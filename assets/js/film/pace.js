// Each kind of step is slow the first few times, and quicker after that.

/** The length of the first step of a kind, which the player explains, and of the next few. */
const [EXPLAINED_SECONDS, EARLY_SECONDS] = [2.4, 1.3];
/** After this many of a kind, a step takes half as long. */
const FAMILIAR = 3.5;
/** The steps of one kind get at least KIND_SECONDS in all, or UNHURRIED each if that is less. */
const [KIND_SECONDS, UNHURRIED] = [9, 0.75];

/** The second at which each step ends, and the steps to explain. The first step is the opening,
 * and takes no time. @param {Step[]} steps */
export function pace(steps) {
  const kinds = steps.map(
    ({ phase, lines, again }) => `${phase} ${again ? "again" : lines.at(-1)}`,
  );
  /** @type {Map<string, number>} */
  const counts = new Map();
  const ranks = kinds.map((kind) => {
    const rank = counts.get(kind) ?? 0;
    counts.set(kind, rank + 1);
    return rank;
  });
  const explained = new Set([...steps.keys()].filter((step) => step && !ranks[step]));
  let end = 0;
  const ends = kinds.map((kind, step) => {
    const least = Math.min(UNHURRIED, KIND_SECONDS / (counts.get(kind) ?? 1));
    if (step && step === steps.length - 1) end += UNHURRIED;
    else if (explained.has(step)) end += EXPLAINED_SECONDS;
    else if (step) end += Math.max(least, EARLY_SECONDS / (1 + (ranks[step] / FAMILIAR) ** 2));
    return end;
  });
  return { ends, explained };
}

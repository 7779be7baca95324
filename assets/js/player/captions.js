// The words around a run's pictures.

import { brief, counted, grouped, part, setText } from "../dom.js";
import { writeLegend } from "../draw/legend.js";
import { marksAt, SECRET } from "../pictures/marks.js";

const RING_CAPTION =
  "Not a projection: each arm stands by the group that the method believes it is in, " +
  "or in the middle if in none.";

/** What is going on, whichever arm it is about. @type {Record<string, string>} */
export const PHASES = {
  SRI: "Phase 1 (SRI): find one arm of each group, to represent it.",
  ADC: "Phase 2: give every other arm to the nearest representative.",
  Compare: "Pull each arm alike, and compare it with the representatives so far.",
  Search: "Try ever smaller guesses of the gap, until every group is found.",
  Gap: "Measure the gap between the representatives.",
  Survey: "Pull every arm, and gather evidence on its group.",
  Focus: "Pull only the doubtful arms, and the representatives.",
  Discover: "Pull the doubtful arms, until each joins a group or starts a new one.",
  Track: "Keep pulling until no other grouping fits.",
  Sample: "Pull every arm the same number of times.",
  Pull: "The function chooses which arms to pull.",
  Answer: "The function gives its answer.",
  Cluster: "Group the means of the arms.",
};

/** @type {Record<Look, import("../draw/legend.js").Glyph>} */
const GLYPHS = {
  limit: "dashes",
  ticks: "line",
  path: "line",
  dot: "dot",
  ring: "ring",
  reject: "cross",
  accept: "star",
  mistake: "alarm",
  miss: "alarm",
};

/** @param {Element} root @param {Reel} reel @param {number} index @param {Viewing} viewing */
export function captionStage(root, { film, roles }, index, { ring, revealed }) {
  const missed =
    roles.has("rejected") && film.steps.some((step, i) => i <= index && step.mistake && step.probe);
  const noise = film.plane.sigma && ring < 0.5;
  const oneByOne = film.steps.some(({ focus }) => focus);
  writeLegend(part(root, "stage-key"), [
    [oneByOne, "diamond", "arm being pulled"],
    [roles.has("leader"), "star", "representative"],
    [roles.has("placed"), "dot", "placed arm"],
    [roles.has("guessed"), "ring", "a guess"],
    [roles.has("rejected"), "cross", "rejected"],
    [film.steps.some(({ focus }) => focus?.length === 2), "dashes", "comparison"],
    [noise, "specks", "single pulls"],
    [noise && oneByOne, "trail", "path of the mean"],
    [noise && (oneByOne || roles.has("leader")), "disc", "doubt about the mean here"],
    [noise && oneByOne && film.plane.dim > 2, "halo", "doubt in all dimensions"],
    [revealed, "alarm", missed ? "new, but missed" : "wrong"],
  ]);
  setText(part(root, "stage-caption"), ring < 0.5 ? film.plane.caption : RING_CAPTION);
  part(root, "offer").hidden = ring >= 0.5 || !film.plane.hides_a_gap;
}

/** @param {Element} root @param {Film} film @param {number} index @param {Viewing} viewing */
export function captionPanel(root, film, index, { revealed }) {
  const { panel: at } = film.steps[index];
  const { kind, title, caption, series, while_empty } = film.panels[at];
  const marks =
    series.some(({ look }) => SECRET.includes(look)) && revealed ? marksAt(film, at, index) : [];
  const empty = !film.steps.some(
    (step, i) => i <= index && step.panel === at && (step.choice || step.marks),
  );
  setText(part(root, "panel-title"), title);
  setText(part(root, "panel-caption"), empty && while_empty ? "" : caption);
  setText(part(root, "panel-empty"), empty ? while_empty : "");
  part(root, "panel").ariaLabel = `${title}. ${caption}`;
  const key = part(root, "panel-key");
  if (kind === "test") {
    writeLegend(key, [
      [true, "diamond", "this arm"],
      [true, "ticks", "earlier arms"],
      [true, "upright", "threshold"],
    ]);
    return;
  }
  writeLegend(
    key,
    series.map(({ name, look }, i) => {
      const shown = (!SECRET.includes(look) || marks[i]?.length) && !(empty && while_empty);
      return [shown, GLYPHS[look], name];
    }),
  );
}

/** The lit line, and the whole code that it unfolds to. @param {Element} root @param {Film} film @param {number} index */
export function captionCode(root, film, index) {
  const { lines } = film.steps[index];
  setText(part(root, "line"), film.pseudocode[lines.at(-1) ?? -1]?.trim() ?? "the pseudocode");
  for (const [line, item] of [...part(root, "code").children].entries()) {
    item.ariaCurrent = lines.includes(line) ? "step" : null;
  }
}

/** An arm's numbers. @param {Reel} reel @param {number} arm @param {number} index @param {boolean} revealed */
export function describeArm(reel, arm, index, revealed) {
  const { role, group, pulls, x, y } = reel.poses(arm, index)[1];
  const status = {
    waiting: "not pulled yet",
    seen: "no group yet",
    rejected: "rejected as a twin",
    guessed: `guessed to be in ${reel.name(group)}`,
    placed: `placed in ${reel.name(group)}`,
    leader: `representative of ${reel.name(group)}`,
  }[role];
  const mean = reel.film.plane.flat ? brief(x) : `(${brief(x)}, ${brief(y)})`;
  const numbers = pulls ? `; ${counted(pulls, "pull")}, with mean at ${mean}` : "";
  const truth = revealed ? `; truly in ${reel.name(reel.film.truth[arm])}` : "";
  return `arm ${grouped(arm)}: ${status}${numbers}${truth}`;
}

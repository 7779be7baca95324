// The words around a run's pictures.

import { brief, counted, grouped, part, setText } from "../dom.js";
import { writeLegend } from "../draw/legend.js";
import { marksAt, TRUTH_LOOKS } from "../pictures/marks.js";

const RING_CAPTION =
  "Not a projection: each arm lies near its likely group, or else in the middle.";

/** @type {Record<Look, import("../draw/legend.js").Glyph>} */
const GLYPHS = {
  limit: "dashes",
  ticks: "line",
  path: "line",
  dot: "colouredDot",
  ring: "ring",
  reject: "cross",
  accept: "star",
  mistake: "redRing",
  miss: "redRing",
};

/** The legend of the dots. Their colour says what the method thinks, until the truth is revealed.
 * @param {boolean} placed @param {boolean} undecided @param {boolean} revealed
 * @returns {import("../draw/legend.js").Entry[]} */
export function dotEntries(placed, undecided, revealed) {
  return [
    [
      placed || (undecided && revealed),
      "colouredDot",
      undecided && revealed ? "arm" : "placed arm",
    ],
    [undecided && !revealed, "greyDot", "no group yet"],
  ];
}

/** What the red rings on the map mean at this step. @param {IndexedFilm} indexed @param {number} index */
function meaningOfRings(indexed, index) {
  const { truth } = indexed.film;
  const states = truth.map((_, arm) => indexed.states(arm, index)[1]);
  const misplaced = states.some(({ group }, arm) => group >= 0 && group !== truth[arm]);
  const missed = states.some(({ role, mistake }) => role === "rejected" && mistake);
  if (!missed) return "in a wrong group";
  return misplaced ? "in a wrong group, or rejected by mistake" : "rejected by mistake";
}

/** @param {Element} root @param {IndexedFilm} indexed @param {number} index @param {Viewing} viewing */
export function captionMap(root, indexed, index, { ring, revealed }) {
  const { film, roles } = indexed;
  const noise = film.plane.sigma && ring < 0.5;
  const oneByOne = film.steps.some(({ focus }) => focus);
  writeLegend(part(root, "map-key"), [
    [oneByOne, "diamond", "arm being pulled"],
    [roles.has("leader"), "star", "representative"],
    ...dotEntries(roles.has("placed"), indexed.hasUndecidedDots, revealed),
    [roles.has("guessed"), "ring", "guessed group"],
    [roles.has("rejected"), "cross", "rejected"],
    [film.steps.some(({ focus }) => focus?.length === 2), "dashes", "comparison"],
    [noise, "specks", "single pulls"],
    [noise && oneByOne, "trail", "path of the mean"],
    [noise && (oneByOne || roles.has("leader")), "disc", "noise in this plane"],
    [noise && oneByOne && film.plane.dim > 2, "dottedRing", "noise in all dimensions"],
    [revealed, "redRing", revealed ? meaningOfRings(indexed, index) : ""],
  ]);
  const misjudged = indexed.candidates.some(
    ({ last }) => last <= index && film.steps[last].mistake,
  );
  writeLegend(part(root, "candidates-key"), [[revealed && misjudged, "redRing", "a mistake"]]);
  setText(part(root, "map-caption"), ring < 0.5 ? film.plane.caption : RING_CAPTION);
  part(root, "offer").hidden = ring >= 0.5 || !film.plane.hides_a_gap;
}

/** @param {Element} root @param {Film} film @param {number} index @param {Viewing} viewing */
export function captionPanel(root, film, index, { revealed }) {
  const { panel: at } = film.steps[index];
  const { kind, title, caption, series, while_empty } = film.panels[at];
  const marks =
    series.some(({ look }) => TRUTH_LOOKS.includes(look)) && revealed
      ? marksAt(film, at, index)
      : [];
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
      const shown = (!TRUTH_LOOKS.includes(look) || marks[i]?.length) && !(empty && while_empty);
      return [shown, GLYPHS[look], name];
    }),
  );
}

/** The current line of the pseudocode, also marked in the full listing. @param {Element} root @param {Film} film @param {number} index */
export function captionCode(root, film, index) {
  const { lines } = film.steps[index];
  setText(part(root, "line"), film.pseudocode[lines.at(-1) ?? -1]?.trim() ?? "the pseudocode");
  for (const [line, item] of [...part(root, "code").children].entries()) {
    item.ariaCurrent = lines.includes(line) ? "step" : null;
  }
}

/** An arm's tooltip. @param {IndexedFilm} indexed @param {number} arm @param {number} index @param {boolean} revealed */
export function describeArm(indexed, arm, index, revealed) {
  const { role, group, pulls, x, y } = indexed.states(arm, index)[1];
  const status = {
    waiting: "not pulled yet",
    seen: "no group yet",
    rejected: "rejected as a twin",
    guessed: `guessed to be in ${indexed.name(group)}`,
    placed: `placed in ${indexed.name(group)}`,
    leader: `representative of ${indexed.name(group)}`,
  }[role];
  const mean = indexed.film.plane.flat ? brief(x) : `(${brief(x)}, ${brief(y)})`;
  const numbers = pulls ? `. It has ${counted(pulls, "pull")}, and their mean is at ${mean}` : "";
  const truth = revealed ? `. Its true group is ${indexed.name(indexed.film.truth[arm])}` : "";
  return `Arm ${grouped(arm)}: ${status}${numbers}${truth}.`;
}

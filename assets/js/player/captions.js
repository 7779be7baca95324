// The words around a run's pictures.

import { brief, counted, element, grouped, part, setText } from "../dom.js";
import { marksAt, SECRET } from "../pictures/marks.js";

const RING_CAPTION =
  "Not a projection: each arm stands by the group that the method believes it is in, " +
  "or in the middle if in none.";

/** @type {Record<Look, string>} */
const GLYPHS = {
  limit: "╌",
  ticks: "━",
  path: "━",
  dot: "●",
  ring: "○",
  reject: "✕",
  accept: "☆",
  mistake: "◯",
  miss: "◯",
};

/** @typedef {[glyph: string, label: string, alarming?: boolean]} KeyEntry */

/** @param {Element} root @param {Reel} reel @param {number} index @param {Viewing} viewing */
export function captionStage(root, { film, roles }, index, { ring, revealed }) {
  const missed = film.steps.some((step, i) => i <= index && step.mistake && step.probe);
  /** @type {[unknown, ...KeyEntry][]} */
  const entries = [
    [roles.has("leader"), "★", film.leader],
    [roles.has("rejected"), "✕", "rejected"],
    [roles.has("guessed"), "○", "a guess"],
    [roles.has("placed"), "●", "placed"],
    [film.plane.sigma && ring < 0.5, "·", "single pulls, drawn to illustrate the noise"],
    [revealed, "◯", missed ? "new, but missed" : "wrong", true],
  ];
  writeKey(
    part(root, "stage-key"),
    entries.flatMap(([shown, ...entry]) => (shown ? [entry] : [])),
  );
  setText(part(root, "stage-caption"), ring < 0.5 ? film.plane.caption : RING_CAPTION);
  part(root, "offer").hidden = ring >= 0.5 || !film.plane.hides_a_gap;
}

/** @param {Element} root @param {Film} film @param {number} index @param {Viewing} viewing */
export function captionPanel(root, film, index, { revealed }) {
  const { panel: at } = film.steps[index];
  const { title, caption, series, while_empty } = film.panels[at];
  const marks =
    series.some(({ look }) => SECRET.includes(look)) && revealed ? marksAt(film, at, index) : [];
  const empty = !film.steps.some(
    (step, i) => i <= index && step.panel === at && (step.choice || step.marks),
  );
  setText(part(root, "panel-title"), title);
  setText(part(root, "panel-caption"), empty && while_empty ? "" : caption);
  setText(part(root, "panel-empty"), empty ? while_empty : "");
  part(root, "panel").ariaLabel = `${title}. ${caption}`;
  writeKey(
    part(root, "panel-key"),
    series.flatMap(({ name, look }, i) => {
      const secret = SECRET.includes(look);
      return (secret && !marks[i]?.length) || (empty && while_empty)
        ? []
        : [[GLYPHS[look], name, secret]];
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
    leader: `${reel.film.leader} of ${reel.name(group)}`,
  }[role];
  const mean = reel.film.plane.flat ? brief(x) : `(${brief(x)}, ${brief(y)})`;
  const numbers = pulls ? `; ${counted(pulls, "pull")}, with mean at ${mean}` : "";
  const truth = revealed ? `; truly in ${reel.name(reel.film.truth[arm])}` : "";
  return `arm ${grouped(arm)}: ${status}${numbers}${truth}`;
}

/** @param {HTMLElement} target @param {KeyEntry[]} entries */
function writeKey(target, entries) {
  if (target.dataset.entries === String(entries)) return;
  target.dataset.entries = String(entries);
  target.replaceChildren(
    ...entries.map(([glyph, label, alarming]) => {
      const entry = element("span", label);
      entry.dataset.glyph = glyph;
      entry.classList.toggle("acb-alarm", Boolean(alarming));
      return entry;
    }),
  );
}

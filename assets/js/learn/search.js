// The student decides on each of SRI's candidates, and then sees what SRI did.

import { counted, part, setText } from "../dom.js";
import { drawXAxis } from "../draw/axes.js";
import { Renderer } from "../draw/renderer.js";
import { clamp } from "../draw/scales.js";
import { drawLaws, tallestOf } from "../pictures/laws.js";
import { Average } from "./average.js";
import { Card, PILES } from "./card.js";
import { writeValues } from "./formulas.js";
import { reserveRoom } from "./reserve.js";
import { costs, question, reason } from "./search-words.js";

const TESTS = ["reject", "more", "pass"];

/** @param {HTMLElement} root @param {Game} game @param {AbortSignal} signal */
export function searchSection(root, game, signal) {
  const section = part(root, "search");
  const own = (/** @type {string} */ name) => part(section, name);
  const renderer = new Renderer(section, paint, signal);
  const choices = [...section.querySelectorAll("button")].filter(({ value }) => value);
  const cards = [...PILES.map((name) => `Representative ${name}`), "The card being tested"].map(
    (name) => new Card(root, own("table"), name),
  );
  for (const { button } of cards) button.inert = true;
  const rejections = (/** @type {Deal} */ { moves }) =>
    moves.filter(({ kind }) => kind === "reject");
  // Only deals with several rejections are used. Those that draw no card twice come first, and
  // among them those that reject a card at a later stage.
  const rank = (/** @type {Deal} */ deal) =>
    (deal.moves.some(({ again }) => again) ? 2 : 0) +
    (rejections(deal).some(({ stage }) => stage > 0) ? 0 : 1);
  const deals = game.deals
    .filter((deal) => rejections(deal).length > 1)
    .sort((a, b) => rank(a) - rank(b));
  /** The deal, its move that is being decided, and the student's answer. */
  let [round, at, answer] = [0, 1, ""];

  const deal = () => deals[round % deals.length];
  const upcoming = () =>
    deal().moves.findIndex(({ kind }, index) => index > at && TESTS.includes(kind));
  const averageOf = (/** @type {Move} */ move) => Average.blank(deal()).addMove(move, game);

  function paint() {
    const { moves } = deal();
    const move = moves[at];
    // An answer shows this move. If the card passed, it also shows the next, which accepts it.
    const revealed = move.kind === "pass" ? 2 : 1;
    const done = moves.slice(0, answer ? at + revealed : at);
    const found = done.filter(({ kind }) => kind === "accept");
    for (const pile of PILES.keys()) {
      if (!found[pile]) cards[pile].show({ pile: -1, caption: "not found" });
      else {
        const caption = counted(found[pile].snapshots, "pull");
        cards[pile].show({ average: averageOf(found[pile]), pile, representative: true, caption });
      }
    }
    const caption = counted(move.snapshots, move.stage ? "new pull" : "pull");
    setText(part(cards[PILES.length].element, "number"), String(move.card + 1));
    cards[PILES.length].show({ average: averageOf(move), pile: -1, caption, chosen: true });
    setText(own("prompt"), answer ? reason(deal(), at, answer) : question(move, game));
    setText(own("reading"), costs(done));
    writeValues(section, {
      s: move.stage + 1,
      n_s: move.snapshots,
      n_max: found[0].snapshots,
      score: Number(move.distance.toFixed(1)),
      t_s: answer ? game.stages[move.stage].threshold : "?",
      d: deal().pictures[0].length,
    });
    for (const button of choices) {
      button.ariaPressed = String(button.value === answer);
      button.disabled = Boolean(answer) && button.value !== answer;
    }
    own("next").style.visibility = answer ? "" : "hidden";
    setText(own("next"), upcoming() < 0 ? "Try new cards" : "Next");
    renderer.draw(own("stages"), (pen) => drawStages(pen, moves.slice(at - move.stage, at + 1)));
  }

  /** @param {Pen} pen @param {Move[]} tests This card's tests so far. */
  function drawStages(pen, tests) {
    const [{ em }, { stages }] = [pen, game];
    /** @type {Span} */
    const range = [0.8 * stages[0].laws[0].span[0], 0.95 * stages[0].laws[1].span[1]];
    const title = "score: squared distance, minus what noise adds";
    const { box, x } = drawXAxis(pen, range, title, 1.4 * em);
    const pitch = (box.bottom - box.top) / stages.length;
    stages.forEach(({ pulls, threshold, laws }, stage) => {
      const baseline = box.top + (stage + 1) * pitch;
      const [row, test] = [{ ...box, top: baseline - 0.9 * pitch, bottom: baseline }, tests[stage]];
      const decided = test && (answer || stage < tests.length - 1);
      const names = stage ? undefined : ["what a twin scores", "what a new picture scores"];
      const [shown, tallest] = [decided ? threshold : undefined, tallestOf([laws])];
      const draw = () => drawLaws(pen, row, x, { laws, threshold: shown, tallest, names });
      pen.faded(test ? 1 : 0.3, draw);
      const fresh = counted(pulls, stage ? "new pull" : "pull");
      pen.note(`stage ${stage + 1}: ${fresh}`, row.right, row.top + 0.6 * em, {
        align: "right",
        halo: true,
      });
      if (decided)
        pen.note("threshold", x(threshold) + 0.3 * em, row.top + 0.6 * em, { halo: true });
      if (!test) return;
      const across = clamp(x(test.distance), 0.6 * em, pen.width - 0.6 * em);
      pen.diamond(across, baseline - 0.6 * em, 0.6 * em);
      const name = `card ${test.card + 1}`;
      pen.text(name, across, baseline - 1.8 * em, { align: "center", halo: true, bold: true });
    });
  }

  const prompts = deals.flatMap((each) =>
    each.moves.flatMap((move, index) =>
      TESTS.includes(move.kind)
        ? [question(move, game), ...TESTS.map((choice) => reason(each, index, choice))]
        : [],
    ),
  );
  reserveRoom(own("prompt"), prompts);
  reserveRoom(
    own("reading"),
    deals.map(({ moves }) => costs(moves)),
  );
  for (const button of choices) {
    button.addEventListener("click", () => {
      answer ||= button.value;
      renderer.request();
    });
  }
  own("next").addEventListener("click", () => {
    [round, at, answer] = upcoming() < 0 ? [round + 1, 1, ""] : [round, upcoming(), ""];
    paint();
    choices[0].focus({ preventScroll: true });
  });
  return renderer;
}

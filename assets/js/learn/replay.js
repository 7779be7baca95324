// ACB's run on a deal, shown on the cards.

import { grouped } from "../dom.js";
import { during } from "../draw/scales.js";
import { stepAt } from "../film/clock.js";
import { Average } from "./average.js";

/** How long each kind of move takes. @type {Partial<Record<Move["kind"], number>>} */
const SECONDS = { accept: 1.4, centre: 1.1, assign: 0.45 };
const [TEST_SECONDS, ENDING_SECONDS] = [0.8, 0.3];

/** Step 0 is the opening, each move is a step, and the last step is the ending. */
export class Replay {
  /** @param {Deal} deal @param {Game} game */
  constructor(deal, game) {
    this.deal = deal;
    this.game = game;
    const kinds = deal.moves.map(({ kind, again }) => (again ? "again" : kind));
    let end = 0;
    const ends = deal.moves.map(({ kind }) => (end += SECONDS[kind] ?? TEST_SECONDS));
    this.ends = [0, ...ends, end + ENDING_SECONDS];
    this.explained = new Set(kinds.map((kind) => kinds.indexOf(kind) + 1));
    /** The step at which ACB begins to sort the other cards, and so to give the answer away. */
    this.sortsFrom = kinds.indexOf("assign") + 1;
    this.total = deal.moves.reduce((sum, { snapshots }) => sum + snapshots, 0);
  }

  /** The cards at a second of the run. @param {number} now @returns {CardLook[]} */
  looks(now) {
    const { deal, ends } = this;
    const step = stepAt(ends, now);
    /** @type {(CardLook & {average: Average})[]} */
    const looks = deal.truth.map(() => ({ average: Average.blank(deal), pile: -1, caption: "" }));
    deal.moves.slice(0, step).forEach((move, index) => {
      const [look, share] = [looks[move.card], during(now, ends[index], ends[index + 1])];
      look.average.addMove(move, this.game, share);
      look.caption = look.average.count ? grouped(look.average.count) : "";
      look.chosen = index + 1 === step;
      if (share < 1 || (move.kind !== "accept" && move.kind !== "assign")) return;
      const first = deal.moves.find(({ kind, pile }) => kind === "accept" && pile === move.pile);
      look.pile = move.pile;
      look.representative = move.kind === "accept";
      look.wrong =
        step > deal.moves.length && deal.truth[move.card] !== deal.truth[first?.card ?? 0];
    });
    return looks;
  }

  /** What is going on, while a step is under way. @param {number} step */
  ongoing(step) {
    const { moves } = this.deal;
    const { kind, snapshots } = moves[Math.min(Math.max(step, 1), moves.length) - 1];
    if (kind === "assign")
      return `Each other card gets only ${snapshots} new snapshots, and joins the closest representative.`;
    if (kind === "centre")
      return "All three representatives are found. Now ACB makes them very clear.";
    const found = moves.slice(0, Math.max(step - 1, 0)).filter((move) => move.kind === "accept");
    if (!found.length) return "ACB picks cards at random, to find one card of each picture.";
    return `ACB has ${found.length} of the 3 pictures. It tests random cards until one shows a new picture.`;
  }

  /** The outcome of a step. @param {number} step */
  outcome(step) {
    const { moves, correct } = this.deal;
    if (step <= moves.length) return moves[step - 1]?.text ?? this.ongoing(step);
    return `ACB ${correct ? "got every card right" : "made a mistake"}, with ${grouped(this.total)} snapshots.`;
  }
}

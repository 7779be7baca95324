// What the search says. Every number is read from ACB's moves.

import { brief, grouped } from "../dom.js";
import { PILES } from "./card.js";

const LIST = new Intl.ListFormat("en-GB");
const sum = (/** @type {number[]} */ values) => values.reduce((a, b) => a + b, 0);

/** The pulls of each stage of a card's test, up to this move. @param {Move[]} moves @param {number} at */
const stagePulls = (moves, at) =>
  moves.slice(at - moves[at].stage, at + 1).map(({ snapshots }) => snapshots);

/** @param {Move} move @param {Game} game */
export function question({ again, stage, card, distance, pile }, { gap }) {
  const score = brief(Number(distance.toFixed(1)));
  return (
    `Stage ${stage + 1}: card ${card + 1}${again ? ", drawn again by chance," : ""} scores ${score} against ${PILES[pile]}, ` +
    `its nearest representative. A twin scores about 0, and a new picture about ${gap ** 2}. What would you do?`
  );
}

/** What SRI did, and why. @param {Deal} deal @param {number} at The move. @param {string} answer The student's. */
export function reason({ moves, truth }, at, answer) {
  const { kind, card, pile } = moves[at];
  const start = answer === kind ? "SRI agrees:" : "SRI decides otherwise:";
  if (kind === "more") {
    const doubt =
      answer === "pass"
        ? "The card looks new, but one wrong representative would ruin the answer"
        : "The score is over the threshold, so the card may be new";
    return `${start} pull more. ${doubt}. Only a card that passes every stage is accepted.`;
  }
  if (kind === "pass") {
    const { pile: next, snapshots } = moves[at + 1];
    const ending = next === PILES.length - 1 ? " The search is over." : "";
    return (
      `${start} a new group. The card passed the last and strictest test. It becomes ` +
      `representative ${PILES[next]}, and gets ${snapshots} new pulls for a clear picture.${ending}`
    );
  }
  const found = moves.slice(0, at).filter((move) => move.kind === "accept");
  const twin = found.find((move) => truth[move.card] === truth[card]);
  let outcome = "In fact it was new, but its picture can be drawn again";
  if (twin)
    outcome = twin.pile === pile ? "It really was" : `In fact it was a twin of ${PILES[twin.pile]}`;
  const pulls = stagePulls(moves, at);
  const cost = pulls.length > 1 ? `${pulls.join(" + ")} = ${sum(pulls)}` : `only ${pulls[0]}`;
  return `${start} a twin of ${PILES[pile]}, since the score is under the threshold. ${outcome}. This rejection cost ${cost} pulls.`;
}

/** The pulls that the rejected cards and the representatives have cost. @param {Move[]} done The moves so far. */
export function costs(done) {
  const rejected = done.flatMap(({ kind }, at) =>
    kind === "reject" ? [grouped(sum(stagePulls(done, at)))] : [],
  );
  const sentences = [`Representative A needed no test, and got ${done[0].snapshots} pulls.`];
  const passed = done.findIndex(({ kind }) => kind === "pass");
  if (passed >= 0) {
    const [tests, picture] = [stagePulls(done, passed).join(" + "), done[passed + 1].snapshots];
    sentences.push(
      `Each later one got ${tests} pulls in its test, and then ${picture} for its picture.`,
    );
  }
  if (rejected.length) sentences.push(`Rejections cost ${LIST.format(rejected)} pulls.`);
  return sentences.join(" ");
}

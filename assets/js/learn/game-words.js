// What the card game says. Each function gives a headline, and a longer sentence to go under it.

import { counted, grouped, percent } from "../dom.js";

/** @typedef {import("./student-game.js").StudentGame} StudentGame */

/** While the student plays. @param {StudentGame} student @param {number} chosen A card, or −1. */
export function guidance(student, chosen) {
  if (chosen < 0) {
    return [
      "Press a card, and keep holding.",
      "Watch its picture come out of the noise. Once you know the three pictures, a short look may be enough.",
    ];
  }
  if (!student.unsorted)
    return ["Every card is sorted. Are you sure?", "You can still look again, or move a card."];
  const { count } = student.averages[chosen];
  let next = "hold another card";
  if (student.piles[chosen] < 0) next = count ? "choose its pile: A, B or C" : "hold it";
  return [
    `Card ${chosen + 1} has ${counted(count, "snapshot")}. Now ${next}.`,
    `Cards with the same picture belong in one pile. You have ${counted(student.unsorted, "card")} left to sort.`,
  ];
}

/** Once the game is over: what the student's score means. @param {StudentGame} student @param {Game} game */
export function verdict(student, { delta }) {
  if (!student.scored) {
    return [
      "This game is over, because you have seen ACB's piles.",
      "Press New cards to play a game of your own.",
    ];
  }
  const wrong = student.wrong.filter(Boolean).length;
  const result = wrong ? `You got ${counted(wrong, "card")} wrong` : "You got every card right";
  const { chance } = student;
  let meaning = "You were right this time, but would you be right every time?";
  if (student.familiar) meaning = "You had already seen the answer to this deal.";
  else if (wrong && chance < 1 - delta) meaning = "You took too few snapshots.";
  else if (wrong) meaning = "The eye needs more snapshots than a computer does.";
  return [
    `${result}, with ${counted(student.total, "snapshot")}.`,
    `${meaning} With your snapshots, a computer that is told the three pictures wins ` +
      `${percent(Math.min(chance, 0.999))} of games. ACB is not told them.`,
  ];
}

/** While ACB plays, and at its end. @param {import("./replay.js").Replay} replay @param {Clock} clock */
export function commentary(replay, { step, last, settled }) {
  const headline = settled ? replay.outcome(step) : replay.ongoing(step);
  if (step < last) {
    return [
      headline,
      "A representative ★ is the card that stands for one picture. The number under a card counts its snapshots.",
    ];
  }
  const looks = replay.looks(replay.ends[last]);
  const [representatives, others] = [true, false].map((wanted) =>
    looks.filter((look) => look.representative === wanted).map((look) => look.average?.count ?? 0),
  );
  const summary =
    `It made the three representatives clear, with ${span(representatives)} snapshots each. ` +
    `Each other card got only ${span(others)}. With hundreds of cards, that is far cheaper than making every card clear.`;
  const allowed = `Its promise allows a mistake in ${percent(replay.game.delta)} of games.`;
  return [headline, replay.deal.correct ? summary : `${summary} ${allowed}`];
}

/** For example "23 to 40". @param {number[]} counts */
function span(counts) {
  const [least, most] = [Math.min(...counts), Math.max(...counts)].map(grouped);
  return least === most ? least : `${least} to ${most}`;
}

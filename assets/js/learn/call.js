// The student decides on each of SRI's candidates, and then sees what SRI did.

import { brief, counted, grouped, part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { AXIS_EMS } from "../draw/pen.js";
import { clamp, linear, ticks } from "../draw/scales.js";
import { drawLaws, tallestOf } from "../pictures/laws.js";
import { Average } from "./average.js";
import { Card, PILES } from "./card.js";

const TESTS = ["reject", "more", "pass"];

/** @param {HTMLElement} root @param {Game} game @param {AbortSignal} signal */
export function makeTheCall(root, game, signal) {
  const section = part(root, "call");
  const own = (/** @type {string} */ name) => part(section, name);
  const easel = new Easel(section, paint, signal);
  const choices = [...section.querySelectorAll("button")].filter(({ value }) => value);
  const cards = [...PILES.map((name) => `Representative ${name}`), "The card being tested"].map(
    (name) => new Card(root, own("table"), name),
  );
  for (const { button } of cards) button.inert = true;
  const rejections = (/** @type {Deal} */ { moves }) =>
    moves.filter(({ kind }) => kind === "reject");
  // Those with several rejections teach most, and one at a later stage most of all.
  const deals = game.deals
    .filter((deal) => rejections(deal).length > 1)
    .sort((a, b) => lateness(b) - lateness(a));
  /** The deal, its move that is being decided, and the student's call on it. */
  let [round, at, call] = [0, 1, ""];

  /** @param {Deal} deal */
  function lateness(deal) {
    const plain = !deal.moves.some(({ again }) => again);
    return 2 * Number(plain) + Number(rejections(deal).some(({ stage }) => stage > 0));
  }

  const deal = () => deals[round % deals.length];
  const upcoming = () =>
    deal().moves.findIndex(({ kind }, index) => index > at && TESTS.includes(kind));
  const averageOf = (/** @type {Move} */ move) =>
    new Average(deal().pictures[0].length, deal().contrast).addMove(move, game);

  /** What SRI did, and why. @param {Move} move @param {Move[]} stars */
  function reason({ kind, card, pile, stage }, stars) {
    const { truth } = deal();
    const isTwin = stars.some((star) => truth[star.card] === truth[card]);
    const start = call === kind ? "SRI agrees:" : "SRI decides otherwise:";
    if (kind === "more") {
      const doubt =
        call === "pass"
          ? "It looks new, but one wrong representative would ruin the answer"
          : "It is over the threshold, so it may be new";
      return `${start} pull more. ${doubt}. Only a card that passes all ${game.stages.length} stages is accepted.`;
    }
    if (kind === "pass")
      return `${start} a new group. It passed the last and strictest test, so it gets a star and many more pulls.`;
    const cost = game.stages.slice(0, stage + 1).reduce((sum, { pulls }) => sum + pulls, 0);
    const outcome = isTwin
      ? "It really was a twin"
      : "In truth it was new, but another card of its picture will come";
    return `${start} a twin of ${PILES[pile]}, since it is under the threshold. ${outcome}. This rejection cost only ${cost} pulls.`;
  }

  /** The mean pulls of a rejection, and of an acceptance, so far. @param {Move[]} done */
  function costs(done) {
    /** @type {Record<string, number[]>} */
    const ended = { reject: [], accept: [] };
    let spent = 0;
    for (const { kind, snapshots } of done.slice(1)) {
      spent += snapshots;
      ended[kind]?.push(spent);
      if (ended[kind]) spent = 0;
    }
    const told = [
      ["Rejected", ended.reject],
      ["Accepted", ended.accept],
    ].flatMap(([name, each]) =>
      each.length
        ? [`${name}: ${/** @type {number[]} */ (each).map(grouped).join(", ")} pulls.`]
        : [],
    );
    return told.length ? `All the pulls that each card cost. ${told.join(" ")}` : "";
  }

  function paint() {
    const { moves } = deal();
    const move = moves[at];
    const done = moves.slice(0, at + (call ? 1 : 0) + (call && move.kind === "pass" ? 1 : 0));
    const stars = done.filter(({ kind }) => kind === "accept");
    PILES.forEach((_, pile) => {
      const star = stars[pile];
      const caption = star ? counted(star.snapshots, "pull") : "not found";
      cards[pile].show({
        average: star && averageOf(star),
        pile: star ? pile : -1,
        star: Boolean(star),
        caption,
      });
    });
    const caption = counted(move.snapshots, "pull");
    setText(part(cards[PILES.length].element, "number"), String(move.card + 1));
    cards[PILES.length].show({ average: averageOf(move), pile: -1, caption, chosen: true });
    const again = move.again ? "By chance, this card is drawn a second time. " : "";
    const question =
      `${again}Stage ${move.stage + 1}: card ${move.card + 1} scores ${brief(Number(move.distance.toFixed(1)))} against ` +
      `${PILES[move.pile]}, its nearest representative. A twin scores about 0, and a new picture about ${game.gap ** 2}. What would you do?`;
    setText(own("prompt"), call ? reason(move, stars) : question);
    setText(own("reading"), costs(done));
    for (const button of choices) {
      button.ariaPressed = String(button.value === call);
      button.disabled = Boolean(call) && button.value !== call;
    }
    own("next").style.visibility = call ? "" : "hidden";
    setText(own("next"), upcoming() < 0 ? "All found. New cards" : "Next");
    easel.draw(own("stages"), (pen) => drawStages(pen, moves.slice(at - move.stage, at + 1)));
  }

  /** @param {Pen} pen @param {Move[]} tests Of this card, so far. */
  function drawStages(pen, tests) {
    const [{ em }, { stages }] = [pen, game];
    const box = {
      left: 1,
      top: 1.4 * em,
      right: pen.width - 1,
      bottom: pen.height - AXIS_EMS * em,
    };
    /** @type {Span} */
    const range = [0.8 * stages[0].laws[0].span[0], 0.95 * stages[0].laws[1].span[1]];
    const [x, pitch] = [linear(range, box.left, box.right), (box.bottom - box.top) / stages.length];
    stages.forEach(({ pulls, threshold, laws }, stage) => {
      const floor = box.top + (stage + 1) * pitch;
      const [row, test] = [{ ...box, top: floor - 0.9 * pitch, bottom: floor }, tests[stage]];
      const decided = test && (call || stage < tests.length - 1);
      const names = stage ? undefined : ["what a twin scores", "what a new picture scores"];
      pen.faded(test ? 1 : 0.3, () => {
        drawLaws(pen, row, x, {
          laws,
          threshold: decided ? threshold : undefined,
          tallest: tallestOf([laws]),
          names,
        });
      });
      pen.note(`stage ${stage + 1}: ${counted(pulls, "pull")}`, row.right, row.top + 0.6 * em, {
        align: "right",
        halo: true,
      });
      if (decided)
        pen.note("threshold", x(threshold) + 0.3 * em, row.top + 0.6 * em, { halo: true });
      if (!test) return;
      const across = clamp(x(test.distance), 0.6 * em, pen.width - 0.6 * em);
      pen.diamond(across, floor - 0.6 * em, 0.6 * em);
      pen.text(`card ${test.card + 1}`, across, floor - 1.8 * em, {
        align: "center",
        halo: true,
        bold: true,
      });
    });
    pen.axis(
      box,
      x,
      ticks(range, pen.width / (4 * em)),
      "score: squared distance, minus what noise adds",
    );
  }

  for (const button of choices) {
    button.addEventListener("click", () => {
      call ||= button.value;
      easel.request();
    });
  }
  own("next").addEventListener("click", () => {
    [round, at, call] = upcoming() < 0 ? [round + 1, 1, ""] : [round, upcoming(), ""];
    paint();
    choices[0].focus({ preventScroll: true });
  });
  return easel;
}

// The card game: the student plays, the truth is shown, and then ACB plays the same cards.

import { counted, element, grouped, part, percent, setText } from "../dom.js";
import { Renderer } from "../draw/renderer.js";
import { prefersReducedMotion } from "../draw/theme.js";
import { Clock } from "../film/clock.js";
import { Sentence } from "../film/sentence.js";
import { writeBars } from "./bars.js";
import { Card, PILE_COLOURS, PILES } from "./card.js";
import { onHold } from "./holding.js";
import { Replay } from "./replay.js";
import { StudentGame } from "./student-game.js";

/** Each card turns over this long after the one before it. */
const FLIP_MS = 25;
/** The bars of the score reach this many snapshots, unless someone has taken more. */
const USUAL_SCORE = 1500;

const HOW_TO_PLAY =
  "Watch its picture come out of the noise. Once you know the three pictures, a short look may be enough.";
const WHILE_ACB_PLAYS =
  "A representative ★ is the card that stands for one picture. The number under a card counts its snapshots.";

/** @param {HTMLElement} root @param {Game} game @param {AbortSignal} signal */
export function cardGame(root, game, signal) {
  const section = part(root, "game");
  const own = (/** @type {string} */ name) => part(section, name);
  const renderer = new Renderer(section, paint, signal);
  const clock = new Clock(() => renderer.request());
  const sentence = new Sentence(own("says"));
  let [student, replay] = [new StudentGame(game.deals[0]), new Replay(game.deals[0], game)];
  /** "yours", "truth" or "acb". */
  let view = "yours";
  let [chosen, committed] = [-1, false];
  const playing = () => view === "yours" && !committed;

  const cards = student.deal.truth.map((_, card) => {
    const made = new Card(root, own("table"), `Card ${card + 1}`, String(card + 1));
    onHold(made.button, (snapshots) => take(card, snapshots), signal);
    made.button.addEventListener(
      "focus",
      () => made.button.matches(":focus-visible") && choose(card),
    );
    return made;
  });
  const sorter = Object.assign(element("span"), { className: "acb-sorter", ariaHidden: "true" });
  const piles = PILES.map((name, pile) => {
    const made = new Card(root, own("piles"), `Put it in pile ${name}`);
    const shortcut = Object.assign(sorter.appendChild(element("button", name)), { tabIndex: -1 });
    shortcut.style.setProperty("--pile", PILE_COLOURS[pile]);
    for (const button of [made.button, shortcut])
      button.addEventListener("click", () => sort(pile));
    return made;
  });

  /** @param {number} number From 0. */
  function deal(number) {
    [student, replay] = [new StudentGame(game.deals[number]), new Replay(game.deals[number], game)];
    [chosen, committed] = [-1, false];
    own("deal").value = String(number);
    clock.load(replay.ends, replay.explained);
    show("yours");
  }

  /** @param {string} wanted */
  function show(wanted) {
    if (view !== wanted) own("table").scrollIntoView({ block: "nearest" }); // on a phone
    view = wanted;
    clock.pause();
    if (!prefersReducedMotion())
      for (const [index, card] of cards.entries()) card.flip(FLIP_MS * index);
  }

  /** @param {number} card */
  function choose(card) {
    chosen = card;
    renderer.request();
  }

  /** @param {number} card @param {number} snapshots */
  function take(card, snapshots) {
    if (!playing()) return;
    for (let taken = 0; taken < snapshots; taken++) student.snapshot(card);
    choose(card);
  }

  /** @param {number} pile */
  function sort(pile) {
    if (playing() && chosen >= 0) student.piles[chosen] = pile;
    renderer.request();
  }

  function watch() {
    if (view !== "acb") show("acb");
    if (clock.playing) clock.pause();
    else clock.play();
  }

  /** @returns {CardLook[]} */
  function studentLooks() {
    const wrong = committed ? student.wrong : [];
    return student.averages.map((average, card) => {
      const count = average.count ? grouped(average.count) : "";
      const caption = !student.total && !card ? "hold me" : count;
      return {
        average,
        pile: student.piles[card],
        caption: wrong[card] ? "wrong" : caption,
        chosen: playing() && card === chosen,
        wrong: wrong[card],
      };
    });
  }

  /** The true pictures in the student's piles, or in ACB's if the student skipped. @returns {CardLook[]} */
  function trueLooks() {
    const sorted = committed ? studentLooks() : replay.looks(replay.ends[clock.last]);
    return sorted.map(({ pile, wrong }, card) => {
      const picture = student.deal.truth[card];
      const caption = wrong ? "wrong" : student.deal.names[picture];
      return { average: student.pictures[picture], pile, caption, wrong };
    });
  }

  /** @param {number} now */
  function shownLooks(now) {
    if (view === "acb") return replay.looks(now);
    return view === "truth" ? trueLooks() : studentLooks();
  }

  /** A headline, and a longer sentence to go under it. */
  function words() {
    if (view === "acb") {
      const headline = clock.settled ? replay.outcome(clock.step) : replay.ongoing(clock.step);
      return [
        headline,
        clock.step === clock.last ? acbSummary(student.deal, game) : WHILE_ACB_PLAYS,
      ];
    }
    if (committed) return verdict(student, game);
    if (view === "truth") return ["These are the true pictures.", "The letters show ACB's piles."];
    if (chosen < 0) return ["Press a card, and keep holding.", HOW_TO_PLAY];
    if (!student.unsorted)
      return ["Every card is sorted. Are you sure?", "You can still look again, or move a card."];
    const next = student.piles[chosen] < 0 ? "choose its pile: A, B or C" : "hold another card";
    return [
      `Card ${chosen + 1} has ${counted(student.averages[chosen].count, "snapshot")}. Now ${next}.`,
      `Cards with the same picture belong in one pile. You have ${counted(student.unsorted, "card")} left to sort.`,
    ];
  }

  function paint() {
    const { now } = clock.advance();
    const looks = shownLooks(now);
    for (const [index, card] of cards.entries()) card.show(looks[index]);
    piles.forEach((card, pile) => {
      const members = looks.filter((look) => look.pile === pile);
      const clearest = members.sort((a, b) => (b.average?.count ?? 0) - (a.average?.count ?? 0))[0];
      card.show({ average: clearest?.average, pile, caption: counted(members.length, "card") });
      card.button.disabled = !playing();
    });
    if (!playing() || chosen < 0) sorter.remove();
    else if (sorter.parentElement !== cards[chosen].element) cards[chosen].element.append(sorter);

    const skipped = view !== "yours" && !committed; // an unfinished game has no score
    /** @type {[string, number][]} */
    const scores = skipped ? [] : [["Your snapshots", student.total]];
    if (view === "acb")
      scores.push([
        "ACB's snapshots",
        looks.reduce((sum, look) => sum + (look.average?.count ?? 0), 0),
      ]);
    else if ((committed || skipped) && clock.step === clock.last)
      scores.push(["ACB's snapshots", replay.total]);
    writeBars(own("score"), scores, USUAL_SCORE);
    const [headline, more] = words();
    own("says").parentElement?.setAttribute("aria-live", playing() ? "off" : "polite");
    sentence.say(headline, clock);
    setText(own("more"), more);
    const resting = playing() && chosen >= 0 && !cards[chosen].element.hasAttribute("data-held");
    if (resting || !playing())
      setText(own("words"), resting ? student.inWords(chosen, game.gap) : "");
    paintButtons();
    if (clock.moving || (playing() && chosen >= 0 && !resting)) renderer.request();
  }

  function paintButtons() {
    for (const name of ["done", "skip", "in-words"]) own(name).hidden = !playing();
    for (const name of ["watch", "views"]) own(name).hidden = playing();
    own("step").hidden = view !== "acb" || clock.step === clock.last;
    own("done").disabled = student.unsorted > 0;
    const resume = clock.step === clock.last ? "Watch again" : "Continue";
    const label = view !== "acb" || !clock.step ? "Watch ACB play these cards" : resume;
    setText(own("watch"), clock.playing ? "Pause" : label);
    for (const button of own("views").querySelectorAll("button")) {
      button.ariaPressed = String(button.value === view);
      button.hidden = button.value === "truth" && !committed && clock.step < clock.last;
    }
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === own("deal")) return;
    const columns = getComputedStyle(own("table")).gridTemplateColumns.split(" ").length;
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    const focused = cards.findIndex(({ button }) => button === event.target);
    if (PILES.includes(event.key.toUpperCase())) sort(PILES.indexOf(event.key.toUpperCase()));
    else if (by && focused >= 0) {
      event.preventDefault();
      cards[focused + by]?.button.focus();
    }
  }

  const actions = {
    done() {
      committed = true;
      show("truth");
      requestAnimationFrame(() => own("watch").focus({ preventScroll: true }));
    },
    watch,
    skip: watch,
    step: () => clock.nudge(1),
    new: () => deal((Number(own("deal").value) + 1) % game.deals.length),
  };
  for (const [name, act] of Object.entries(actions)) own(name).addEventListener("click", act);
  for (const button of own("views").querySelectorAll("button")) {
    button.addEventListener("click", () => show(button.value));
  }
  own("deal").append(
    ...game.deals.map((_, number) => new Option(`Deal ${number + 1}`, String(number))),
  );
  own("deal").addEventListener("change", () => deal(Number(own("deal").value)));
  section.addEventListener("keydown", onKey);
  deal(0);
  return renderer;
}

/** What the student's score means. @param {StudentGame} student @param {Game} game */
function verdict(student, { delta }) {
  const wrong = student.wrong.filter(Boolean).length;
  const result = wrong ? `You got ${counted(wrong, "card")} wrong` : "You got every card right";
  const { chance } = student;
  let meaning = "You were right this time, but would you be right every time?";
  if (wrong && chance < 1 - delta) meaning = "You took too few snapshots.";
  else if (wrong) meaning = "The eye needs more snapshots than a computer does.";
  return [
    `${result}, with ${counted(student.total, "snapshot")}.`,
    `${meaning} With your snapshots, a computer that is told the three pictures wins ` +
      `${percent(Math.min(chance, 0.999))} of games. Like you, ACB is not told.`,
  ];
}

/** @param {Deal} deal @param {Game} game */
function acbSummary({ correct }, { delta }) {
  const summary =
    "It made only the three representatives clear, and sorted the other cards while they still looked like noise. With hundreds of cards, this saves most of the snapshots.";
  if (correct) return summary;
  return `${summary} Its promise allows a mistake in ${percent(delta)} of games.`;
}

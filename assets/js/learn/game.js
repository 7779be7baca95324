// The card game: the student plays, the truth is shown, and then ACB plays the same cards.

import { counted, element, grouped, part, setText } from "../dom.js";
import { Renderer } from "../draw/renderer.js";
import { prefersReducedMotion } from "../draw/theme.js";
import { Clock } from "../film/clock.js";
import { Sentence } from "../film/sentence.js";
import { writeBars } from "./bars.js";
import { Card, PILE_COLOURS, PILES } from "./card.js";
import { Example } from "./example.js";
import { commentary, guidance, verdict } from "./game-words.js";
import { onHold } from "./holding.js";
import { Memory } from "./memory.js";
import { Replay } from "./replay.js";
import { StudentGame } from "./student-game.js";

/** Each card turns over this long after the one before it. */
const FLIP_MS = 25;
/** The bars of the score reach this many snapshots, unless someone has taken more. */
const USUAL_SCORE = 1500;
/** Two clicks this close in time and in place are one double click. */
const [DOUBLE_MS, DOUBLE_PIXELS] = [700, 16];

/** @param {HTMLElement} root @param {Game} game @param {AbortSignal} signal */
export function cardGame(root, game, signal) {
  const section = part(root, "game");
  const own = (/** @type {string} */ name) => part(section, name);
  const renderer = new Renderer(section, paint, signal);
  const clock = new Clock(() => renderer.request());
  const sentence = new Sentence(own("says"));
  const memory = new Memory(game.deals);
  const example = new Example(root, game.deals);
  const remembered = memory.read();
  /** The deals whose answer has been shown. */
  const answered = new Set(remembered?.answered);
  /** The game that was put aside for new cards. It is kept until the new game has begun. */
  let previous = remembered?.previous;
  let student = new StudentGame(game.deals[0]);
  let replay = new Replay(game.deals[0], game);
  /** "yours", "truth" or "acb". */
  let view = "yours";
  let chosen = -1;
  const playing = () => view === "yours" && !student.over;
  const dealNumber = () => game.deals.indexOf(student.deal);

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
  function layOut(number) {
    student = new StudentGame(game.deals[number]);
    student.familiar = answered.has(number);
    replay = new Replay(game.deals[number], game);
    example.showFor(game.deals[number]);
    chosen = -1;
    own("deal").value = String(number);
    clock.load(replay.ends, replay.explained);
  }

  /** @returns {SavedGame} */
  function saved() {
    return { deal: dealNumber(), progress: student.progress, chosen, view, step: clock.step };
  }

  /** @param {SavedGame} earlier */
  function resume(earlier) {
    layOut(earlier.deal);
    student.resume(earlier.progress);
    student.familiar ||= !student.over && answered.has(earlier.deal); // seen while it was put aside
    chosen = earlier.chosen;
    view = earlier.view;
    clock.seek(earlier.step);
  }

  /** @param {number} number From 0. */
  function deal(number) {
    if (student.begun) previous = saved();
    layOut(number);
    show("yours");
  }

  function end() {
    student.over = true;
    answered.add(dealNumber());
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
    student.takeSnapshots(card, snapshots);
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
    const wrong = student.scored ? student.wrong : [];
    return student.averages.map((average, card) => {
      const count = average.count ? grouped(average.count) : "";
      const caption = playing() && !student.total && !card ? "hold me" : count;
      const faint = playing() && !average.count;
      return {
        average: faint ? student.previews[card] : average,
        faint,
        pile: student.piles[card],
        caption: wrong[card] ? "wrong" : caption,
        chosen: playing() && card === chosen,
        wrong: wrong[card],
      };
    });
  }

  /** The true pictures in the student's piles, or in ACB's if the student skipped. @returns {CardLook[]} */
  function trueLooks() {
    const sorted = student.scored ? studentLooks() : replay.looks(replay.ends[clock.last]);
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
    if (view === "acb") return commentary(replay, clock);
    if (view === "truth" && !student.scored)
      return ["These are the true pictures.", "The letters show ACB's piles."];
    return student.over ? verdict(student, game) : guidance(student, chosen);
  }

  function paint() {
    const { now } = clock.advance();
    if (clock.step >= replay.sortsFrom) end();
    if (student.begun) previous = undefined;
    memory.write({ current: saved(), previous, answered: [...answered] });

    const looks = shownLooks(now);
    for (const [index, card] of cards.entries()) {
      card.show(looks[index]);
      card.button.disabled = !playing();
    }
    piles.forEach((card, pile) => {
      const members = looks.filter((look) => look.pile === pile);
      const seen = members.filter(({ faint }) => !faint);
      const clearest = seen.sort((a, b) => (b.average?.count ?? 0) - (a.average?.count ?? 0))[0];
      card.show({ average: clearest?.average, pile, caption: counted(members.length, "card") });
      card.button.disabled = !playing() || chosen < 0;
    });
    section.toggleAttribute("data-opening", playing() && chosen < 0);
    if (!playing() || chosen < 0) sorter.remove();
    else if (sorter.parentElement !== cards[chosen].element) cards[chosen].element.append(sorter);

    /** @type {[string, number][]} */
    const scores = playing() || student.scored ? [["Your snapshots", student.total]] : [];
    if (view === "acb")
      scores.push([
        "ACB's snapshots",
        looks.reduce((sum, look) => sum + (look.average?.count ?? 0), 0),
      ]);
    else if (student.over && clock.step === clock.last)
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
    own("undo").hidden = !previous;
    own("done").disabled = student.unsorted > 0;
    const again = clock.step === clock.last ? "Watch again" : "Continue";
    const label = view !== "acb" || !clock.step ? "Watch ACB play these cards" : again;
    setText(own("watch"), clock.playing ? "Pause" : label);
    for (const button of own("views").querySelectorAll("button")) {
      button.ariaPressed = String(button.value === view);
      button.disabled = button.value === "truth" && !student.over;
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

  /** A button that hides itself passes the keys on to the sentence, from which Tab leads to the buttons. */
  const focusSentence = () => own("says").focus({ preventScroll: true });
  const actions = {
    done() {
      end();
      show("truth");
      focusSentence();
    },
    watch,
    skip() {
      watch();
      focusSentence();
    },
    step: () => clock.nudge(1),
    new: () => deal((dealNumber() + 1) % game.deals.length),
    undo() {
      if (previous) resume(previous);
      previous = undefined;
      show(view);
      focusSentence();
    },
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
  ignoreSecondClicks(section);
  if (remembered) resume(remembered.current);
  else layOut(0);
  return renderer;
}

/** A click can put another button under the pointer. The second half of a double click must not
 * press that one. @param {HTMLElement} section */
function ignoreSecondClicks(section) {
  /** @type {MouseEvent | undefined} */
  let first;
  const onClick = (/** @type {MouseEvent} */ event) => {
    if (!event.detail) return; // from a key
    const stray =
      first &&
      event.target !== first.target &&
      event.timeStamp - first.timeStamp < DOUBLE_MS &&
      Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) < DOUBLE_PIXELS;
    if (stray) {
      event.preventDefault();
      event.stopPropagation();
      return;
    }
    const onButton = event.target instanceof Element && event.target.closest(".acb-buttons button");
    first = onButton ? event : undefined;
  };
  section.addEventListener("click", onClick, { capture: true });
}

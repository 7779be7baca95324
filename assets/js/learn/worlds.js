// Two worlds: the student and the best possible judge guess the pile of one card.

import { counted, part, setText, twoDigits } from "../dom.js";
import { drawAxes } from "../draw/axes.js";
import { Renderer } from "../draw/renderer.js";
import { clamp, linear } from "../draw/scales.js";
import { ACCENT } from "../draw/theme.js";
import { normals } from "../normals.js";
import { Average } from "./average.js";
import { Card, PILES } from "./card.js";
import { draggable } from "./drag.js";
import { writeValues } from "./formulas.js";
import { Labels } from "./labels.js";
import { FINGER_PIXELS, shadeRiskyPlans } from "./plan.js";
import { reserveRoom } from "./reserve.js";

/** The ranges are in powers of ten. @type {import("../draw/axes.js").Axes} */
const AXES = {
  x_title: "pulls of the card, I",
  y_title: "pulls of each pile, J",
  x_range: [-0.15, 3.85],
  y_range: [-0.15, 3.85],
  log_x: true,
  log_y: true,
};
/** The first plan: a long look at the card, and blurred piles. */
const START = { card: 500, piles: 1, dim: 256 };
/** A risk under this is not written out. */
const RAREST = 1e-5;

/** One card to guess. The pictures are v and −v, and `truth` is the card's pile. */
export class Round {
  /** @param {Worlds["rows"][0]} row @param {number} cardPulls @param {number} pilePulls
   * @param {() => number} normal */
  constructor({ dim, spread }, cardPulls, pilePulls, normal) {
    const pattern = Array.from({ length: dim }, () => spread * normal());
    const pictures = [pattern, pattern.map((value) => -value)];
    const look = (/** @type {number} */ pile, /** @type {number} */ pulls) =>
      new Average(dim, 3 * spread).addSnapshots(pictures[pile], pulls, normal);
    this.truth = Number(normal() < 0);
    this.card = look(this.truth, cardPulls);
    this.piles = [look(0, pilePulls), look(1, pilePulls)];
  }

  /** The pile that is more likely, given the three averages. */
  get judged() {
    const [a, b] = this.piles.map(({ pixels }) => pixels);
    const evidence = this.card.pixels.reduce((sum, value, i) => sum + value * (a[i] - b[i]), 0);
    return Number(evidence < 0);
  }
}

/** @param {HTMLElement} root @param {Worlds} worlds @param {AbortSignal} signal */
export function worldsSection(root, worlds, signal) {
  const { rows, pulls, risk } = worlds;
  const section = part(root, "worlds");
  const own = (/** @type {string} */ name) => part(section, name);
  const renderer = new Renderer(section, () => renderer.draw(own("plans"), draw), signal);
  const choices = [...section.querySelectorAll("button")].filter(({ value }) => value);
  const cards = ["Pile A", "The card", "Pile B"].map((name) => new Card(root, own("table"), name));
  for (const { button } of cards) button.inert = true;
  const normal = normals(3);
  const at = (/** @type {string} */ name) => Number(own(name).value);
  const row = () => rows[at("dim")];
  /** @type {Round} */
  let round;
  /** The student's guess in this round, or −1. */
  let guess = -1;
  /** With the present plan: the cards guessed, and how many each player got right. */
  let tally = { cards: 0, you: 0, judge: 0 };
  let area = { left: 0, top: 0, right: 1, bottom: 1 };
  /** @type {Point} */
  let drawnAt = [0, 0];

  function deal() {
    round = new Round(row(), pulls[at("card-pulls")], pulls[at("pile-pulls")], normal);
    guess = -1;
    show();
  }

  function changePlan() {
    tally = { cards: 0, you: 0, judge: 0 };
    deal();
  }

  function show() {
    const [i, j] = [at("card-pulls"), at("pile-pulls")];
    const guessed = guess >= 0;
    const looks = [round.piles[0], round.card, round.piles[1]];
    [0, guessed ? round.truth : -1, 1].forEach((pile, place) => {
      const average = looks[place];
      cards[place].show({ average, pile, caption: counted(average.count, "pull") });
    });
    setText(part(cards[1].element, "number"), guessed ? "" : "?");
    for (const button of choices) {
      button.ariaPressed = String(Number(button.value) === guess);
      button.disabled = guessed && Number(button.value) !== guess;
    }
    own("next").style.visibility = guessed ? "" : "hidden";
    setText(own("says"), guessed ? outcome(round, tally) : "Which pile is the middle card from?");
    setText(own("prompt"), assessment(worlds, row(), i, j));
    const values = { "card-pulls": pulls[i], "pile-pulls": pulls[j], dim: row().dim };
    for (const [name, value] of Object.entries(values)) own(name).ariaValueText = String(value);
    const error = share(row().errors[i][j]);
    writeValues(section, { I: pulls[i], J: pulls[j], d: row().dim, error, risk: share(risk) });
    renderer.request();
  }

  /** @param {Pen} pen */
  function draw(pen) {
    const { em } = pen;
    const { box, x, y } = drawAxes(pen, AXES);
    const place = (/** @type {Point} */ [across, up]) => /** @type {Point} */ ([x(across), y(up)]);
    const [edge, adc] = [row().edge.map(place), row().adc_edge.map(place)];
    area = box;
    pen.within(box, () => {
      shadeRiskyPlans(pen, box, edge);
      pen.line(adc, { colour: ACCENT, width: 0.14 * em });
    });
    drawnAt = place([pulls[at("card-pulls")], pulls[at("pile-pulls")]]);
    pen.diamond(...drawnAt, 0.6 * em);
    const labels = new Labels(pen, box);
    labels.avoidMark(drawnAt, 0.6 * em);
    labels.avoidLine(edge);
    labels.avoidLine(adc);
    labels.write(["too risky,", "even for the judge"], [box.left, box.bottom - 1.4 * em], {
      gap: 0.3,
    });
    labels.write(["safe"], [box.right, box.top + 0.7 * em], { gap: 0.3 });
    const [across, down] = adc.find(([across]) => across < box.right) ?? adc[0];
    labels.write(["ADC's edge"], [across, down - em], { gap: 0.3, colour: ACCENT });
  }

  /** @param {number} i @param {number} j */
  function moveTo(i, j) {
    const wanted = [i, j].map((index) => String(clamp(index, 0, pulls.length - 1)));
    if (wanted[0] === own("card-pulls").value && wanted[1] === own("pile-pulls").value) return;
    [own("card-pulls").value, own("pile-pulls").value] = wanted;
    changePlan();
  }

  /** The index of the number of pulls that is nearest to a power of ten. @param {number} power */
  function nearest(power) {
    const distances = pulls.map((each) => Math.abs(Math.log10(each) - power));
    return distances.indexOf(Math.min(...distances));
  }

  const dims = rows.map(({ dim }) => dim);
  for (const [name, stops, start] of /** @type {const} */ ([
    ["card-pulls", pulls, START.card],
    ["pile-pulls", pulls, START.piles],
    ["dim", dims, START.dim],
  ])) {
    Object.assign(own(name), { max: stops.length - 1, value: stops.indexOf(start) });
    own(name).addEventListener("input", changePlan);
  }
  for (const button of choices) {
    button.addEventListener("click", () => {
      if (guess >= 0) return;
      guess = Number(button.value);
      tally.cards++;
      tally.you += Number(guess === round.truth);
      tally.judge += Number(round.judged === round.truth);
      show();
    });
  }
  own("next").addEventListener("click", () => {
    deal();
    choices[0].focus({ preventScroll: true });
  });
  draggable(
    own("plans"),
    (x, y) =>
      moveTo(
        nearest(linear([area.left, area.right], ...AXES.x_range)(x)),
        nearest(linear([area.bottom, area.top], ...AXES.y_range)(y)),
      ),
    (right, up) => moveTo(at("card-pulls") + right, at("pile-pulls") + up),
    (x, y) => Math.hypot(x - drawnAt[0], y - drawnAt[1]) < FINGER_PIXELS,
  );
  const sentences = rows.flatMap((each) =>
    pulls.flatMap((_, i) => pulls.map((_, j) => assessment(worlds, each, i, j))),
  );
  reserveRoom(own("prompt"), sentences);
  changePlan();
  reserveRoom(own("says"), [outcome({ truth: 0, judged: 0 }, { cards: 10, you: 10, judge: 10 })]);
  return renderer;
}

/** For example "0.032%". @param {number} chance @returns {string} */
function share(chance) {
  return chance < RAREST ? `under ${share(RAREST)}` : `${twoDigits(100 * chance)}%`;
}

/** How well the judge does with a plan, and what would help.
 * @param {Worlds} worlds @param {Worlds["rows"][0]} row @param {number} i @param {number} j */
function assessment({ risk }, { errors, with_clear_card, with_clear_piles }, i, j) {
  const wrong = `The judge is wrong for ${share(errors[i][j])} of cards.`;
  if (errors[i][j] <= risk)
    return `${wrong} That is safe. Now add pixels, and see the edge of the safe plans move out.`;
  const risky = `${wrong} That is too risky.`;
  if (with_clear_card[j] > risk)
    return `${risky} The piles are so blurred that even endless pulls of the card would leave ${share(with_clear_card[j])}.`;
  if (with_clear_piles[i] > risk)
    return `${risky} The card is so blurred that even endless pulls of the piles would leave ${share(with_clear_piles[i])}.`;
  return `${risky} More pulls of the card or of the piles can mend it: the product I × J is too small.`;
}

/** @param {{truth: number, judged: number}} round @param {{cards: number, you: number, judge: number}} tally */
function outcome({ truth, judged }, { cards, you, judge }) {
  return (
    `It is from pile ${PILES[truth]}. The judge said ${PILES[judged]}. ` +
    `With this plan, you have ${you} of ${cards} right, and the judge has ${judge}.`
  );
}

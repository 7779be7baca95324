// Two tests for twins, under noise that is not what the first of them assumes.

import { brief, part, percent, setText, twoDigits } from "../dom.js";
import { drawXAxis } from "../draw/axes.js";
import { normals } from "../normals.js";
import { drawLaws, tallestOf } from "../pictures/laws.js";
import { writeValues } from "./formulas.js";
import { reserveRoom } from "./reserve.js";
import { sliderPicture } from "./slider.js";
import { isRare } from "./test-words.js";

/** @typedef {Halves["rows"][0]} Row */

const NAMES = ["Subtracting", "Two halves"];
/** The colours of a pixel that is under 0, and of one that is over 0. */
const [NEGATIVE, POSITIVE] = [
  [33, 113, 200],
  [230, 110, 0],
];

/** @param {HTMLElement} section @param {Halves} halves @param {AbortSignal} signal */
export function halvesSection(section, halves, signal) {
  const { rows, dim, pulls, assumed, subtracted, threshold } = halves;
  const spans = rows.flatMap(({ tests }) => tests.flatMap(({ laws }) => laws));
  const ends = spans.flatMap(({ span }) => span);
  /** @type {Span} */
  const range = [Math.min(...ends), Math.max(...ends)];
  const normal = normals(2);
  /** For each half of the pulls: the difference of two twins, in units of its spread. */
  const sample = () => [0, 1].map(() => Array.from({ length: dim }, normal));
  let noises = sample();

  /** One pair of twins, scored by both tests. @param {Row} row */
  function showPair({ stop: sigma, added }) {
    const unit = 2 / Math.sqrt(pulls);
    const [first, second] = noises.map((noise) => noise.map((each) => sigma * unit * each));
    const whole = first.map((each, pixel) => (each + second[pixel]) / 2);
    const canvases = [...part(section, "products").querySelectorAll("canvas")];
    const factors = [
      [whole, whole],
      [first, second],
    ];
    const sums = factors.map(([left, right], test) => {
      const product = left.map((each, pixel) => each * right[pixel]);
      const reach = 2.5 * assumed * unit;
      paintSigned(canvases[3 * test], left, reach);
      paintSigned(canvases[3 * test + 1], right, reach);
      paintSigned(canvases[3 * test + 2], product, reach ** 2 / 4);
      return Number(product.reduce((sum, each) => sum + each).toFixed(1));
    });
    const score = brief(Number((sums[0] - subtracted).toFixed(1)));
    setText(part(section, "squares"), `Sum ${brief(sums[0])}. Minus ${subtracted}: ${score}.`);
    setText(part(section, "crossed"), `Sum ${brief(sums[1])}. That is the score.`);
    setText(part(section, "sigma"), String(sigma));
    writeValues(section, { d: dim, n: pulls, sigma, added, spread: (2 * added) / Math.sqrt(dim) });
  }

  /** @param {Pen} pen @param {Row} row */
  function draw(pen, { tests }) {
    const { em } = pen;
    const { box, x } = drawXAxis(pen, range, "score", 0);
    const pitch = (box.bottom - box.top) / tests.length;
    const tallest = tallestOf(tests.map(({ laws }) => laws));
    tests.forEach(({ laws, mistakes }, test) => {
      const top = box.top + test * pitch;
      const row = { ...box, top: top + 3.1 * em, bottom: top + pitch };
      drawLaws(pen, row, x, { laws, tallest, names: ["twins", "different"] });
      pen.rule(x(threshold), row.top, x(threshold), row.bottom, { width: 2 });
      const [twins, others] = mistakes;
      const worst =
        twins > others ? `${percent(twins)} of twins` : `${percent(others)} of different pairs`;
      const label = `${NAMES[test]}: wrong for ${worst}`;
      const size = Math.min(1, pen.width / pen.widthOf(label, { bold: true }));
      pen.text(label, 0, top + 1.1 * em, { bold: true, size });
    });
  }

  const reading = (/** @type {Row} */ row) => explanation(row, halves);
  reserveRoom(part(section, "reading"), rows.map(reading));
  const start = rows.findIndex(({ stop }) => stop === assumed);
  const picture = sliderPicture(section, rows, { start, reading, draw, also: showPair }, signal);
  part(section, "again").addEventListener("click", () => {
    noises = sample();
    picture.refresh();
  });
  return picture.renderer;
}

/** @param {Row} row @param {Halves} halves */
function explanation({ stop: sigma, added, tests }, { assumed, subtracted }) {
  const [subtracting, halves] = tests.map(({ mistakes }) => mistakes.every(isRare));
  const amounts = `Noise adds ${brief(added)}, and the upper test subtracts ${brief(subtracted)}.`;
  if (sigma === assumed)
    return `${amounts} In both tests, twins score 0 on average. Now make the noise louder than was assumed.`;
  const drift = `So its twins score ${twoDigits(added - subtracted)} on average${subtracting ? "" : ", and it fails"}.`;
  const spread = halves ? "" : " The scores only spread wider, and more pulls would mend that.";
  return `${amounts} ${drift} With two halves, twins still score 0 on average.${spread}`;
}

/** White is 0, and the colour is full at `reach`.
 * @param {HTMLCanvasElement} canvas @param {number[]} pixels @param {number} reach */
function paintSigned(canvas, pixels, reach) {
  const side = Math.sqrt(pixels.length);
  const image = new ImageData(side, side);
  pixels.forEach((value, pixel) => {
    const strength = 255 * Math.min(Math.abs(value) / reach, 1);
    image.data.set([...(value < 0 ? NEGATIVE : POSITIVE), strength], 4 * pixel);
  });
  Object.assign(canvas, { width: side, height: side }).getContext("2d")?.putImageData(image, 0, 0);
}

// The test for twins, built by hand from samples.

import { brief, counted, grouped, part, percent, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { AXIS_EMS } from "../draw/pen.js";
import { clamp, during, ease, linear, mix, ticks } from "../draw/scales.js";
import { ALARM, GREY, prefersStillness, TWIN } from "../draw/theme.js";
import { normals } from "../normals.js";
import { Average } from "./average.js";
import { draggable, drawGrip } from "./drag.js";

const [MANY, MOST, PER_FRAME] = [100, 2000, 3];
/** The smooth curves appear between these numbers of samples. */
const CURVES_APPEAR = [150, 200];
const [BINS, GLIDE_MS] = [64, 450];
const MISTAKE_COLOURS = [ALARM, "#e69f00"];
const MISTAKES = ["of twins are called different", "of different pairs are called twins"];

/** @param {HTMLElement} section @param {Lessons["test"]} sizes @param {number} gap @param {AbortSignal} signal */
export function buildTheTest(section, sizes, gap, signal) {
  const own = (/** @type {string} */ name) => part(section, name);
  const cards = [...section.querySelectorAll("canvas")].filter(
    (each) => each !== /** @type {Element} */ (own("histogram")),
  );
  const easel = new Easel(section, paint, signal);
  const normal = normals(1);
  /** @type {number[][]} The plain distances of twins, and of different pictures. */
  let samples = [[], []];
  let [wanted, threshold, dragged, measuredAt] = [0, gap ** 2, false, -GLIDE_MS];
  /** What is subtracted, and the ends of the axis. They glide to where they belong. */
  let shown = [0, 0, 1];
  let glide = { from: shown, since: -GLIDE_MS };

  const size = () => sizes[Number(own("dim").value)];
  const row = () => size().by_pulls[Number(own("pulls").value)];
  const subtracted = () => (own("subtract").checked ? row().bias : 0);
  const mistakes = () =>
    samples.map(
      (values, kind) =>
        values.filter((value) => value - subtracted() > threshold === !kind).length /
        (values.length || 1),
    );

  function measure() {
    const { pictures, dim } = size();
    const contrast = Math.max(...pictures.flat()) - Math.min(...pictures.flat());
    const averages = [0, 0, 0, 1].map((picture) =>
      new Average(dim, contrast).addSnapshots(pictures[picture], row().pulls, normal),
    );
    samples[0].push(averages[0].distanceTo(averages[1]));
    samples[1].push(averages[2].distanceTo(averages[3]));
    return averages;
  }

  function target() {
    const [twin, stranger] = row().laws;
    const [low, high] = [twin.span[0] - subtracted(), stranger.span[1] - subtracted()];
    return [subtracted(), Math.min(low, -0.04 * high, -1), Math.max(high, 2.5 * gap ** 2)];
  }

  /** What to try next. */
  function prompt() {
    const [{ bias, pulls }, { dim }, [falseSplits, falseTwins]] = [row(), size(), mistakes()];
    if (!wanted)
      return "Press Measure. It takes fresh pulls of both pairs, and drops each pair's distance into the chart.";
    if (wanted < MANY)
      return "Noise makes each measurement different. Measure 100 times, to see where they land.";
    if (!subtracted() && bias > gap ** 2) {
      return (
        `Noise adds a little distance in every pixel: ${brief(bias)} in all. Now even twins look ` +
        `further apart than ${gap ** 2}. That amount follows from d and the pulls, so it can be subtracted.`
      );
    }
    if (!dragged)
      return "The test calls a pair twins if it lands left of the threshold. Drag the threshold until both mistakes are rare.";
    if (!subtracted())
      return `With ${grouped(dim)} pixels the plain distance works well enough. Now give the cards more pixels.`;
    if (falseSplits + falseTwins < 0.1) {
      return `This is ACB's test. With ${grouped(dim)} pixels and ${pulls} pulls per card, it seldom errs. More pixels need more pulls.`;
    }
    return (
      `The scores are back around 0 and ${gap ** 2}, so some are below zero. But more pixels ` +
      `spread them wider. ${pulls < size().by_pulls[2].pulls ? "Take more pulls per card." : "That is why dimension costs pulls. This is ACB's test."}`
    );
  }

  function paint() {
    const still = prefersStillness();
    const due = Math.min(
      wanted - samples[0].length,
      still ? MOST : Math.max(PER_FRAME, wanted / 30),
    );
    const latest = Array.from({ length: due }, measure).at(-1);
    for (const [index, average] of latest?.entries() ?? []) average.paint(cards[index]);
    const share = still ? 1 : during(performance.now(), glide.since, glide.since + GLIDE_MS);
    shown = target().map((value, index) => mix(glide.from[index], value, ease(share)));
    threshold = clamp(threshold, .../** @type {Span} */ (target().slice(1)));
    easel.draw(own("histogram"), draw);

    const complete = samples[0].length === wanted;
    if (complete) setText(own("prompt"), prompt());
    setText(own("dim-value"), grouped(size().dim));
    const said = mistakes().map((each, kind) => `${percent(each)} ${MISTAKES[kind]}`);
    setText(own("reading"), `${counted(samples[0].length, "measurement")} of each pair.`);
    own("histogram").ariaValueNow = threshold.toFixed(1);
    own("histogram").ariaValueText = `${threshold.toFixed(1)}: ${said.join(", and ")}`;
    if (size().dim > sizes[0].dim) own("subtracting").hidden = false;
    if (!complete || share < 1 || performance.now() < measuredAt + GLIDE_MS) easel.request();
  }

  /** @param {Pen} pen */
  function draw(pen) {
    const [{ em }, [shift, ...range]] = [pen, /** @type {[number, number, number]} */ (shown)];
    const box = { left: 0, top: 1.7 * em, right: pen.width, bottom: pen.height - AXIS_EMS * em };
    const x = linear(range, box.left, box.right);
    const [pitch, width] = [(box.bottom - box.top) / 2, (range[1] - range[0]) / BINS];
    const cut = x(threshold);
    samples.forEach((values, kind) => {
      const [law, floor] = [row().laws[kind], box.top + (kind + 1) * pitch];
      const tallest = 1.25 * Math.min(Math.max(...law.heights), 1 / width);
      const y = (/** @type {number} */ density) =>
        floor - (pitch - 1.7 * em) * Math.min(density / tallest, 1);
      /** @type {Map<number, number>} */
      const counts = new Map();
      for (const value of values) {
        const bin = Math.floor((value - shift) / width);
        counts.set(bin, (counts.get(bin) ?? 0) + 1);
      }
      const sides = [
        { ...box, right: cut },
        { ...box, left: cut },
      ];
      sides.forEach((side, isRight) => {
        const colour = isRight === kind ? [TWIN, GREY][kind] : MISTAKE_COLOURS[kind];
        pen.within(side, () => {
          for (const [bin, count] of counts) {
            const top = Math.min(y(count / Math.max(values.length, 40) / width), floor - 2);
            pen.bar(x(bin * width), top, pen.width / BINS - 1, floor - top, colour, 0.8);
          }
        });
      });
      const [low, high] = law.span;
      const curve = law.heights.map(
        (density, i) =>
          /** @type {Point} */ ([
            x(mix(low, high, i / (law.heights.length - 1)) - shift),
            y(density),
          ]),
      );
      pen.faded(during(values.length, CURVES_APPEAR[0], CURVES_APPEAR[1]), () =>
        pen.line(curve, { width: 1.8 }),
      );
      pen.rule(box.left, floor, box.right, floor, { colour: GREY });
      if (!values.length) return;
      if (wanted < MANY) {
        const fallen = prefersStillness()
          ? 1
          : during(performance.now(), measuredAt, measuredAt + GLIDE_MS);
        const [at, height] = [
          x(values[values.length - 1] - shift),
          mix(floor - 0.7 * pitch, floor - 1.6 * em, fallen ** 2),
        ];
        pen.diamond(at, height, 0.5 * em);
        pen.text(brief(values[values.length - 1] - shift), at, height - 1.1 * em, {
          align: "center",
          halo: true,
        });
        return;
      }
      const label = `${percent(mistakes()[kind])} ${MISTAKES[kind]}`;
      const left = pen.width - pen.widthOf(label, { bold: true }) - 2;
      pen.bar(left - 1.1 * em, floor - pitch + 0.6 * em, 0.8 * em, 0.8 * em, MISTAKE_COLOURS[kind]);
      pen.text(label, left, floor - pitch + em, { bold: true, halo: true });
    });
    const title = subtracted()
      ? "squared distance, minus what noise adds"
      : "plain squared distance";
    pen.axis(box, x, ticks(range, pen.width / (4 * em)), title);
    pen.rule(cut, box.top - 0.2 * em, cut, box.bottom, { width: 2 });
    drawGrip(pen, "threshold", cut, 0.75 * em);
  }

  /** @param {number} more */
  function ask(more) {
    [wanted, measuredAt] = [Math.min(wanted + more, MOST), performance.now()];
    easel.request();
  }

  /** @param {number} value */
  function moveThreshold(value) {
    [threshold, dragged] = [value, true];
    easel.request();
  }

  /** @param {boolean} afresh The old samples no longer apply, and as many new ones are taken. */
  function change(afresh) {
    if (afresh) samples = [[], []];
    glide = { from: afresh ? [subtracted(), ...shown.slice(1)] : shown, since: performance.now() };
    ask(wanted ? 0 : 1);
  }

  own("dim").max = String(sizes.length - 1);
  own("dim").value = "0";
  own("pulls").append(
    ...sizes[0].by_pulls.map(
      ({ pulls }, at) => new Option(String(pulls), String(at), false, at === 1),
    ),
  );
  own("subtracting").hidden = true;
  own("once").addEventListener("click", () => ask(1));
  own("many").addEventListener("click", () => ask(MANY));
  for (const name of ["dim", "pulls"]) own(name).addEventListener("input", () => change(true));
  own("subtract").addEventListener("input", () => change(false));
  draggable(
    own("histogram"),
    (x) => moveThreshold(mix(shown[1], shown[2], x / own("histogram").clientWidth)),
    (right, up) => moveThreshold(threshold + ((right + up) * (shown[2] - shown[1])) / BINS),
  );
  return easel;
}

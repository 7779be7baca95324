// The test for twins, built by hand from samples.

import { brief, counted, grouped, part, percent, setText } from "../dom.js";
import { drawXAxis } from "../draw/axes.js";
import { Renderer } from "../draw/renderer.js";
import { clamp, during, ease, mix } from "../draw/scales.js";
import { GREY, prefersReducedMotion, RED, TWIN } from "../draw/theme.js";
import { normals } from "../normals.js";
import { curveOf } from "../pictures/laws.js";
import { Average } from "./average.js";
import { draggable, drawGrip } from "./drag.js";
import { writeValues } from "./formulas.js";
import { reserveRoom } from "./reserve.js";
import { advice, judge, VERDICTS } from "./test-words.js";

/** Numbers of measurements: for the larger button, at most in all, and at least per frame. */
const [MANY, MOST, PER_FRAME] = [100, 2000, 3];
/** The smooth curves appear between these numbers of samples. @type {Span} */
const CURVES_APPEAR = [150, 200];
const [BINS, TRANSITION_MS] = [64, 450];
const MISTAKE_COLOURS = [RED, "#e69f00"];
const MISTAKES = ["of twins are called different", "of different pairs are called twins"];

/** @param {HTMLElement} section @param {LearnData["test"]} sizes @param {number} gap @param {AbortSignal} signal */
export function testSection(section, sizes, gap, signal) {
  const own = (/** @type {string} */ name) => part(section, name);
  const cards = [...section.querySelectorAll("canvas")].filter(
    (each) => each !== /** @type {Element} */ (own("histogram")),
  );
  const renderer = new Renderer(section, paint, signal);
  const normal = normals(1);
  /** @type {number[][]} The plain distances of twins, and of different pictures. */
  let samples = [[], []];
  let [wanted, threshold, measuredAt] = [0, gap ** 2, -TRANSITION_MS];
  /** What is subtracted, and the two ends of the axis. They move smoothly to `target()`. */
  let shown = [0, 0, 1];
  let transition = { from: shown, since: -TRANSITION_MS };

  const size = () => sizes[Number(own("dim").value)];
  const row = () => size().by_pulls[Number(own("pulls").value)];
  const subtracted = () => (own("subtract").checked ? row().bias : 0);
  /** For twins and for different pictures, the share that falls on the wrong side. */
  const mistakes = () =>
    samples.map((values, kind) => {
      const above = values.filter((value) => value - subtracted() > threshold).length;
      return (kind ? values.length - above : above) / (values.length || 1);
    });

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
    const [twin, other] = row().laws;
    const [low, high] = [twin.span[0] - subtracted(), other.span[1] - subtracted()];
    return [subtracted(), Math.min(low, -0.04 * high, -1), Math.max(high, 2.5 * gap ** 2)];
  }

  /** What to try next. */
  function prompt() {
    if (!wanted)
      return "Press Measure. It takes new pulls of both pairs of cards, and adds each pair's distance to the chart.";
    if (wanted < MANY)
      return "Noise makes each measurement different. Measure 100 times, to see how the distances spread.";
    if (samples[0].length < wanted) return "Measuring…";
    const verdict = judge(samples, mistakes());
    return advice(situation(size(), row()), own("subtract").checked, verdict);
  }

  /** @param {LearnData["test"][0]} size @param {LearnData["test"][0]["by_pulls"][0]} row */
  function situation({ dim, by_pulls }, { pulls, bias }) {
    const canAddPixels = dim < sizes[sizes.length - 1].dim;
    const canAddPulls = pulls < by_pulls[by_pulls.length - 1].pulls;
    return { dim, pulls, bias, gap, canAddPixels, canAddPulls };
  }

  function paint() {
    const still = prefersReducedMotion();
    const perFrame = still ? MOST : Math.max(PER_FRAME, wanted / 30);
    const due = Math.min(wanted - samples[0].length, perFrame);
    const latest = Array.from({ length: due }, measure).at(-1);
    for (const [index, average] of latest?.entries() ?? []) average.paint(cards[index]);
    const share = still
      ? 1
      : during(performance.now(), transition.since, transition.since + TRANSITION_MS);
    shown = target().map((value, index) => mix(transition.from[index], value, ease(share)));
    threshold = clamp(threshold, .../** @type {Span} */ (target().slice(1)));
    renderer.draw(own("histogram"), draw);

    const complete = samples[0].length === wanted;
    setText(own("prompt"), prompt());
    setText(own("dim-value"), grouped(size().dim));
    const [{ dim }, { pulls, bias }] = [size(), row()];
    writeValues(section, { d: dim, n: pulls, added: bias, spread: bias * Math.sqrt(2 / dim) });
    const said = mistakes().map((each, kind) => `${percent(each)} ${MISTAKES[kind]}`);
    const taken = `You have ${counted(samples[0].length, "measurement")} of each pair.`;
    setText(own("reading"), wanted < MOST ? taken : `${taken} The chart holds ${grouped(MOST)}.`);
    own("once").disabled = own("many").disabled = wanted === MOST;
    const value = threshold.toFixed(1);
    Object.assign(own("histogram"), {
      ariaValueMin: target()[1].toFixed(1),
      ariaValueMax: target()[2].toFixed(1),
      ariaValueNow: value,
      ariaValueText: wanted ? `${value}: ${said.join(", and ")}` : value,
    });
    if (!complete || share < 1 || performance.now() < measuredAt + TRANSITION_MS)
      renderer.request();
  }

  /** @param {Pen} pen */
  function draw(pen) {
    const [{ em }, [shift, ...range]] = [pen, /** @type {[number, number, number]} */ (shown)];
    const title = subtracted()
      ? "squared distance, minus what noise adds"
      : "plain squared distance";
    const { box, x } = drawXAxis(pen, range, title, 1.7 * em);
    const [pitch, width] = [(box.bottom - box.top) / 2, (range[1] - range[0]) / BINS];
    const cut = x(threshold);
    samples.forEach((values, kind) => {
      const [law, baseline] = [row().laws[kind], box.top + (kind + 1) * pitch];
      const tallest = 1.25 * Math.min(Math.max(...law.heights), 1 / width);
      const y = (/** @type {number} */ density) =>
        baseline - (pitch - 1.7 * em) * Math.min(density / tallest, 1);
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
            const top = Math.min(y(count / Math.max(values.length, 40) / width), baseline - 2);
            pen.bar(x(bin * width), top, pen.width / BINS - 1, baseline - top, colour, 0.8);
          }
        });
      });
      /** @type {Point[]} */
      const curve = curveOf(law).map(([value, density]) => [x(value - shift), y(density)]);
      pen.faded(during(values.length, ...CURVES_APPEAR), () => pen.line(curve, { width: 1.8 }));
      pen.rule(box.left, baseline, box.right, baseline, { colour: GREY });
      if (!values.length) return;
      if (wanted < MANY) {
        const fallen = during(performance.now(), measuredAt, measuredAt + TRANSITION_MS);
        const latest = values[values.length - 1] - shift;
        const height = mix(
          baseline - 0.7 * pitch,
          baseline - 1.6 * em,
          prefersReducedMotion() ? 1 : fallen ** 2,
        );
        pen.diamond(x(latest), height, 0.5 * em);
        pen.text(brief(latest), x(latest), height - 1.1 * em, { align: "center", halo: true });
        return;
      }
      const label = `${percent(mistakes()[kind])} ${MISTAKES[kind]}`;
      const left = pen.width - pen.widthOf(label, { bold: true }) - 2;
      pen.bar(
        left - 1.1 * em,
        baseline - pitch + 0.6 * em,
        0.8 * em,
        0.8 * em,
        MISTAKE_COLOURS[kind],
      );
      pen.text(label, left, baseline - pitch + em, { bold: true, halo: true });
    });
    for (const top of [box.top, box.top + pitch])
      pen.rule(cut, top + 1.7 * em, cut, top + pitch, { width: 2 }); // under each row's label
    pen.rule(cut, box.top - 0.2 * em, cut, box.top + 0.4 * em, { width: 2 });
    drawGrip(pen, "threshold", cut, 0.75 * em);
  }

  /** @param {number} more */
  function ask(more) {
    [wanted, measuredAt] = [Math.min(wanted + more, MOST), performance.now()];
    renderer.request();
  }

  /** @param {number} value */
  function moveThreshold(value) {
    threshold = value;
    renderer.request();
  }

  /** @param {boolean} resample The old samples no longer apply, and as many new ones are taken. */
  function change(resample) {
    if (resample) samples = [[], []];
    transition = {
      from: resample ? [subtracted(), ...shown.slice(1)] : shown,
      since: performance.now(),
    };
    ask(wanted ? 0 : 1);
  }

  own("dim").max = String(sizes.length - 1);
  own("dim").value = "0";
  for (const [at, { pulls }] of sizes[0].by_pulls.entries()) {
    own("pulls").append(new Option(String(pulls), String(at), false, at === 1));
  }
  const situations = sizes.flatMap((each) => each.by_pulls.map((row) => situation(each, row)));
  const sentences = situations.flatMap((each) =>
    VERDICTS.flatMap((verdict) => [advice(each, false, verdict), advice(each, true, verdict)]),
  );
  reserveRoom(own("prompt"), sentences);
  own("once").addEventListener("click", () => ask(1));
  own("many").addEventListener("click", () => ask(MANY));
  for (const name of ["dim", "pulls"]) own(name).addEventListener("input", () => change(true));
  own("subtract").addEventListener("input", () => change(false));
  draggable(
    own("histogram"),
    (x) => moveThreshold(mix(shown[1], shown[2], x / own("histogram").clientWidth)),
    (right, up) => moveThreshold(threshold + ((right + up) * (shown[2] - shown[1])) / BINS),
  );
  return renderer;
}

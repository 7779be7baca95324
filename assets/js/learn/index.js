import { grouped, part, setText, twoDigits } from "../dom.js";
import { writeBars } from "./bars.js";
import { contents } from "./contents.js";
import { curves } from "./curves.js";
import { cardGame } from "./game.js";
import { lessonList } from "./lessons.js";
import { planSection } from "./plan.js";
import { promiseSection } from "./promise.js";
import { searchSection } from "./search.js";
import { testSection } from "./test.js";

/** @type {import("./curves.js").Words<{stop: number}>} */
const SAVING = {
  axis: "cards",
  grip: (cards) => `${cards} cards`,
  finding: (ratio) =>
    ratio >= 1
      ? ["Pairwise needs", `${twoDigits(ratio)} times ACB's pulls`]
      : ["ACB needs", `${twoDigits(1 / ratio)} times Pairwise's pulls`],
  reading: ({ stop }, cards, [pairwise, acb]) =>
    `With ${cards} cards and d = ${grouped(stop)}, Pairwise takes ${pairwise} pulls, and ACB takes ${acb}.`,
};

/** @type {import("./curves.js").Words<{stop: number}>} */
const BOUNDS = {
  axis: "pixels d",
  grip: (dim) => `d = ${dim}`,
  finding: (ratio) => [`${twoDigits(ratio)} times`],
  reading: (_, dim, [acb, lower]) =>
    `At d = ${dim}, ACB takes ${acb} pulls, and the lower bound is ${lower}.`,
};

/** Draw the pictures of learn.html, and connect its controls.
 * @param {HTMLElement} root @param {Host} host @returns {Widget<{content: string}>} */
export function mount(root, host) {
  const listeners = new AbortController();
  const { signal } = listeners;
  /** @type {Renderer[] | undefined} */
  let renderers;

  /** @param {LearnData} data */
  function build(data) {
    for (const [name, text] of Object.entries(data.settings)) {
      setText(part(part(root, name), "setting"), text);
    }
    root.dataset.ready = "";
    writeBars(
      part(root, "bars"),
      data.rivals.map(({ name, kind, pulls }) => [`${name} (${kind})`, pulls]),
    );
    const made = [
      cardGame(root, data.game, signal),
      promiseSection(part(root, "promise"), data.promise, signal),
      testSection(part(root, "test"), data.test, data.game.gap, signal),
      searchSection(root, data.game, signal),
      planSection(part(root, "plan"), data.plans, data.many, signal),
      curves(part(root, "saving"), data.savings, SAVING, signal),
      curves(part(root, "bounds"), [{ ...data.bounds, stop: 0 }], BOUNDS, signal),
      lessonList(root, data.lessons, host, signal),
    ];
    contents(root, signal); // last, since it scrolls to a section and needs their heights
    return made;
  }

  return {
    show({ content }) {
      renderers ??= build(JSON.parse(content));
      for (const renderer of renderers) renderer.restyle();
    },
    destroy: () => listeners.abort(),
  };
}

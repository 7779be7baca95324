import { grouped, part, setText } from "../dom.js";
import { writeBars } from "./bars.js";
import { contents } from "./contents.js";
import { curves } from "./curves.js";
import { cardGame } from "./game.js";
import { lessonList } from "./lessons.js";
import { planSection } from "./plan.js";
import { PROMISE } from "./promise.js";
import { searchSection } from "./search.js";
import { sliderPicture } from "./slider.js";
import { testSection } from "./test.js";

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
    contents(root, signal);
    writeBars(
      part(root, "bars"),
      data.rivals.map(({ name, kind, pulls }) => [`${name} (${kind})`, pulls]),
    );
    return [
      cardGame(root, data.game, signal),
      sliderPicture(part(root, "promise"), data.promise, PROMISE, signal).renderer,
      testSection(part(root, "test"), data.test, data.game.gap, signal),
      searchSection(root, data.game, signal),
      planSection(part(root, "plan"), data.plans, data.many, signal),
      curves(
        part(root, "saving"),
        data.savings,
        ({ stop }, dim, [alike, acb]) =>
          `With ${grouped(stop)} cards and d = ${dim}, Pairwise takes ${alike} pulls, and ACB takes ${acb}.`,
        signal,
      ),
      curves(
        part(root, "bounds"),
        [{ ...data.bounds, stop: 0 }],
        (_, dim, [acb], ratio) =>
          `At d = ${dim}, ACB takes ${acb} pulls, which is ${ratio} times the lower bound.`,
        signal,
      ),
      lessonList(root, data.lessons, host, signal),
    ];
  }

  return {
    show({ content }) {
      renderers ??= build(JSON.parse(content));
      for (const renderer of renderers) renderer.restyle();
    },
    destroy: () => listeners.abort(),
  };
}

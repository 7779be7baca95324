import { part, setText } from "../dom.js";
import { writeBars } from "./bars.js";
import { contents } from "./contents.js";
import { boundsSection, poolSection, savingSection } from "./curve-sections.js";
import { addFormulas, writeValues } from "./formulas.js";
import { cardGame } from "./game.js";
import { halvesSection } from "./halves.js";
import { lessonList } from "./lessons.js";
import { planSection } from "./plan.js";
import { promiseSection } from "./promise.js";
import { searchSection } from "./search.js";
import { testSection } from "./test.js";
import { worldsSection } from "./worlds.js";

/** Draw the pictures of learn.html, and connect its controls.
 * @param {HTMLElement} root @param {Host} host @returns {Widget<{content: string}>} */
export function mount(root, host) {
  const listeners = new AbortController();
  const { signal } = listeners;
  /** @type {Renderer[] | undefined} */
  let renderers;

  /** @param {LearnData} data */
  function build(data) {
    addFormulas(root);
    for (const [name, values] of Object.entries(data.symbols))
      writeValues(part(root, name), values);
    for (const [name, text] of Object.entries(data.settings)) {
      setText(part(part(root, name), "setting"), text);
    }
    root.dataset.ready = "";
    writeBars(
      part(root, "bars"),
      data.choice.map(({ name, pulls }) => [name, pulls]),
    );
    const made = [
      cardGame(root, data.game, signal),
      promiseSection(part(root, "promise"), data.promise, signal),
      testSection(part(root, "test"), data.test, data.game.gap, signal),
      halvesSection(part(root, "halves"), data.halves, signal),
      worldsSection(root, data.worlds, signal),
      searchSection(root, data.game, signal),
      planSection(part(root, "plan"), data.plans, data.many, signal),
      savingSection(part(root, "saving"), data.saving, signal),
      boundsSection(part(root, "bounds"), data.bounds, signal),
      poolSection(part(root, "pool"), data.pool, signal),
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

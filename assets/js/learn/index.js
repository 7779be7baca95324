import { grouped, part, setText } from "../dom.js";
import { writeBars } from "./bars.js";
import { makeTheCall } from "./call.js";
import { contents } from "./contents.js";
import { curves } from "./curves.js";
import { dial } from "./dial.js";
import { cardGame } from "./game.js";
import { findThePlan } from "./plan.js";
import { PROMISE } from "./promise.js";
import { buildTheTest } from "./test.js";
import { thingsToTry } from "./things.js";

/** Bring learn.html to life. @param {HTMLElement} root @param {Host} host @returns {Widget<{content: string}>} */
export function mount(root, host) {
  const listeners = new AbortController();
  const { signal } = listeners;
  /** @type {Easel[] | undefined} */
  let easels;

  /** @param {Lessons} lessons */
  function build(lessons) {
    for (const [name, text] of Object.entries(lessons.settings)) {
      setText(part(part(root, name), "setting"), text);
    }
    root.dataset.ready = "";
    contents(root, signal);
    writeBars(
      part(root, "bars"),
      lessons.rivals.map(({ name, kind, pulls }) => [`${name} (${kind})`, pulls]),
    );
    return [
      cardGame(root, lessons.game, signal),
      dial(part(root, "promise"), lessons.promise, PROMISE, signal).easel,
      buildTheTest(part(root, "test"), lessons.test, lessons.game.gap, signal),
      makeTheCall(root, lessons.game, signal),
      findThePlan(part(root, "plan"), lessons.plans, lessons.many, signal),
      curves(
        part(root, "saving"),
        lessons.savings,
        ({ stop }, dim, [alike, acb]) =>
          `With ${grouped(stop)} cards and d = ${dim}, Pairwise takes ${alike} pulls, and ACB ${acb}.`,
        signal,
      ),
      curves(
        part(root, "bounds"),
        [{ ...lessons.bounds, stop: 0 }],
        (_, dim, [acb], ratio) =>
          `At d = ${dim}, ACB takes ${acb} pulls: ${ratio} times the lower bound.`,
        signal,
      ),
      thingsToTry(root, lessons.things_to_try, host, signal),
    ];
  }

  return {
    show({ content }) {
      easels ??= build(JSON.parse(content));
      for (const easel of easels) easel.restyle();
    },
    destroy: () => listeners.abort(),
  };
}

// The lessons under "Things to try". Each one opens a whole run in the player.

import { fromTemplate, part, setText } from "../dom.js";
import { Renderer } from "../draw/renderer.js";
import { Frame } from "../film/frame.js";
import { IndexedFilm } from "../film/indexed-film.js";
import { drawMap } from "../pictures/map.js";
import { openAt } from "../player/bookmark.js";
import { Player, plainViewing } from "../player/player.js";

const IN_DIALOG = "lesson";

/** @param {HTMLElement} root @param {Lesson[]} lessons @param {Host} host @param {AbortSignal} signal */
export function lessonList(root, lessons, { send }, signal) {
  const open = send
    ? (/** @type {Lesson} */ { name }) => send("lesson", name)
    : inDialog(root, signal);
  const thumbnails = lessons.map((lesson) => {
    const link = Object.assign(fromTemplate(root, "lesson"), { href: send ? lesson.link : "#" });
    setText(part(link, "title"), lesson.title);
    setText(part(link, "asks"), lesson.question);
    link.addEventListener("click", (event) => {
      if (send && (event.ctrlKey || event.metaKey || event.shiftKey)) return; // a new tab
      event.preventDefault();
      open(lesson);
    });
    part(root, "lessons").append(link);
    const film = "lanes" in lesson.film ? lesson.film.lanes[0].film : lesson.film;
    return { canvas: /** @type {Element} */ (link.querySelector("canvas")), frame: ending(film) };
  });
  const paint = () => {
    for (const { canvas, frame } of thumbnails) {
      renderer.draw(canvas, (pen) => drawMap(pen, frame, { bare: true }));
    }
  };
  const renderer = new Renderer(root, paint, signal);
  return renderer;
}

/** With no server, a run plays in a dialog. @param {HTMLElement} root @param {AbortSignal} signal */
function inDialog(root, signal) {
  const dialog = /** @type {HTMLDialogElement} */ (root.querySelector("dialog"));
  const element = dialog.appendChild(fromTemplate(root, "player"));
  const player = new Player(element, {}, dialog, signal);
  // The dialog has its own entry in the history, so the browser's Back closes it and not the file.
  if (history.state === IN_DIALOG) history.back(); // a reload has closed it
  addEventListener("popstate", () => dialog.close(), { signal });
  dialog.addEventListener("close", () => {
    player.clock.pause();
    if (history.state === IN_DIALOG) history.back();
  });
  return (/** @type {Lesson} */ lesson) => {
    for (const name of /** @type {const} */ (["question", "watch", "point"])) {
      setText(part(dialog, name), lesson[name]);
    }
    dialog.querySelector("details")?.removeAttribute("open");
    dialog.showModal();
    history.pushState(IN_DIALOG, "");
    player.load(lesson.film);
    player.look("pca", true);
    openAt(lesson.film.steps, player.clock);
  };
}

/** The last frame of a film. @param {Film} film */
function ending(film) {
  const moment = { now: film.steps.length - 1, trail: 0, briefest: Infinity };
  return new Frame(new IndexedFilm(film), [...film.steps.keys()], moment, plainViewing());
}

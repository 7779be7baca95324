// Things to try: whole runs in the player.

import { fromTemplate, part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { Frame } from "../film/frame.js";
import { Reel } from "../film/reel.js";
import { drawStage } from "../pictures/stage.js";
import { arrive } from "../player/arrival.js";
import { Player, plainViewing } from "../player/player.js";

/** @param {HTMLElement} root @param {ThingToTry[]} things @param {Host} host @param {AbortSignal} signal */
export function thingsToTry(root, things, { send }, signal) {
  const open = send
    ? (/** @type {ThingToTry} */ { name }) => send("lesson", name)
    : inDialog(root, signal);
  const thumbnails = things.map((thing) => {
    const link = Object.assign(fromTemplate(root, "thing"), { href: send ? thing.link : "#" });
    setText(part(link, "title"), thing.title);
    setText(part(link, "asks"), thing.question);
    link.addEventListener("click", (event) => {
      if (send && (event.ctrlKey || event.metaKey || event.shiftKey)) return; // a new tab
      event.preventDefault();
      open(thing);
    });
    part(root, "things").append(link);
    const film = "lanes" in thing.film ? thing.film.lanes[0].film : thing.film;
    return { canvas: /** @type {Element} */ (link.querySelector("canvas")), frame: ending(film) };
  });
  const paint = () => {
    for (const { canvas, frame } of thumbnails) {
      easel.draw(canvas, (pen) => drawStage(pen, frame, { bare: true }));
    }
  };
  const easel = new Easel(root, paint, signal);
  return easel;
}

/** With no server, a run plays in a dialog. @param {HTMLElement} root @param {AbortSignal} signal */
function inDialog(root, signal) {
  const dialog = /** @type {HTMLDialogElement} */ (root.querySelector("dialog"));
  const element = dialog.appendChild(fromTemplate(root, "player"));
  for (const name of ["race", "redraw", "link", "present"]) part(element, name).hidden = true;
  const player = new Player(element, {}, dialog, signal);
  dialog.addEventListener("close", () => player.clock.pause());
  return (/** @type {ThingToTry} */ thing) => {
    for (const name of /** @type {const} */ (["question", "watch", "point"])) {
      setText(part(dialog, name), thing[name]);
    }
    dialog.querySelector("details")?.removeAttribute("open");
    dialog.showModal();
    player.load(thing.film);
    arrive(thing.film.steps, player.clock);
  };
}

/** @param {Film} film */
function ending(film) {
  const moment = { now: film.steps.length - 1, trail: 0, briefest: Infinity };
  return new Frame(new Reel(film), [...film.steps.keys()], moment, plainViewing());
}

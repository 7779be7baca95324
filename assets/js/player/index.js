import { part, setText } from "../dom.js";
import { bookmark, openAt } from "./bookmark.js";
import { copyLink } from "./link.js";
import { asQuery, keepPlace, readPlace } from "./place.js";
import { Player } from "./player.js";
import { togglePresenting } from "./presenting.js";

/** @typedef {import("./place.js").Place} Place */
/** @typedef {{content: string, query?: string, change?: string, restart?: boolean, reserved?: string}} Data
 * `change` says how the run differs from the last one, and `restart` that it plays from the start. */

/** The last film and the place in it, which are kept during a visit to another page.
 * @type {{content: string, place: Place} | undefined} */
let remembered;

/** The player as a page's main picture. It takes the page's keys, and writes to its address.
 * @param {HTMLElement} root @param {Host} host @returns {Widget<Data>} */
export function mount(root, { send }) {
  const listeners = new AbortController();
  const { signal } = listeners;
  /** @type {Data} */
  let shown = { content: "" };
  let asked = readPlace();

  const actions = {
    redraw: () => send?.("action", "redraw"),
    race: () => send?.("action", "race"),
    game: () => send?.("game", true),
    link: () => copyLink(root, `${shown.query}&${asQuery(place())}`),
    present: () => {
      togglePresenting();
      player.renderer.restyle();
    },
  };
  const player = new Player(root, actions, document, signal);
  const { clock } = player;

  /** @returns {Place} */
  function place() {
    const { step, playing } = clock;
    return { step, playing, reveal: player.viewing.revealed, view: player.view };
  }

  /** @param {Place} wanted */
  function go({ step, playing, reveal, view }) {
    player.reveal(reveal);
    player.look(view, true);
    if (step === undefined) return;
    clock.seek(step);
    if (playing) clock.play();
  }

  player.onFrame = () => {
    const scheme = player.renderer.theme.dark ? "dark" : "light"; // for the native controls
    if (send && root.style.colorScheme !== scheme) root.style.colorScheme = scheme;
    remembered = { content: shown.content, place: place() };
    keepPlace(() => (root.isConnected ? place() : undefined));
  };
  const onHistory = () => {
    asked = readPlace();
    if (asked) go(asked);
  };
  addEventListener("popstate", onHistory, { signal });

  /** @param {Data} data */
  function open({ content: text, restart }) {
    const mark = player.playback && !restart ? bookmark(player.playback.cues, clock) : undefined;
    const wanted = asked ?? (remembered?.content === text ? remembered.place : undefined);
    const content = JSON.parse(text);
    player.load(content);
    part(root, "change").dataset.settings = content.title;
    openAt(content.steps, clock, mark);
    if (wanted) go(wanted);
    part(root, "race").ariaPressed = String("lanes" in content);
  }

  return {
    show(data) {
      root.style.setProperty("--reserved", data.reserved ?? "2.6rem");
      part(root, "link").hidden = !data.query;
      part(root, "redraw").hidden = part(root, "race").hidden = part(root, "game").hidden = !send;
      setText(part(root, "change"), data.change ?? "");
      if (data.content !== shown.content) open(data);
      [shown, asked] = [data, undefined];
      player.renderer.restyle();
    },
    destroy: () => listeners.abort(),
  };
}

import { fromTemplate, part, setText } from "../dom.js";
import { Easel } from "../draw/easel.js";
import { prefersStillness } from "../draw/theme.js";
import { Frame } from "../film/frame.js";
import { Reel } from "../film/reel.js";
import { drawStage } from "../pictures/stage.js";
import { arrive } from "../player/arrival.js";
import { Player, plainViewing } from "../player/player.js";
import { dial } from "./dial.js";
import { oneArm } from "./one-arm.js";
import { bounds, drift, promise, twins } from "./pictures.js";

/** Bring learn.html to life. @param {HTMLElement} root @param {Host} host @returns {Widget<{content: string}>} */
export function mount(root, { send }) {
  const listeners = new AbortController();
  const { signal } = listeners;
  /** @type {Easel[] | undefined} */
  let easels;

  /** A player for one section. It plays while it is in sight, the first time.
   * @param {string} section @param {Film | Race} content @param {Span} [steps] */
  function embed(section, content, steps) {
    const element = fromTemplate(root, "player");
    element.classList.add("acb-mini");
    element.ariaLabel = part(root, section).querySelector("h3")?.textContent ?? "";
    part(root, section).append(element);
    const player = new Player(element, {}, element, signal);
    player.load(content, steps);
    if (prefersStillness()) player.clock.seek(player.clock.last);
    let wanted = !prefersStillness();
    const sight = new IntersectionObserver(
      ([{ isIntersecting }]) => {
        const { clock } = player;
        if (isIntersecting && wanted) clock.play();
        else if (!isIntersecting) {
          wanted = clock.playing || (wanted && clock.step === clock.first);
          clock.pause();
        }
      },
      { threshold: 0.4 },
    );
    sight.observe(element);
    signal.addEventListener("abort", () => sight.disconnect());
    return player;
  }

  /** @param {Race[]} races */
  function why(races) {
    const buttons = [...part(root, "why").querySelectorAll(".acb-switch > button")];
    const player = embed("why", races[0]);
    buttons.forEach((button, chosen) => {
      button.addEventListener("click", () => {
        for (const each of buttons) each.ariaPressed = String(each === button);
        player.load(races[chosen]);
        arrive(races[chosen].steps, player.clock);
      });
    });
    return player;
  }

  /** @param {ThingToTry[]} things */
  function cards(things) {
    const open = send ? (/** @type {ThingToTry} */ { name }) => send("lesson", name) : opener();
    const thumbnails = things.map((thing) => {
      const card = Object.assign(fromTemplate(root, "card"), { href: send ? thing.link : "#" });
      setText(part(card, "title"), thing.title);
      setText(part(card, "asks"), thing.question);
      card.addEventListener("click", (event) => {
        if (send && (event.ctrlKey || event.metaKey || event.shiftKey)) return; // a new tab
        event.preventDefault();
        open(thing);
      });
      part(root, "cards").append(card);
      return {
        canvas: /** @type {Element} */ (card.querySelector("canvas")),
        frame: ending(thing.film),
      };
    });
    const paint = () => {
      for (const { canvas, frame } of thumbnails) {
        easel.draw(canvas, (pen) => drawStage(pen, frame, { bare: true, judged: true }));
      }
    };
    const easel = new Easel(root, paint, signal);
    return easel;
  }

  /** With no server, a lesson plays in a dialog, or leads to the section on the same idea. */
  function opener() {
    const dialog = /** @type {HTMLDialogElement} */ (root.querySelector("dialog"));
    const element = dialog.appendChild(fromTemplate(root, "player"));
    for (const name of ["race", "redraw", "link", "present"]) part(element, name).hidden = true;
    const player = new Player(element, {}, dialog, signal);
    dialog.addEventListener("close", () => player.clock.pause());
    return (/** @type {ThingToTry} */ thing) => {
      if (thing.page !== "run" || thing.tally) {
        part(root, thing.tally ? "promise" : "bounds").scrollIntoView();
        return;
      }
      for (const name of /** @type {const} */ (["question", "watch", "point"])) {
        setText(part(dialog, name), thing[name]);
      }
      dialog.showModal();
      player.load(thing.film);
      arrive(thing.film.steps, player.clock);
    };
  }

  /** @param {Lessons} lessons */
  function build(lessons) {
    const { story, settings } = lessons;
    const [hue] = story.colours;
    const turn = story.steps.findIndex(({ phase }) => phase === "ADC");
    for (const [name, text] of Object.entries(settings))
      setText(part(part(root, name), "setting"), text);
    root.dataset.ready = "";
    return [
      oneArm(part(root, "one-arm"), lessons.one_arm, signal),
      dial(part(root, "twins"), lessons.twins, twins(hue), signal),
      dial(part(root, "drift"), lessons.drift, drift(hue), signal),
      embed("sri", story, [0, turn - 1]).easel,
      embed("adc", story, [turn, story.steps.length - 1]).easel,
      why(lessons.races).easel,
      dial(part(root, "promise"), lessons.promise, promise(), signal),
      dial(part(root, "bounds"), lessons.bounds, bounds(lessons.bounds), signal),
      cards(lessons.things_to_try),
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

/** @param {Film} film */
function ending(film) {
  const moment = { now: film.steps.length - 1, trail: 0, briefest: Infinity };
  return new Frame(new Reel(film), [...film.steps.keys()], moment, plainViewing());
}

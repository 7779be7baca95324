import { fromTemplate, part, setText } from "../dom.js";

export const PILES = ["A", "B", "C"];
/** The first three colours of groups, light enough for a dark table and for black letters. */
export const PILE_COLOURS = ["#4fa3ea", "#f0ad1c", "#22bf92"];

/** One card on a table. */
export class Card {
  #painted = { average: /** @type {unknown} */ (undefined), count: 0 };

  /** @param {Element} root Holds the template. @param {Element} table @param {string} name */
  constructor(root, table, name, number = "") {
    this.element = table.appendChild(fromTemplate(root, "card"));
    this.button = part(this.element, "face");
    this.button.ariaLabel = name;
    setText(part(this.element, "number"), number);
  }

  /** @param {CardLook} look */
  show({ average, pile, representative, caption, chosen, wrong, faint }) {
    const { element } = this;
    const canvas = /** @type {HTMLCanvasElement} */ (element.querySelector("canvas"));
    const count = average?.count ?? 0;
    canvas.hidden = !count;
    if (count && (average !== this.#painted.average || count !== this.#painted.count)) {
      average?.paint(canvas);
    }
    this.#painted = { average, count };
    element.style.setProperty("--pile", PILE_COLOURS[pile] ?? "");
    setText(part(element, "badge"), `${representative ? "★ " : ""}${PILES[pile] ?? ""}`);
    setText(part(element, "count"), caption);
    const description = pile < 0 ? caption : `Pile ${PILES[pile]}. ${caption}`;
    this.button.setAttribute("aria-description", description);
    element.toggleAttribute("data-chosen", Boolean(chosen));
    element.toggleAttribute("data-faint", Boolean(faint));
    element.toggleAttribute("data-wrong", Boolean(wrong));
  }

  /** @param {number} delay In milliseconds. */
  flip(delay) {
    const timing = /** @type {const} */ ({ duration: 260, delay, fill: "backwards" });
    this.button.animate({ rotate: ["y 90deg", "y 0deg"] }, timing);
  }
}

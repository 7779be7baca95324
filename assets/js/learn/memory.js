// The card game lasts as long as the browser's tab, through reloads and visits to other pages.

/** @typedef {{current: SavedGame, previous?: SavedGame, answered: number[]}} Games
 * `previous` was put aside for new cards. `answered` lists the deals whose answer has been shown. */

export class Memory {
  #key;
  #written = "";

  /** A game that was played on other deals than these is not read. @param {Deal[]} deals */
  constructor(deals) {
    this.#key = `acb-game ${deals.map(({ seed, names, truth }) => [seed, names, truth.join("")])}`;
  }

  /** @returns {Games | undefined} */
  read() {
    try {
      return JSON.parse(sessionStorage.getItem(this.#key) ?? "null") ?? undefined;
    } catch {
      return undefined; // the browser allows no storage
    }
  }

  /** @param {Games} games */
  write(games) {
    const text = JSON.stringify(games);
    if (text === this.#written) return;
    this.#written = text;
    try {
      sessionStorage.setItem(this.#key, text);
    } catch {
      // With no storage, the game lasts only as long as the page.
    }
  }
}

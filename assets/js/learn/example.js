// What holding a card does, shown on one card before the game begins.

import { counted, part } from "../dom.js";
import { normals } from "../normals.js";
import { Average } from "./average.js";
import { Card } from "./card.js";

const COUNTS = [1, 30, 300];

export class Example {
  /** @param {Element} root @param {Deal[]} deals */
  constructor(root, deals) {
    this.deals = deals;
    this.cards = COUNTS.map(() => new Card(root, part(root, "example-cards"), "An example"));
    for (const { button } of this.cards) button.inert = true;
  }

  /** The example shows a picture that is not in this deal, so it gives nothing away. @param {Deal} deal */
  showFor(deal) {
    const isUnused = (/** @type {string} */ name) => !deal.names.includes(name);
    const other = this.deals.find(({ names }) => names.some(isUnused)) ?? deal;
    const { pixels } = Average.withoutNoise(other, other.names.findIndex(isUnused));
    const normal = normals(0);
    const average = Average.blank(other);
    COUNTS.forEach((count, place) => {
      average.addSnapshots(pixels, count - average.count, normal);
      this.cards[place].show({
        average,
        pile: -1,
        caption: place ? String(count) : counted(count, "snapshot"),
      });
    });
  }
}

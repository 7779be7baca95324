/** The longest sentence is not always the widest, so a little is added to it. */
const SPARE = " and more";

/** Keep room for the longest sentence that an element can show. Otherwise a sentence that grows
 * moves the picture, and the controls, under the finger. @param {HTMLElement} target @param {string[]} sentences */
export function reserveRoom(target, sentences) {
  const longest = sentences.reduce((a, b) => (b.length > a.length ? b : a));
  target.dataset.longest = longest + SPARE;
}

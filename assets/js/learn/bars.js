import { element, grouped } from "../dom.js";
import { ACCENT } from "../draw/theme.js";

/** A named bar for each number. ACB's is blue.
 * @param {Element} target @param {[name: string, value: number][]} rows * @param {number} least The scale reaches at least this far. */
export function writeBars(target, rows, least = 1) {
  const most = Math.max(least, ...rows.map(([, value]) => value));
  const cells = rows.flatMap(([name, value]) => {
    const [width, background] = [`${(100 * value) / most}%`, name.startsWith("ACB") ? ACCENT : ""];
    const bar = element("i", "", { width, background });
    return [element("span", name), bar, element("b", grouped(value))];
  });
  target.replaceChildren(...cells);
}

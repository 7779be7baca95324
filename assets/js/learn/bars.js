import { element, grouped } from "../dom.js";
import { ACCENT } from "../draw/theme.js";

/** A named bar for each number. ACB's is blue.
 * @param {Element} target @param {[name: string, value: number][]} rows @param {number} least The least end of the scale. */
export function writeBars(target, rows, least = 1) {
  const most = Math.max(least, ...rows.map(([, value]) => value));
  target.replaceChildren(
    ...rows.flatMap(([name, value]) => [
      element("span", name),
      element("i", "", {
        width: `${(100 * value) / most}%`,
        background: name.startsWith("ACB") ? ACCENT : "",
      }),
      element("b", grouped(value)),
    ]),
  );
}

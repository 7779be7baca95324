// The switch "Show the formulas", and the live numbers in them. learn-formulas.html has the formulas.

import { brief, fromTemplate, grouped, part, setText } from "../dom.js";

const KEY = "acb-formulas";

/** Give each section its formulas and a switch. All the switches show one state, which lasts as
 * long as the browser's tab. @param {HTMLElement} root */
export function addFormulas(root) {
  const panels = /** @type {HTMLElement[]} */ ([...fromTemplate(root, "formulas").children]);
  const switches = panels.map((panel) => {
    const section = part(root, panel.dataset.of ?? "");
    const label = fromTemplate(root, "formulas-switch");
    section.querySelector("h2")?.after(label);
    section.querySelector("figure")?.after(panel);
    return /** @type {HTMLInputElement} */ (label.querySelector("input"));
  });

  /** @param {boolean} shown */
  function show(shown) {
    root.toggleAttribute("data-formulas", shown);
    for (const each of switches) each.checked = shown;
  }

  for (const each of switches) {
    each.addEventListener("change", () => {
      // The sections above change their heights, and must not push this one away.
      const before = each.getBoundingClientRect().top;
      show(each.checked);
      scrollerOf(root).scrollBy(0, each.getBoundingClientRect().top - before);
      withStorage((storage) => storage.setItem(KEY, String(each.checked)));
    });
  }
  withStorage((storage) => show(storage.getItem(KEY) === "true"));
}

/** Fill in each element whose `data-value` is one of these names.
 * @param {Element} scope @param {Record<string, number | string>} values */
export function writeValues(scope, values) {
  for (const [name, value] of Object.entries(values)) {
    for (const target of scope.querySelectorAll(`[data-value="${name}"]`)) {
      setText(target, typeof value === "string" ? value : written(value));
    }
  }
}

/** @param {number} value */
const written = (value) => (Math.abs(value) >= 100 ? grouped(value) : brief(value));

/** The explorer scrolls one of its elements, and a saved file scrolls the whole page.
 * @param {Element} inner @returns {Element} */
function scrollerOf({ parentElement: outer }) {
  if (!outer) return document.documentElement;
  return getComputedStyle(outer).overflowY === "auto" ? outer : scrollerOf(outer);
}

/** @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(sessionStorage);
  } catch {
    // With no storage, the choice lasts only as long as the page.
  }
}

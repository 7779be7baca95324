// The list of contents, and Present, which shows one section at a time.

import { element, part } from "../dom.js";
import { isPresenting, togglePresenting } from "../player/presenting.js";

/** @type {Record<string, number>} */
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

/** @param {HTMLElement} root @param {AbortSignal} signal */
export function contents(root, signal) {
  const sections = [...root.querySelectorAll(":scope > section")];
  const reached = (/** @type {Element} */ each) =>
    each.getBoundingClientRect().top < innerHeight / 2;
  const current = () => Math.max(sections.findLastIndex(reached), 0);

  sections.forEach((section, index) => {
    const link = element("a", `${index + 1}. ${section.getAttribute("data-short")}`);
    link.setAttribute("href", "#");
    link.addEventListener("click", (event) => {
      event.preventDefault();
      section.scrollIntoView();
    });
    part(root, "contents").append(link);
  });

  part(root, "present-learn").addEventListener("click", () => {
    const shown = sections[current()];
    togglePresenting();
    shown.scrollIntoView();
  });
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    const { key, target, defaultPrevented } = event;
    const taken =
      defaultPrevented || (target instanceof Element && target.matches("input, select, dialog *"));
    if (!isPresenting() || !TURNS[key] || (taken && !key.startsWith("Page"))) return;
    event.preventDefault();
    sections[current() + TURNS[key]]?.scrollIntoView();
  };
  document.addEventListener("keydown", onKey, { signal });
}

// The list of contents, the current section, and Present, which shows only that section.
// The address names the section after its #, so Back, a reload and a link all return to it.

import { element, part, setText } from "../dom.js";
import { isPresenting, togglePresenting } from "../player/presenting.js";

/** @type {Record<string, number>} */
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
/** Addresses of earlier releases, and the sections that took their place. @type {Record<string, string>} */
const FORMER = { "#rivals": "#pool" };

/** @param {HTMLElement} root @param {AbortSignal} signal */
export function contents(root, signal) {
  const sections = /** @type {HTMLElement[]} */ ([...root.querySelectorAll(":scope > section")]);
  const hashes = sections.map((section) => `#${section.dataset.part}`);
  const path = location.pathname;
  let current = -1;
  let presenting = isPresenting();

  const links = sections.map((section, index) => {
    const link = element("a", section.dataset.short);
    link.setAttribute("href", hashes[index]);
    section.tabIndex = -1;
    for (const name of ["pointerdown", "focusin"])
      section.addEventListener(name, () => mark(index));
    if (section.dataset.opens) part(root, "contents").append(element("b", section.dataset.opens));
    return part(root, "contents").appendChild(link);
  });
  hashes.forEach((hash, index) => {
    for (const link of root.querySelectorAll(`a[href="${hash}"]`)) {
      link.addEventListener("click", (event) => {
        event.preventDefault();
        turnTo(index);
      });
    }
  });

  /** @param {number} index */
  function mark(index) {
    if (index === current) return;
    current = index;
    sections.forEach((section, each) => {
      section.toggleAttribute("data-current", each === index);
      links[each].ariaCurrent = each === index ? "true" : null;
    });
    // Streamlit changes the address a moment before it takes this page away.
    if (location.pathname !== path) return;
    const address = Object.assign(new URL(location.href), { hash: index ? hashes[index] : "" });
    if (address.href !== location.href) history.replaceState(history.state, "", address);
  }

  /** The keys follow, so that they never act on a section that has left the screen. @param {number} index */
  function turnTo(index) {
    mark(index);
    sections[index].focus({ preventScroll: true });
    if (presenting) links[index].scrollIntoView({ block: "nearest" }); // a phone shows only a few
    sections[index].scrollIntoView();
  }

  function followAddress() {
    const index = hashes.indexOf(FORMER[location.hash] ?? location.hash);
    if (index >= 0 && index !== current) turnTo(index);
  }

  /** The current section stays current for as long as its heading is on the screen. */
  function followScrolling() {
    if (presenting || isPresenting() || !root.isConnected) return;
    const tops = sections.map((section) => section.getBoundingClientRect().top);
    const atTheStart = root.getBoundingClientRect().top >= 0 && tops[current] > innerHeight / 2;
    if (tops[current] >= 0 && tops[current] < innerHeight && !atTheStart) return;
    const reached = tops.findLastIndex((top) => top < innerHeight / 2);
    mark(Math.max(reached, 0));
  }

  /** Present is a state of the whole page, and Esc or another button can end it. */
  function followPresenting() {
    setText(part(root, "present-learn"), isPresenting() ? "Leave Present" : "Present");
    if (presenting === isPresenting()) return;
    presenting = isPresenting();
    turnTo(current);
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { key, target, defaultPrevented, altKey, ctrlKey, metaKey } = event;
    if (!presenting || !TURNS[key] || altKey || ctrlKey || metaKey) return;
    if (!root.isConnected || root.querySelector("dialog[open]")) return;
    const usesArrows =
      defaultPrevented || (target instanceof Element && target.matches("[type=range], select"));
    if (usesArrows && key.startsWith("Arrow")) return;
    event.preventDefault();
    if (sections[current + TURNS[key]]) turnTo(current + TURNS[key]);
  }

  const observer = new MutationObserver(followPresenting);
  observer.observe(document.documentElement, { attributeFilter: ["class"] });
  signal.addEventListener("abort", () => observer.disconnect());
  part(root, "present-learn").addEventListener("click", togglePresenting);
  document.addEventListener("keydown", onKey, { signal });
  document.addEventListener("scroll", followScrolling, { signal, capture: true });
  addEventListener("hashchange", followAddress, { signal });

  history.scrollRestoration = "manual"; // the browser's own guess is made before the pictures exist
  followAddress();
  if (current < 0) mark(0);
  followPresenting();
}

import { element } from "../dom.js";

const PRESENTING = "acb-presenting";

/** Large type on the whole screen. It is a state of the page, so it lasts from lesson to lesson. */
export function togglePresenting() {
  if (isPresenting()) return stopPresenting();
  setPresenting(true);
  const leave = Object.assign(element("button", "Leave Present"), { className: "acb-leave" });
  leave.addEventListener("click", stopPresenting);
  document.body.append(leave); // on every page, with a player or without
  document.documentElement.requestFullscreen?.().catch(() => {}); // it fills the window in any case
  document.addEventListener("keydown", onKey);
  document.addEventListener("fullscreenchange", onFullscreenChange);
}

export function isPresenting() {
  return document.documentElement.classList.contains(PRESENTING);
}

/** @param {boolean} presenting */
function setPresenting(presenting) {
  document.documentElement.classList.toggle(PRESENTING, presenting);
  document.querySelector("[data-part=present]")?.setAttribute("aria-pressed", String(presenting));
}

function stopPresenting() {
  setPresenting(false);
  document.querySelector(".acb-leave")?.remove();
  if (document.fullscreenElement) document.exitFullscreen();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.key === "Escape" && isPresenting()) stopPresenting();
}

function onFullscreenChange() {
  if (!document.fullscreenElement) stopPresenting();
}

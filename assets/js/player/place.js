// Where the viewer is in a film: the step, the view, and whether the truth shows. A link gives it
// in its query. From then on it lives after the #, where changing it troubles no server and adds
// nothing to the history. While the film plays, the step is kept out of sight, in the history's state.

/** @typedef {{step?: number, playing?: boolean, reveal: boolean, view: string}} Place */

const KEYS = ["step", "reveal", "view"];
/** Browsers refuse to change the address many times a second. */
const PAUSE_MS = 400;

let timer = 0;

/** @returns {Place | undefined} Nothing, if the address does not say. */
export function readPlace() {
  const said = new URLSearchParams(`${location.hash.slice(1)}&${location.search.slice(1)}`);
  if (history.state?.place) return history.state.place;
  if (!KEYS.some((key) => said.has(key))) return undefined;
  const step = Number.parseInt(said.get("step") ?? "", 10);
  return {
    step: step >= 0 ? step : undefined,
    reveal: said.get("reveal") === "1",
    view: said.get("view") === "ring" ? "ring" : "pca",
  };
}

/** @param {Place} place */
export function spell({ step, reveal, view }) {
  const parts = [step !== undefined && `step=${step}`, reveal && "reveal=1"];
  return [...parts, view === "ring" && "view=ring"].filter(Boolean).join("&");
}

/** @param {() => Place | undefined} place Asked a moment later; nothing, if the page has changed. */
export function keepPlace(place) {
  if (timer || location.protocol === "about:") return; // a notebook's frame has no address
  timer = setTimeout(() => {
    timer = 0;
    const now = place();
    if (!now) return;
    const address = new URL(location.href);
    for (const key of KEYS) if (address.searchParams.has(key)) address.searchParams.delete(key);
    address.hash = spell(now.playing ? { ...now, step: undefined } : now);
    history.replaceState({ place: now.playing ? now : undefined }, "", address);
  }, PAUSE_MS);
}

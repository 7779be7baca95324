// The viewer's place in a film: the step, the view, and whether the true groups are revealed. A link
// gives it in its query. After that it is kept after the #, where a change reaches no server and adds
// nothing to the history. While the film plays, the step is kept in the history's state instead.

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
export function asQuery({ step, reveal, view }) {
  const parts = [step !== undefined && `step=${step}`, reveal && "reveal=1"];
  return [...parts, view === "ring" && "view=ring"].filter(Boolean).join("&");
}

/** @param {() => Place | undefined} place Called a moment later. It gives nothing if the page has changed. */
export function keepPlace(place) {
  if (timer || location.protocol === "about:") return; // a notebook's frame has no address
  timer = setTimeout(() => {
    timer = 0;
    const now = place();
    if (!now) return;
    const address = new URL(location.href);
    for (const key of KEYS) if (address.searchParams.has(key)) address.searchParams.delete(key);
    address.hash = asQuery(now.playing ? { ...now, step: undefined } : now);
    history.replaceState({ place: now.playing ? now : undefined }, "", address);
  }, PAUSE_MS);
}

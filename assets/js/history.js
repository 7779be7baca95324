// One gesture makes one entry in the history. When a button changes both the settings and the
// page, Streamlit makes two, and Back would stop at an address where the visitor never was.

let gestured = true;
for (const name of ["pointerdown", "keydown", "input", "click"]) {
  addEventListener(name, () => (gestured = true), { capture: true });
}
// Back and Forward make none, though a late answer for the page just left may ask for one.
addEventListener("popstate", () => (gestured = false), { capture: true });

const push = history.pushState.bind(history);
history.pushState = (...entry) => {
  if (gestured) push(...entry);
  else history.replaceState(...entry);
  gestured = false;
};

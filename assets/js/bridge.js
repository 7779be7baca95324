// Streamlit's entry point for the player, Learn and the charts. It is sent inline, so it can import
// the other modules only by address.

/** @type {WeakMap<Element, Promise<Widget<unknown>>>} */
const widgets = new WeakMap();

/**
 * Streamlit calls this on mounting, on new data and on a change of theme.
 * @param {{
 *   parentElement: Element,
 *   data: {module: string, plotly: string},
 *   setTriggerValue: (name: string, value: unknown) => void,
 * }} component
 */
export default function bridge({ parentElement, data, setTriggerValue }) {
  const root = /** @type {Element} */ (parentElement.querySelector(".acb"));
  const address = new URL(data.module, location.href);
  import(new URL("../history.js", address).href).catch(() => {});
  const widget =
    widgets.get(root) ??
    import(address.href).then(
      (module) => module.mount(root, { send: setTriggerValue }),
      () => failed(root),
    );
  widgets.set(root, widget);
  widget.then((mounted) => mounted.show(data));
  // Most of the wait for a first chart is for Plotly, so it is fetched during other pages.
  widget
    .then(() => import(new URL("../chart/plotly.js", address).href))
    .then((module) => module.fetchSoon(data.plotly))
    .catch(() => {});

  // Streamlit may also clean up just before it calls again for the same element.
  return () =>
    setTimeout(() => {
      if (!root.isConnected && widgets.delete(root)) widget.then((mounted) => mounted.destroy());
    });
}

/** A browser does not ask twice for a module, so only a reload helps.
 * @param {Element} root @returns {Widget<unknown>} */
function failed(root) {
  const message = document.createElement("p");
  message.role = "alert";
  message.textContent = "This picture's scripts did not arrive from the server: reload the page.";
  root.before(message);
  return { show() {}, destroy: () => message.remove() };
}

// Streamlit's entry point for the player and the charts. It is sent inline, so it can import
// the other modules only by address.

/** @type {WeakMap<Element, Promise<Widget<unknown>>>} */
const widgets = new WeakMap();

/** Our own reference, since Streamlit also sets window.Plotly. @param {string} address */
function loadPlotly(address) {
  window.acbPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(address, location.href).href;
    script.onload = () => resolve(window.Plotly);
    script.onerror = reject;
    document.head.append(script);
  });
  return window.acbPlotly;
}

/**
 * Streamlit calls this on mounting, on new data and on a change of theme.
 * @param {{
 *   parentElement: Element,
 *   data: {module: string, plotly: string},
 *   setTriggerValue: (name: string, value: unknown) => void,
 * }} component
 */
export default function bridge({ parentElement, data, setTriggerValue }) {
  const root = /** @type {Element} */ (parentElement.querySelector(".acb-player, .acb-chart"));
  import(new URL("history.js", new URL(data.module, location.href)).href);
  const widget =
    widgets.get(root) ??
    Promise.all([import(new URL(data.module, location.href).href), loadPlotly(data.plotly)]).then(
      ([module, plotly]) => module.mount(root, { plotly, send: setTriggerValue }),
    );
  widgets.set(root, widget);
  widget.then((mounted) => mounted.show(data));

  // Streamlit may also clean up just before it calls again for the same element.
  return () =>
    setTimeout(() => {
      if (!root.isConnected && widgets.delete(root)) widget.then((mounted) => mounted.destroy());
    });
}

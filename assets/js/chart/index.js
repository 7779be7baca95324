import { part, setText } from "../dom.js";
import { readTheme } from "../draw/theme.js";
import { fitted, loadPlotly } from "./plotly.js";
import { save } from "./saving.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
/** One click serves every chart on the page. */
const RETRY = "acb-retry";

/**
 * A Plotly figure from Python, updated in place: a curve can fill in without a flicker.
 * @param {HTMLElement} root
 * @param {Host} host
 * @returns {Widget<{chart: string, plotly: string, export?: string}>}
 */
export function mount(root, { send }) {
  const plot =
    /** @type {HTMLElement & {on?(name: string, listener: (event: any) => void): void}} */ (
      part(root, "plot")
    );
  /** @type {Chart} */
  let chart;
  let address = "";
  /** @type {PlotlyLibrary | undefined} */
  let plotly;
  let [listening, due] = [false, false];
  /** Drawing takes several turns of the event loop, and must not be cut into. */
  let queue = Promise.resolve();

  async function draw() {
    plotly = await loadPlotly(address).catch(() => undefined);
    due = false;
    part(root, "failure").hidden = Boolean(plotly);
    if (!plotly || !root.clientWidth) return;
    const { data, layout } = fitted(chart.figure, readTheme(root), root.clientWidth);
    plot.style.height = `${layout.height}px`;
    await plotly.react(plot, data, layout, CONFIG);
    if (listening) return;
    listening = true;
    plot.on?.("plotly_click", ({ points: [point] }) => {
      if (point.data.meta?.clickable) send?.("clicked", point.pointNumber);
    });
  }

  function redraw() {
    if (!due) queue = queue.then(draw).catch(reportError);
    due = true;
  }
  const resizes = new ResizeObserver(redraw);

  part(root, "retry").addEventListener("click", () => dispatchEvent(new Event(RETRY)));
  addEventListener(RETRY, redraw);

  /** The number of the request for a file that is not yet answered. */
  let awaited = 0;
  for (const button of root.querySelectorAll(".acb-save > button")) {
    button.addEventListener("click", () => {
      awaited = Date.now();
      setText(part(root, "saving"), "Saving…");
      send?.("save", { kind: button.getAttribute("value"), number: awaited });
    });
  }

  /** @param {{kind: string, number: number, content?: unknown, error?: string}} answer */
  async function receive({ kind, number, content, error }) {
    if (number !== awaited) return;
    awaited = 0;
    send?.("save", { received: number });
    setText(part(root, "saving"), error ?? "");
    if (!error) await save(chart.name, kind, content, await loadPlotly(address));
  }

  return {
    show(data) {
      address = data.plotly;
      chart = JSON.parse(data.chart);
      for (const name of /** @type {const} */ (["title", "settings", "caption"])) {
        setText(part(root, name), chart[name]);
      }
      plot.ariaLabel = `${chart.title}. Its numbers can be saved as CSV.`;
      plot.style.height ||= `${chart.figure.layout.height}px`;
      if (data.export) receive(JSON.parse(data.export));
      resizes.observe(root);
      redraw();
    },
    destroy() {
      resizes.disconnect();
      removeEventListener(RETRY, redraw);
      queue = queue.then(() => plotly?.purge(plot));
    },
  };
}

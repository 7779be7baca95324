import { part, setText } from "../dom.js";
import { readTheme } from "../draw/theme.js";
import { fitted, loadPlotly } from "./plotly.js";
import { SAVERS, withoutHeading } from "./saving.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
/** One click serves every chart on the page. */
const RETRY = "acb-retry";

/**
 * A Plotly figure from Python, updated in place: a curve can fill in without a flicker.
 * @param {HTMLElement} root
 * @param {Host} host
 * @returns {Widget<{chart: string, plotly: string}>}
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

  const bare = /** @type {HTMLInputElement} */ (part(root, "bare"));
  for (const [kind, save] of Object.entries(SAVERS)) {
    part(root, kind).addEventListener("click", async () =>
      save(bare.checked ? withoutHeading(chart) : chart, await loadPlotly(address)),
    );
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

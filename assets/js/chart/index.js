import { readTheme } from "../draw/theme.js";
import { baseLayout, loadPlotly } from "./plotly.js";

const CONFIG = {
  showSendToCloud: false,
  showTips: false,
  displayModeBar: "hover",
  displaylogo: false,
  modeBarButtons: [["toImage", "resetScale2d"]],
};

/**
 * A Plotly figure from Python, updated in place: a curve can fill in without a flicker.
 * @param {HTMLElement & {on(name: string, listener: (event: any) => void): void}} root
 * @param {Host} host
 * @returns {Widget<{figure: string, label: string, plotly: string}>}
 */
export function mount(root, { send }) {
  /** @type {{data: object[], layout: object}} */
  let figure;
  /** @type {Promise<PlotlyLibrary>} */
  let library;
  let listening = false;
  /** Drawing takes several turns of the event loop, and must not be cut into. */
  let queue = Promise.resolve();

  async function draw() {
    const plotly = await library;
    if (!root.clientWidth) return;
    const theme = readTheme(root);
    const modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8a8f98", activecolor: theme.ink };
    const layout = { ...figure.layout, ...baseLayout(theme), modebar, width: root.clientWidth };
    await plotly.react(root, figure.data, layout, CONFIG);
    if (listening) return;
    listening = true;
    root.on("plotly_click", ({ points: [point] }) => {
      if (point.data.meta === "clickable") send?.("clicked", [point.x, point.y]);
    });
  }

  function redraw() {
    queue = queue.then(draw).catch(reportError);
  }
  const resizes = new ResizeObserver(redraw);

  return {
    show(data) {
      library = loadPlotly(data.plotly);
      figure = JSON.parse(data.figure);
      root.setAttribute("aria-label", data.label);
      resizes.observe(root);
      redraw();
    },
    destroy() {
      resizes.disconnect();
      queue = queue.then(async () => (await library).purge(root));
    },
  };
}

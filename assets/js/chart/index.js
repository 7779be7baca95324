import { element, part, setText } from "../dom.js";
import { readTheme } from "../draw/theme.js";
import { copyLink } from "../player/link.js";
import { fitted, loadPlotly } from "./plotly.js";
import { save } from "./saving.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
/** One click serves every chart on the page. */
const RETRY = "acb-retry";
const PAGE = '[data-testid="stMainBlockContainer"]';
const TALLEST = 800;

/** A power such as d^0.48 is raised. @param {HTMLElement} heading @param {string} text */
function setHeading(heading, text) {
  if (heading.ariaLabel === text) return;
  heading.ariaLabel = text;
  const parts = text.split(/\^(−?\d+\.\d+)/);
  heading.replaceChildren(...parts.map((each, at) => (at % 2 ? element("sup", each) : each)));
}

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

  /** What was last drawn, so that a change of size that changes nothing draws nothing. */
  let drawn = "";

  /** The height at which the page would just fill the window. */
  function room() {
    const page = /** @type {HTMLElement | null} */ (root.closest(PAGE));
    if (!chart.fills || !page) return 0;
    return Math.min(innerHeight - (page.offsetHeight - plot.offsetHeight) - 1, TALLEST);
  }

  async function draw() {
    plotly = await loadPlotly(address).catch(() => undefined);
    due = false;
    part(root, "failure").hidden = Boolean(plotly);
    if (!plotly || !root.clientWidth) return;
    const { data, layout } = fitted(chart.figure, readTheme(root), root.clientWidth);
    layout.height = Math.max(layout.height, room());
    plot.style.height = `${layout.height}px`;
    const wanted = JSON.stringify([data, layout]);
    if (wanted === drawn) return;
    drawn = wanted;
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
  addEventListener("resize", redraw);
  part(root, "link").addEventListener("click", () => copyLink(root, chart.query, "chart"));

  /**
   * The files that were asked for, and have not come. Python is sent only the first of them.
   * @type {{kind: string, number: number}[]}
   */
  const wanted = [];
  let [lastNumber, failure] = [Date.now(), ""];

  function showSaving() {
    const kinds = wanted.map(({ kind }) => (kind === "py" ? "Python" : kind.toUpperCase()));
    setText(part(root, "saving"), kinds.length ? `Saving ${kinds.join(", ")}…` : "");
    setText(part(root, "unsaved"), failure);
  }

  for (const button of root.querySelectorAll(".acb-save > button")) {
    button.addEventListener("click", () => {
      const kind = button.getAttribute("value") ?? "";
      if (wanted.some((each) => each.kind === kind)) return;
      if (!wanted.length) failure = "";
      wanted.push({ kind, number: ++lastNumber });
      if (wanted.length === 1) send?.("save", wanted[0]);
      showSaving();
    });
  }

  /** @param {{kind: string, number: number, content?: unknown, error?: string}} answer */
  async function receive({ kind, number, content, error }) {
    if (number !== wanted[0]?.number) return;
    wanted.shift();
    send?.("save", wanted[0] ?? { received: number });
    try {
      if (error) failure = error;
      else await save(chart.name, kind, content, () => loadPlotly(address));
    } catch {
      failure = "The browser could not make this file: try again, or save another kind.";
    }
    showSaving();
  }

  return {
    show(data) {
      address = data.plotly;
      chart = JSON.parse(data.chart);
      setHeading(part(root, "title"), chart.title);
      setText(part(root, "settings"), chart.settings);
      setText(part(root, "caption"), chart.caption);
      part(root, "link").hidden = !chart.query;
      root.classList.toggle("acb-fills", chart.fills);
      plot.ariaLabel = `${chart.title}. Its numbers can be saved as CSV.`;
      plot.style.height ||= `${chart.figure.layout.height}px`;
      if (data.export) receive(JSON.parse(data.export));
      resizes.observe(root);
      if (chart.fills) resizes.observe(root.closest(PAGE) ?? root);
      redraw();
    },
    destroy() {
      resizes.disconnect();
      removeEventListener(RETRY, redraw);
      removeEventListener("resize", redraw);
      queue = queue.then(() => plotly?.purge(plot));
    },
  };
}

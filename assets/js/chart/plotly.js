import { GREY } from "../draw/theme.js";

/** As in acb_core/plots/palette.py. */
const INK = "#31333f";
const [NARROW, LEGEND_ROW] = [560, 20];
const EARLY_MS = 1000;

/** @type {Promise<PlotlyLibrary> | undefined} Our own reference, since Streamlit also sets window.Plotly. */
let library;

/** @type {Promise<Blob> | undefined} The file, if it was asked for before any chart needed it. */
let early;

/** Fetches the file, once the page's own picture has had its turn. Running it would make that
 * picture stutter, so that waits for a chart. @param {string} address */
export function fetchSoon(address) {
  setTimeout(() => {
    if (library || early) return;
    early = download(address, "force-cache");
    early.catch(() => {}); // a chart tries again
  }, EARLY_MS);
}

/** After a failure, the next call tries again. @param {string} address */
export function loadPlotly(address) {
  // The server gives its files no lifetime, so a plain script tag would fetch this one at every
  // load. Its address holds its version, so a cached copy is never out of date.
  library ??= (early ?? download(address, "force-cache"))
    .then(run)
    .catch(() => download(address, "reload").then(run))
    .catch((error) => {
      library = undefined;
      throw error;
    });
  early = undefined;
  return library;
}

/** @param {string} address @param {RequestCache} cache */
async function download(address, cache) {
  const response = await fetch(address, { cache });
  if (!response.ok) throw new Error(`Plotly did not load: status ${response.status}`);
  return response.blob();
}

/** @param {Blob} file @returns {Promise<PlotlyLibrary>} */
async function run(file) {
  const script = document.createElement("script");
  script.src = URL.createObjectURL(file);
  await new Promise((resolve, reject) => {
    Object.assign(script, { onload: resolve, onerror: reject });
    document.head.append(script);
  }).finally(() => URL.revokeObjectURL(script.src));
  if (!window.Plotly) throw new Error("Plotly did not load: the file is damaged");
  return window.Plotly;
}

/** The figure in the page's colours and width. Where names do not fit beside their lines, a legend
 * takes their place. @param {Figure} figure @param {Theme} theme @param {number} width @returns {Figure} */
export function fitted(figure, { ink, paper, font, size }, width) {
  const { data, layout } = JSON.parse(JSON.stringify(figure).replaceAll(INK, ink));
  if (width < NARROW && layout.annotations?.some(isBeside)) {
    const entries = data.filter((/** @type {any} */ trace) => trace.showlegend).length;
    layout.annotations = layout.annotations.filter((/** @type {any} */ each) => !isBeside(each));
    layout.shapes = layout.shapes?.filter((/** @type {any} */ each) => !isBeside(each));
    for (const each of layout.annotations) {
      // A pane's title loses the explanation after its colon, as it does in print.
      if (each.name === "pane") each.text = each.text.replace(/: .*<\/b>$/, "</b>");
    }
    layout.margin.r = 8;
    layout.height += LEGEND_ROW * entries;
    layout.showlegend = true;
  }
  return {
    data,
    layout: {
      ...layout,
      width,
      font: { color: ink, family: font, size: (width < NARROW ? 0.8 : 0.92) * size },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      hoverlabel: { bgcolor: paper, bordercolor: GREY, font: { color: ink, family: font, size } },
    },
  };
}

/** @param {{name?: string}} annotation */
function isBeside({ name }) {
  return name === "end" || name === "aside";
}

import { GREY } from "../draw/theme.js";

/** @type {Promise<PlotlyLibrary> | undefined} Our own reference, since Streamlit also sets window.Plotly. */
let library;

/** @param {string} address */
export function loadPlotly(address) {
  library ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(address, location.href).href;
    script.onload = () => resolve(window.Plotly);
    script.onerror = reject;
    document.head.append(script);
  });
  return library;
}

/** What every chart's layout shares. @param {Theme} theme */
export function baseLayout({ ink, paper, font, size }) {
  return {
    font: { color: ink, family: font, size: 0.92 * size },
    template: {
      layout: {
        xaxis: { title: { font: { size } } },
        yaxis: { title: { font: { size } } },
        legend: { font: { size: 0.88 * size } },
      },
    },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hoverlabel: { bgcolor: paper, bordercolor: GREY, font: { color: ink, family: font, size } },
  };
}

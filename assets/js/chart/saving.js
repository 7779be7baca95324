// A chart as a file. Python sends the figure as it is in print, or the finished file.

/** As in acb_core/plots/saving.py. */
const PNG_SCALE = 5;

/** @param {string} name @param {string} kind @param {any} content @param {() => Promise<PlotlyLibrary>} plotly */
export async function save(name, kind, content, plotly) {
  const href = URL.createObjectURL(await asFile(kind, content, plotly));
  Object.assign(document.createElement("a"), { href, download: `acb-${name}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} kind @param {any} content @param {() => Promise<PlotlyLibrary>} plotly */
async function asFile(kind, content, plotly) {
  if (kind === "py") return new Blob([content]);
  if (kind === "csv") return new Blob([`\ufeff${content}`]);
  if (kind === "pdf") return new Blob([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))]);
  const { width, height } = content.layout;
  const options = { format: kind, width, height, scale: kind === "png" ? PNG_SCALE : 1 };
  const image = await (await plotly()).toImage(content, options);
  return (await fetch(image)).blob();
}

// A chart as a file. Python sends the figure as it is in print, or the finished file.

/** As in acb_core/plots/saving.py. */
const PNG_SCALE = 5;

/** @param {string} name @param {string} kind @param {any} content @param {PlotlyLibrary} plotly */
export async function save(name, kind, content, plotly) {
  const href = URL.createObjectURL(await asFile(kind, content, plotly));
  Object.assign(document.createElement("a"), { href, download: `acb-${name}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} kind @param {any} content @param {PlotlyLibrary} plotly */
async function asFile(kind, content, plotly) {
  if (kind === "py") return new Blob([content]);
  if (kind === "csv") return new Blob([`\ufeff${numbers(content.data)}`]);
  if (kind === "pdf") return new Blob([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))]);
  const { width, height } = content.layout;
  const options = { format: kind, width, height, scale: kind === "png" ? PNG_SCALE : 1 };
  return (await fetch(await plotly.toImage(content, options))).blob();
}

/** One row for each point or cell. @param {any[]} traces */
function numbers(traces) {
  const rows = traces
    .filter(({ name }) => name)
    .flatMap((trace) => (trace.z ? cells(trace) : points(trace)));
  const header = ["series", "x", "y", "low", "high", "value", "note"];
  return [header, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
}

/** @param {any} trace @returns {unknown[][]} */
function points({ name, x, y, error_y: bars, hovertext }) {
  return [...x.keys()]
    .filter((i) => x[i] !== null && y[i] !== null)
    .map((i) => {
      const interval = bars ? [y[i] - bars.arrayminus[i], y[i] + bars.array[i]] : ["", ""];
      return [name, x[i], y[i], ...interval, "", hovertext?.[i]];
    });
}

/** @param {any} trace @returns {unknown[][]} */
function cells({ name, z, text, hovertext, meta }) {
  return meta.levels.flatMap((/** @type {unknown} */ y, /** @type {number} */ row) =>
    meta.dims.map((/** @type {unknown} */ x, /** @type {number} */ column) => {
      const height = z[row][column];
      const plain = meta.logarithms ? Number((10 ** height).toPrecision(4)) : height;
      const value = text?.[row][column] ?? (height === null ? "" : plain);
      return [name, x, y, "", "", value, hovertext[row][column]];
    }),
  );
}

/** Text stays text: a name that a spreadsheet would run gets an apostrophe. @param {unknown} value */
function cell(value = "") {
  if (typeof value === "number") return value;
  const entities = { "<br>": "; ", "&lt;": "<", "&gt;": ">", "&amp;": "&" };
  const text = String(value).replace(
    /<br>|&(lt|gt|amp);/g,
    (found) => entities[/** @type {"<br>"} */ (found)],
  );
  return text && `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

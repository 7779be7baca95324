// A chart as a file. Pictures are on white, and hold their title and settings.

/** Three times 960 pixels is 300 dots an inch at the width of a page. */
const PRINT_SCALE = 3;
const BARE_WIDTH = 660;

/** @type {Record<string, (chart: Chart, plotly: PlotlyLibrary) => unknown>} */
export const SAVERS = {
  svg: (chart, plotly) => savePicture(chart, plotly, "svg", 1),
  png: (chart, plotly) => savePicture(chart, plotly, "png", PRINT_SCALE),
  csv: (chart) => saveText(chart, "csv", `\ufeff${numbers(forPrint(chart).data)}`),
  py: (chart) => saveText(chart, "py", chart.code || script(forPrint(chart))),
};

/** For a paper, which has its own caption. Narrower, so that its type is larger. @param {Chart} chart */
export function withoutHeading(chart) {
  const { height, margin } = chart.figure.layout;
  const room = { ...chart.print.margin, t: margin.t };
  return {
    ...chart,
    print: { ...chart.print, title: {}, width: BARE_WIDTH, height, margin: room },
  };
}

/** Without what only helps on screen. @param {Chart} chart @returns {Figure} */
function forPrint({ figure, print }) {
  const data = figure.data.filter(({ meta, opacity = 1 }) => !meta?.screen && opacity === 1);
  const annotations = print.annotations?.filter((/** @type {any} */ { name }) => name !== "here");
  return structuredClone({ data, layout: { ...print, annotations } });
}

/** @param {Chart} chart @param {PlotlyLibrary} plotly @param {string} format @param {number} scale */
async function savePicture(chart, plotly, format, scale) {
  const { width, height } = chart.print;
  const address = await plotly.toImage(forPrint(chart), { format, width, height, scale });
  save(chart, format, await (await fetch(address)).blob());
}

/** @param {Chart} chart @param {string} ending @param {string} text */
function saveText(chart, ending, text) {
  save(chart, ending, new Blob([text]));
}

/** @param {Chart} chart @param {string} ending @param {Blob} content */
function save({ name }, ending, content) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: `acb-${name}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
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
  return meta.levels.flatMap((/** @type {number} */ y, /** @type {number} */ row) =>
    meta.dims.map((/** @type {number} */ x, /** @type {number} */ column) => {
      const height = z[row][column];
      const value =
        text?.[row][column] ?? (height === null ? "" : Number((10 ** height).toPrecision(4)));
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

/** A JSON string is also a Python one. @param {Figure} figure */
function script(figure) {
  const drawn = { ...figure, layout: { ...figure.layout, template: {} } };
  const lines = JSON.stringify(drawn).match(/.{1,80}/gsu) ?? [];
  const literal = lines.map((line) => `    ${JSON.stringify(line)}\n`).join("");
  return `import plotly.io\n\nfigure = plotly.io.from_json(\n${literal})\nfigure.show()\n`;
}

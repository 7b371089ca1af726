// A fit: its curve over its data, or fitted against observed values, and below that its residuals.
import { axis, colour, createChart } from "./charts.js";
import { byId } from "./dom.js";
import { extent } from "./fit-curve.js";
import { fitOf } from "./fit.js";
import { formatCount, formatNumber, plural } from "./format.js";
import { solvedChanges, solvedWork } from "./freshness.js";

const MOST_POINTS = 3000;
const WORST_POINTS = 30;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const FEWEST_POINTS_TO_SHRINK = 120;
const AXIS_WIDTH = 68;

/** @typedef {import("./fit.js").Fit} Fit */

/** @type {Solved | null} */
let point = null;
/** @type {Chart[]} */
let charts = [];

/**
 * @param {string} id of the canvas
 * @param {(Point & {key: string})[]} dots
 * @param {Point[]} line
 * @param {{across: string, up: string, isLog: boolean, isLower: boolean}} axes
 */
function plot(id, dots, line, { across, up, isLog, isLower }) {
  /** @param {string} text */
  const title = (text) => ({ text, display: true, color: colour("text"), padding: 2 });
  const callback = (/** @type {number} */ value) => formatNumber(value);
  const decade = (/** @type {number} */ value) =>
    /^1e/.test(value.toExponential(9).replace(/\.0+/, "")) ? callback(value) : null;
  // Both charts have the same margins, so that a residual lies under its point.
  const afterFit = (/** @type {{width: number}} */ scale) => (scale.width = AXIS_WIDTH);
  const x = axis(
    { callback: isLog ? decade : callback, maxTicksLimit: isLog ? 100 : 8 },
    { type: isLog ? "logarithmic" : "linear", title: title(across) },
  );
  const y = axis({ callback, maxTicksLimit: isLower ? 5 : 7 }, { title: title(up), afterFit });
  const label = (/** @type {{raw: (typeof dots)[0]}} */ { raw }) =>
    `Row ${raw.key}: ${across} = ${callback(raw.x)}, ${up} = ${callback(raw.y)}`;
  const radius = dots.length < FEWEST_POINTS_TO_SHRINK ? 3.5 : 1.5;
  const marks = { showLine: false, pointRadius: radius, pointBorderWidth: 0, clip: false };
  const stroke = { pointRadius: 0, pointHitRadius: 0, pointHoverRadius: 0 };
  const datasets = [
    { data: dots, ...marks, pointBackgroundColor: colour("best"), order: radius > 2 ? 0 : 2 },
    {
      data: line,
      ...stroke,
      borderColor: colour(isLower ? "muted" : "bound"),
      borderWidth: isLower ? 1 : 2,
      order: 1,
    },
  ];
  const filter = (/** @type {{datasetIndex: number}} */ item) => item.datasetIndex === 0;
  const canvas = byId(id, HTMLCanvasElement);
  canvas.setAttribute("aria-label", `${up} against ${across}`);
  return createChart(canvas, datasets, {
    layout: { padding: { top: 6, right: 16 } },
    scales: { x, y },
    plugins: { tooltip: { displayColors: false, filter, callbacks: { title: () => "", label } } },
  });
}

/**
 * @param {Fit} fit
 * @param {number} drawn of its rows
 */
function caption({ rows, curve }, drawn) {
  const squares = rows.reduce((sum, { observed, fitted }) => sum + (observed - fitted) ** 2, 0);
  return [
    plural(rows.length, "row"),
    drawn < rows.length ? `, of which ${formatCount(drawn)} are drawn, the worst among them` : "",
    ". ",
    curve.length ? "" : "No one column is the input, so the line is where a perfect fit lies. ",
    "A residual is observed less fitted, and their root mean square, unweighted, is ",
    `${formatNumber(Math.sqrt(squares / rows.length), 3)}.`,
  ].join("");
}

/**
 * The worst rows, so that no outlier is lost, and one from each stretch of the rest. Its place
 * there varies, since a table's inputs often repeat with a period.
 * @param {Fit["rows"]} rows
 */
function sample(rows) {
  if (rows.length <= MOST_POINTS) return rows;
  /** @param {Fit["rows"][0]} row */
  const miss = ({ scale, observed, fitted }) => scale * Math.abs(observed - fitted);
  const worst = new Set([...rows].sort((a, b) => miss(b) - miss(a)).slice(0, WORST_POINTS));
  const rest = rows.filter((row) => !worst.has(row));
  const length = MOST_POINTS - WORST_POINTS;
  const start = (/** @type {number} */ k) => Math.floor((k * rest.length) / length);
  const place = (/** @type {number} */ k) =>
    start(k) + Math.floor(((k * GOLDEN_RATIO) % 1) * (start(k + 1) - start(k)));
  return [...worst, ...Array.from({ length }, (_, k) => rest[place(k)])];
}

/** @param {Fit} fit */
function draw(fit) {
  const rows = sample(fit.rows);
  const [hasCurve, isLog] = [fit.curve.length > 0, fit.isLogarithmic];
  const xs = rows.map((row) => (hasCurve ? row.x : row.observed));
  const isWeighted = fit.rows.some(({ scale }) => scale !== 1);
  /** @type {(y: (row: Fit["rows"][0]) => number) => (Point & {key: string})[]} */
  const dots = (y) => rows.map((row, k) => ({ key: row.key, x: xs[k], y: y(row) }));
  const across = hasCurve ? fit.inputName : `observed ${fit.observedName}`;
  const up = hasCurve ? fit.observedName : "fitted";
  const line = hasCurve ? fit.curve : extent(xs).map((x) => ({ x, y: x }));
  const values = dots((row) => (hasCurve ? row.observed : row.fitted));
  const residuals = dots(({ observed, fitted, scale }) => scale * (observed - fitted));
  const level = extent(xs).map((x) => ({ x, y: 0 }));
  const lower = { across, up: isWeighted ? "weighted residual" : "residual", isLog, isLower: true };
  charts = [
    plot("fit-canvas", values, line, { across, up, isLog, isLower: false }),
    plot("residual-canvas", residuals, level, lower),
  ];
  byId("fit-caption").textContent = caption(fit, rows.length);
}

function redraw() {
  for (const chart of charts.splice(0)) chart.destroy();
  const work = solvedWork();
  const fit = work && point && fitOf(work, point);
  byId("fit").hidden = !fit;
  if (fit) draw(fit);
}

/**
 * @param {Solved | null} next
 * @param {boolean} hasRanges
 */
export function showFit(next, hasRanges) {
  point = next;
  byId("fit-advice").hidden = hasRanges;
  redraw();
}

solvedChanges.addEventListener("change", redraw);

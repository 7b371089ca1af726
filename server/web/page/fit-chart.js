// A fit: its curve over its data, or fitted against observed values, and below that its residuals.
import { isOutage, jobPath, pause, request } from "./api.js";
import { axis, colour, createChart } from "./charts.js";
import { byId } from "./dom.js";
import { formatCount, formatNumber, plural } from "./format.js";

const FEWEST_POINTS_TO_SHRINK = 120;
const AXIS_WIDTH = 68;
const RETRY_MILLISECONDS = 2000;

/** @typedef {{job: string, hasEnded: boolean, place: number, objective: number | null}} Choice */

/** @type {Choice | null} */
let wanted = null;
let isFetching = false;
/** @type {Choice | null} a best point with no plot. Its job is asked again only when it ends. */
let unplotted = null;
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

/** @param {Fit} fit */
function caption({ rows, row_count: count, curve, root_mean_square: size }) {
  return [
    plural(count, "row"),
    rows.length < count && `, of which ${formatCount(rows.length)} are drawn, the worst among them`,
    ". ",
    !curve && "No one column is the input, so the line is where a perfect fit lies. ",
    "A residual is observed less fitted, and their root mean square, unweighted, is ",
    `${formatNumber(size, 3)}.`,
  ]
    .filter(Boolean)
    .join("");
}

/**
 * T.dose[k] and T[k,"dose"] are called dose, unless two would then have one name.
 * @param {string[]} typed
 */
function shortNames(typed) {
  const cell = /[\p{L}\w]+(?:\.([\p{L}\w]+)\[[\p{L}\w]+\]|\[[\p{L}\w]+, *"([^"]*)"\])/gu;
  const shorten = (/** @type {string} */ text) => text.replace(cell, "$1$2");
  const cells = [...new Set(typed.join().match(cell))];
  return new Set(cells.map(shorten)).size < cells.length ? typed : typed.map(shorten);
}

/** @param {Fit | null} fit */
function draw(fit) {
  for (const chart of charts.splice(0)) chart.destroy();
  byId("fit").hidden = !fit;
  if (!fit) return;
  const { rows, curve } = fit;
  const xs = rows.map((row) => (curve ? row.x : row.observed));
  const ends = [Math.min(...xs), Math.max(...xs)];
  /** @param {"observed" | "fitted" | "residual"} field */
  const dots = (field) => rows.map((row, k) => ({ key: row.key, x: xs[k], y: row[field] }));
  const [observed, input] = shortNames([fit.observed, curve ? curve.input : ""]);
  const [across, up] = curve ? [input, observed] : [`observed ${observed}`, "fitted"];
  const line = curve
    ? curve.points.map(({ x, y }) => ({ x, y: y === null ? NaN : y }))
    : ends.map((x) => ({ x, y: x }));
  const level = ends.map((x) => ({ x, y: 0 }));
  const upper = { across, up, isLog: Boolean(curve && curve.logarithmic), isLower: false };
  const lower = { ...upper, up: fit.weighted ? "weighted residual" : "residual", isLower: true };
  charts = [
    plot("fit-canvas", dots(curve ? "observed" : "fitted"), line, upper),
    plot("residual-canvas", dots("residual"), level, lower),
  ];
  byId("fit-caption").textContent = caption(fit);
}

/** One request at a time, since the daemon reads the model again for each. */
async function fetchWanted() {
  isFetching = true;
  for (let answered = null; wanted && wanted !== answered; ) {
    /** @type {Choice} */
    const asked = wanted;
    const { job, place } = asked;
    const fit = await request(jobPath(job, "/fit"), { query: { alternative: String(place || "") } })
      .then((reply) => (reply.status === 204 ? null : reply.json()))
      .catch((error) => (isOutage(error) ? undefined : null));
    if (fit === null && !place) unplotted = asked;
    if (wanted && wanted.job === job && wanted.place === place) draw(fit || null);
    if (fit === undefined) await pause(RETRY_MILLISECONDS, new AbortController().signal);
    else answered = asked;
  }
  isFetching = false;
  byId("fit").removeAttribute("aria-busy");
}

/**
 * @param {Choice | null} next a job's best point, or at a place past 0 an alternative
 * @param {boolean} hasRanges
 */
export function showFit(next, hasRanges) {
  byId("fit-advice").hidden = hasRanges;
  if (JSON.stringify(next) === JSON.stringify(wanted)) return;
  if (!next || !wanted || next.job !== wanted.job) draw(null);
  if (!next || !unplotted || next.job !== unplotted.job || next.hasEnded !== unplotted.hasEnded)
    unplotted = null;
  wanted = unplotted ? null : next;
  if (wanted) byId("fit").setAttribute("aria-busy", "true");
  if (!isFetching) fetchWanted();
}

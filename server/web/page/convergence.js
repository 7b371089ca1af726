// The live charts: the best point and the bound closing in, and their gap on a log scale.
import { axis, colour, createChart } from "./charts.js";
import { byId, themeValue } from "./dom.js";
import { formatNumber, formatSeconds } from "./format.js";

const MOST_POINTS = 1200;
const REDRAW_MILLISECONDS = 100;
const AXIS_WIDTH = 70; // the same for both charts, so that their times line up
const LEAST_MARGIN = 1e-6; // so that a gap of mere rounding does not fill the chart

/**
 * @param {string} label
 * @param {string} colourName
 * @param {object} [rest]
 */
function series(label, colourName, rest = {}) {
  const paint = colour(colourName);
  /** @param {{dataIndex: number, dataset: {data: object[]}}} context */
  const pointRadius = ({ dataIndex, dataset }) => (dataIndex === dataset.data.length - 1 ? 3 : 0);
  const line = { borderColor: paint, borderWidth: 2, pointBackgroundColor: paint, pointRadius };
  return { label, data: [], stepped: "before", ...line, ...rest };
}

/** @param {object} y */
function chartOptions(y) {
  /** @typedef {{parsed: Point, dataset: {label: string}}} Item */
  const callbacks = {
    title: (/** @type {Item[]} */ [item]) => item && formatSeconds(item.parsed.x),
    label: (/** @type {Item} */ item) => `${item.dataset.label}: ${formatNumber(item.parsed.y)}`,
  };
  const afterFit = (/** @type {{width: number}} */ scale) => {
    scale.width = Math.max(scale.width, AXIS_WIDTH);
  };
  return {
    layout: { padding: { right: 10 } },
    interaction: { mode: "nearest", axis: "x", intersect: false },
    scales: {
      x: axis({ callback: formatSeconds, maxTicksLimit: 6 }, { min: 0 }),
      y: { ...y, afterFit },
    },
    plugins: { tooltip: { displayColors: false, callbacks } },
  };
}

/**
 * The first bounds can be vast, and would flatten all that follows: the axis leaves them out.
 * @param {Figures[]} points
 * @returns {{min?: number, max?: number}}
 */
function valueRange(points) {
  const gaps = points.flatMap(({ gap }) => (gap ? [gap] : []));
  const { objective } = points[points.length - 1];
  if (!gaps.length || objective === null) return { min: undefined, max: undefined };
  const reach = Math.max(
    4 * gaps[Math.floor(gaps.length / 2)],
    5 * Math.abs(objective),
    gaps[0] / 1000,
  );
  const values = points
    .flatMap((point) => [point.objective, point.bound])
    .flatMap((v) => (v === null ? [] : [v]));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const [min, max] = [Math.max(least, objective - reach), Math.min(most, objective + reach)];
  const margin = Math.max(0.08 * (max - min), LEAST_MARGIN * Math.abs(objective));
  return { min: min - margin, max: max + margin };
}

/**
 * Whole powers of ten that span the values.
 * @param {number[]} values
 */
function decades(values) {
  const low = Math.floor(Math.log10(Math.min(...values)) - 0.1);
  const high = Math.ceil(Math.log10(Math.max(...values)) + 0.1);
  const step = Math.ceil((high - low) / 5);
  const count = Math.ceil((high - low) / step) + 1;
  return Array.from({ length: count }, (_, i) => Number(`1e${low + i * step}`));
}

function createCharts() {
  const between = { target: 0, above: "", below: "" };
  between.above = between.below = `${themeValue("muted")}1c`;
  const bounds = createChart(
    byId("bounds-canvas", HTMLCanvasElement),
    [series("Objective", "best"), series("Bound", "bound", { fill: between })],
    chartOptions(
      axis({ callback: (/** @type {number} */ v) => formatNumber(v, 10), maxTicksLimit: 6 }),
    ),
  );
  const dashed = { borderDash: [4, 4], borderWidth: 1, pointRadius: 0 };
  const gap = createChart(
    byId("gap-canvas", HTMLCanvasElement),
    [series("Gap", "good"), series("Tolerance", "muted", dashed)],
    chartOptions(
      axis({ callback: (/** @type {number} */ v) => formatNumber(v, 1) }, { type: "logarithmic" }),
    ),
  );
  return { bounds, gap };
}

export class Convergence {
  constructor() {
    /** @type {Figures[]} */
    this.points = [];
    /** @type {Job | null} */
    this.job = null;
    /** @type {ReturnType<createCharts> | null} */
    this.charts = null;
    this.timer = 0;
  }

  clear() {
    this.points = [];
    this.job = null;
    byId("convergence").hidden = true;
  }

  /** @param {Job} job */
  setJob(job) {
    this.job = job;
    this.redrawSoon();
  }

  /** @param {Figures} point */
  addPoint(point) {
    const last = this.points[this.points.length - 1];
    if (last && point.seconds < last.seconds) this.points = []; // the job was run again
    if (this.points.length >= MOST_POINTS) this.thin();
    this.points.push(point);
    this.redrawSoon();
  }

  /** Keeps points evenly spread in time, so that the start is not worn away. */
  thin() {
    const step = this.points[this.points.length - 1].seconds / (MOST_POINTS / 2);
    const slots = this.points.map(({ seconds }) => Math.floor(seconds / step));
    this.points = this.points.filter((_, i) => i === 0 || slots[i] !== slots[i + 1]);
  }

  redrawSoon() {
    if (this.timer) return;
    this.timer = window.setTimeout(() => {
      this.timer = 0;
      this.redraw();
    }, REDRAW_MILLISECONDS);
  }

  redraw() {
    const all = this.job && this.job.result ? [...this.points, this.job.result] : this.points;
    const points = all.filter(({ objective, bound }) => objective !== null || bound !== null);
    byId("convergence").hidden = !points.length;
    if (!points.length) return;
    this.charts = this.charts || createCharts();
    this.drawBounds(this.charts.bounds, points);
    this.drawGap(this.charts.gap, points);
    for (const chart of Object.values(this.charts)) {
      chart.options.scales.x.max = 1.02 * Math.max(...points.map(({ seconds }) => seconds));
      chart.update();
    }
  }

  /**
   * @param {Chart} chart
   * @param {Figures[]} points
   */
  drawBounds(chart, points) {
    /** @type {("objective" | "bound")[]} */
    const keys = ["objective", "bound"];
    keys.forEach((key, i) => {
      const known = points.filter((point) => point[key] !== null);
      chart.data.datasets[i].data = known.map((point) => ({
        x: point.seconds,
        y: Number(point[key]),
      }));
    });
    Object.assign(chart.options.scales.y, valueRange(points));
  }

  /**
   * @param {Chart} chart
   * @param {Figures[]} points
   */
  drawGap(chart, points) {
    const last = points[points.length - 1];
    const { abs_gap: absolute = 0, rel_gap: relative = 0 } = (this.job && this.job.options) || {};
    const tolerance = Math.max(Number(absolute), Number(relative) * Math.abs(last.objective || 0));
    // A log scale has no zero: a gap far below the tolerance is drawn at this floor.
    const floor = tolerance / 1000 || 1e-16;
    const known = points.filter(({ gap }) => gap !== null);
    const gaps = known.map(({ seconds, gap }) => ({ x: seconds, y: Math.max(Number(gap), floor) }));
    chart.data.datasets[0].data = gaps;
    chart.data.datasets[1].data = tolerance
      ? [0, last.seconds].map((x) => ({ x, y: tolerance }))
      : [];
    const ticks = decades([tolerance || floor, ...gaps.map(({ y }) => y)]);
    Object.assign(chart.options.scales.y, {
      min: ticks[0],
      max: ticks[ticks.length - 1],
      afterBuildTicks: (/** @type {{ticks: object[]}} */ scale) => {
        scale.ticks = ticks.map((value) => ({ value }));
      },
    });
  }
}

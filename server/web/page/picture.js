// The picture of a model in two variables, with the optimum marked.
import { axis, colour, createChart } from "./charts.js";
import { byId, fill, make } from "./dom.js";
import { formatNumber } from "./format.js";
import { RAMP, heatMap } from "./heat-map.js";
import { Plane, canEvaluate, hasObjective } from "./plane.js";
import { viewport } from "./viewport.js";

const canvas = byId("picture-canvas", HTMLCanvasElement);
/** @type {Model | null} */
let model = null;
/** @type {Result | null} */
let result = null;
/** @type {Chart | null} */
let chart = null;
/** @type {{plane: Plane, box: Box, names: string[], caption: string} | null} */
let scene = null;
/** @type {{size: string, map: ReturnType<heatMap>} | null} */
let painted = null;

/** @param {ReturnType<heatMap>} map */
function showScale(map) {
  if (!map) return fill(byId("picture-scale"), []);
  const ramp = make("div", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((at) =>
    make("span", {}, formatNumber(map.valueAt(at), 3)),
  );
  fill(byId("picture-scale"), [ramp, make("div", { className: "ticks" }, ...ticks)]);
}

const heatMapLayer = {
  id: "heatMap",
  /** @param {Chart} target */
  beforeDatasetsDraw({ ctx, chartArea: area }) {
    if (!scene || !(area.width > 0 && area.height > 0)) return;
    const size = `${Math.round(area.width)}x${Math.round(area.height)}`;
    if (!painted || painted.size !== size) {
      painted = { size, map: heatMap(scene.plane, scene.box, area, result && result.objective) };
      showScale(painted.map);
    }
    if (painted.map)
      ctx.drawImage(painted.map.canvas, area.left, area.top, area.width, area.height);
  },
};

/**
 * @param {string[]} names
 * @param {Point} point
 */
function describePoint(names, { x, y }) {
  return `${names[0]} = ${formatNumber(x, 5)}, ${names[1]} = ${formatNumber(y, 5)}`;
}

/** @param {PointerEvent} event */
function readOut(event) {
  if (!scene || !chart) return;
  const { x: across, y: up } = chart.scales;
  const [x, y] = [across.getValueForPixel(event.offsetX), up.getValueForPixel(event.offsetY)];
  const isInside =
    event.type === "pointermove" && scene.plane.stepsOutside(x, y, pixelSize(chart), 4) <= 0;
  const value = formatNumber(scene.plane.objective(x, y), 6);
  byId("picture-caption").textContent = isInside
    ? `${value} at ${describePoint(scene.names, { x, y })}`
    : scene.caption;
}

/**
 * @param {Chart} target
 * @returns {Point}
 */
function pixelSize({ scales: { x, y }, chartArea }) {
  return { x: (x.max - x.min) / chartArea.width, y: (y.max - y.min) / chartArea.height };
}

function createPicture() {
  const ticks = {
    callback: (/** @type {number} */ value) => formatNumber(value, 9),
    maxTicksLimit: 9,
  };
  const title = () => ({ title: { display: true, color: colour("text"), padding: 0 } });
  const marker = { data: [], clip: false, pointRadius: 6.5, pointBorderWidth: 2.5 };
  const colours = { pointBackgroundColor: "#e5254b", pointBorderColor: "#fff" };
  const halo = {
    data: [],
    clip: false,
    pointRadius: 12,
    pointBorderWidth: 0,
    pointBackgroundColor: "#e5254b50",
  };
  const options = { events: [], scales: { x: axis(ticks, title()), y: axis(ticks, title()) } };
  canvas.addEventListener("pointermove", readOut);
  canvas.addEventListener("pointerleave", readOut);
  return createChart(canvas, [{ ...marker, ...colours }, halo], options, [heatMapLayer]);
}

/**
 * @param {string[]} names
 * @returns {{point: Point, role: string} | null}
 */
function markedPoint(names) {
  const values = result && (result.witness || result.solution);
  if (!result || !values) return null;
  const best = result.status === "optimal" ? "Optimum" : "Best point found";
  const role = result.witness ? "Zero denominator" : best;
  return { point: { x: values[names[0]], y: values[names[1]] }, role };
}

function redraw() {
  scene = painted = null;
  byId("picture").hidden = true;
  if (!model || !model.complete || model.variables.length !== 2 || !canEvaluate(model)) return;
  const names = model.variables.map(({ name }) => name);
  const marked = markedPoint(names);
  const plane = new Plane(model);
  const box = viewport(plane, marked && marked.point);
  if (!box) return;

  const isGraded = hasObjective(model);
  const title = isGraded ? "Objective over the feasible region" : "Feasible region";
  const legend = isGraded ? "Brighter is better." : "";
  const caption = marked ? `${marked.role} at ${describePoint(names, marked.point)}.` : legend;
  scene = { plane, box, names, caption };
  byId("picture").hidden = false;
  byId("picture-title").textContent = title;
  byId("picture-scale").hidden = !isGraded;
  byId("picture-caption").textContent = caption;
  canvas.setAttribute("aria-label", `${title}. ${caption}`);
  chart = chart || createPicture();
  const { x, y } = chart.options.scales;
  Object.assign(x, { min: box.left, max: box.right });
  Object.assign(y, { min: box.bottom, max: box.top });
  [x.title.text, y.title.text] = names;
  for (const dataset of chart.data.datasets) dataset.data = marked ? [marked.point] : [];
  chart.update();
}

/** @param {Model | null} next */
export function drawModel(next) {
  model = next;
  redraw();
}

/** @param {Result | null} next */
export function markResult(next) {
  if (next === result) return;
  result = next;
  redraw();
}

// Paints the objective over the feasible region: bright where it is good, with contour lines.

/** @typedef {import("./plane.js").Plane} Plane */

/** From worst to best, steadily lighter. */
export const RAMP = [
  [56, 36, 122],
  [48, 80, 168],
  [34, 132, 168],
  [58, 184, 146],
  [168, 220, 100],
  [255, 240, 140],
];
const KNOTS = 48;
const CONTOURS = 16;
const MOST_EVALUATIONS = 1.2e7;
const CURVE_HALF_WIDTH = 3; // CSS pixels
const LEAST_LATTICE_SPACING = 6; // CSS pixels; a finer lattice looks continuous
const RELAXATION_OPACITY = 0.28;

/**
 * Interpolates between the points (from[i], to[i]), where `from` does not fall.
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} value
 */
function interpolate(from, to, value) {
  let [low, high] = [0, from.length - 1];
  if (!(value > from[low])) return to[low];
  if (value >= from[high]) return to[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  return to[low] + ((to[high] - to[low]) * (value - from[low])) / (from[high] - from[low]);
}

/**
 * Maps values to [0, 1] half by size and half by rank, so that a pole does not take all colours.
 * @param {Float64Array} sorted
 */
function colourScale(sorted) {
  const shares = Array.from({ length: KNOTS + 1 }, (_, k) => k / KNOTS);
  const values = shares.map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const span = values[KNOTS] - values[0];
  if (!span) return { position: () => 0.5, value: () => values[0] };
  const positions = values.map((value, k) => (shares[k] + (value - values[0]) / span) / 2);
  return {
    position: (/** @type {number} */ value) => interpolate(values, positions, value),
    value: (/** @type {number} */ position) => interpolate(positions, values, position),
  };
}

/** @param {number} value */
function clamp(value) {
  return Math.min(Math.max(value, 0), 1);
}

/**
 * @typedef {object} Grid
 * @property {number} width in pixels
 * @property {number} height
 * @property {number} density pixels for each CSS pixel
 * @property {Box} box
 * @property {Point} step the size of a pixel
 */

/**
 * The lattice of an integer variable is drawn as dots or bars, each judged at its centre.
 * @param {Plane} plane
 * @param {Grid} grid
 * @returns {((x: number, y: number) => {x: number, y: number, cover: number}) | null}
 */
function latticeOf(plane, { step, density }) {
  const spacing = [step.x, step.y].map((size, i) => (plane.isInteger[i] ? 1 / size : 0));
  const [inX, inY] = spacing.map((pixels) => pixels >= LEAST_LATTICE_SPACING * density);
  if (!inX && !inY) return null;
  const closest = Math.min(inX ? spacing[0] : Infinity, inY ? spacing[1] : Infinity);
  const radius = Math.min(0.36 * closest, (inX && inY ? 7 : 4) * density);
  return (x, y) => {
    const centre = { x: inX ? Math.round(x) : x, y: inY ? Math.round(y) : y };
    const away = Math.hypot((x - centre.x) / step.x, (y - centre.y) / step.y);
    const isFeasible =
      away < radius + 1 && plane.stepsOutside(centre.x, centre.y, step, 0.5) <= 0.01;
    return { ...centre, cover: isFeasible ? clamp(radius + 0.5 - away) : 0 };
  };
}

/**
 * The objective at each pixel, and how opaque the pixel is.
 * @param {Plane} plane
 * @param {Grid} grid
 */
function sample(plane, grid) {
  const { width, height, box, step, density } = grid;
  const lattice = latticeOf(plane, grid);
  const values = new Float64Array(width * height);
  const opacity = new Float32Array(width * height);
  for (let row = 0, pixel = 0; row < height; row++) {
    for (let column = 0; column < width; column++, pixel++) {
      const [x, y] = [box.left + (column + 0.5) * step.x, box.top - (row + 0.5) * step.y];
      const cover = clamp(0.5 - plane.stepsOutside(x, y, step, CURVE_HALF_WIDTH * density));
      const dot = lattice && lattice(x, y);
      values[pixel] = dot && dot.cover ? plane.objective(dot.x, dot.y) : plane.objective(x, y);
      if (!Number.isFinite(values[pixel])) continue;
      opacity[pixel] = dot ? Math.max(dot.cover, RELAXATION_OPACITY * cover) : cover;
    }
  }
  return { values, opacity, hasLattice: Boolean(lattice) };
}

/**
 * How much of a pixel a contour line covers.
 * @param {Float64Array} levels
 * @param {number} pixel
 * @param {Grid} grid
 */
function contourCover(levels, pixel, { width, density }) {
  const level = levels[pixel];
  const [dx, dy] = [levels[pixel + 1] - level, levels[pixel + width] - level];
  const nearest = Math.round(level);
  if (nearest <= 0 || nearest >= CONTOURS) return 0;
  return clamp(0.5 + 0.4 * density - Math.abs(level - nearest) / Math.sqrt(dx * dx + dy * dy)) || 0;
}

/**
 * @param {Float64Array} levels from 0 to CONTOURS
 * @param {Float32Array} opacity
 * @param {Grid} grid
 * @param {boolean} hasContours
 */
function paint(levels, opacity, grid, hasContours) {
  const image = new ImageData(grid.width, grid.height);
  for (let pixel = 0; pixel < levels.length; pixel++) {
    if (!opacity[pixel]) continue;
    const along = (levels[pixel] / CONTOURS) * (RAMP.length - 1);
    const stop = Math.min(Math.floor(along), RAMP.length - 2);
    const line = hasContours ? 0.3 * contourCover(levels, pixel, grid) : 0;
    const ink = along < 0.6 * RAMP.length ? 255 : 30;
    for (let channel = 0; channel < 3; channel++) {
      const [from, to] = [RAMP[stop][channel], RAMP[stop + 1][channel]];
      const shade = from + (along - stop) * (to - from);
      image.data[4 * pixel + channel] = shade + line * (ink - shade);
    }
    image.data[4 * pixel + 3] = 255 * opacity[pixel];
  }
  const canvas = Object.assign(document.createElement("canvas"), {
    width: grid.width,
    height: grid.height,
  });
  /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")).putImageData(image, 0, 0);
  return canvas;
}

/**
 * @param {Plane} plane
 * @param {Box} box
 * @param {{width: number, height: number}} size in CSS pixels
 * @param {number | null} best the best value known, which no pixel may happen to hit
 * @returns {{canvas: HTMLCanvasElement, valueAt: (goodness: number) => number} | null}
 */
export function heatMap(plane, box, size, best) {
  const affordable = Math.sqrt(MOST_EVALUATIONS / plane.cost / (size.width * size.height));
  const density = Math.min(devicePixelRatio, 2, affordable);
  const [width, height] = [Math.ceil(size.width * density), Math.ceil(size.height * density)];
  const step = { x: (box.right - box.left) / width, y: (box.top - box.bottom) / height };
  const grid = { width, height, density, box, step };
  const { values, opacity, hasLattice } = sample(plane, grid);
  const feasible = values.filter((_, pixel) => opacity[pixel] > 0.5).sort();
  if (!feasible.length) return null;
  if (best !== null) feasible[plane.isMaximised ? feasible.length - 1 : 0] = best;
  const scale = colourScale(feasible.sort());
  /** @param {number} share */
  const oriented = (share) => (plane.isMaximised ? share : 1 - share);
  const levels = values.map((value) => CONTOURS * oriented(scale.position(value)));
  return {
    canvas: paint(levels, opacity, grid, !hasLattice),
    valueAt: (goodness) => scale.value(oriented(goodness)),
  };
}

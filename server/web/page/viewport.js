// Finds the part of the plane that is worth showing.

/** @typedef {import("./plane.js").Field} Field */
/** @typedef {import("./plane.js").Plane} Plane */

const FAR = 1e9;
const SAMPLES = 120;

/**
 * The part of a polygon where a field, which is linear, is at most zero.
 * @param {Point[]} polygon
 * @param {Field} excess
 */
function clip(polygon, excess) {
  return polygon.flatMap((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const [a, b] = [excess(from.x, from.y), excess(to.x, to.y)];
    const kept = a <= 0 ? [from] : [];
    if (a <= 0 === b <= 0) return kept;
    const share = a / (a - b);
    return [...kept, { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }];
  });
}

/**
 * @param {Point[]} points
 * @returns {Box}
 */
function boxAround(points) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return {
    left: Math.min(...xs),
    right: Math.max(...xs),
    bottom: Math.min(...ys),
    top: Math.max(...ys),
  };
}

/**
 * @param {Point} centre
 * @param {number} radius
 * @returns {Box}
 */
function square({ x, y }, radius) {
  return { left: x - radius, right: x + radius, bottom: y - radius, top: y + radius };
}

/**
 * @param {Box} box
 * @param {number} share of its size, added on each side
 * @returns {Box}
 */
function widen({ left, right, bottom, top }, share) {
  /** @type {(low: number, high: number) => number} */
  const margin = (low, high) => {
    const size = Math.max(Math.abs(low), Math.abs(high), 1);
    return high - low > 1e-9 * size ? share * (high - low) : size / 2;
  };
  const [dx, dy] = [margin(left, right), margin(bottom, top)];
  return { left: left - dx, right: right + dx, bottom: bottom - dy, top: top + dy };
}

/**
 * The smallest box found around the part of the region within a box.
 * @param {Plane} plane
 * @param {Box} box
 * @returns {Box | null}
 */
function shrink(plane, { left, right, bottom, top }) {
  let polygon = [
    { x: left, y: bottom },
    { x: right, y: bottom },
    { x: right, y: top },
    { x: left, y: top },
  ];
  const slack = 1e-13 * (right - left + top - bottom); // keeps the sliver that an equality leaves
  for (const excess of plane.halfPlanes) polygon = clip(polygon, (x, y) => excess(x, y) - slack);
  if (!polygon.length) return null;
  const hull = boxAround(polygon);
  const { left: x0, right: x1, bottom: y0, top: y1 } = widen(hull, 0);
  const step = { x: (x1 - x0) / SAMPLES, y: (y1 - y0) / SAMPLES };
  const found = [];
  for (let i = 0; i <= SAMPLES; i++) {
    for (let j = 0; j <= SAMPLES; j++) {
      const [x, y] = [x0 + i * step.x, y0 + j * step.y];
      if (plane.stepsOutside(x, y, step, 0) <= 1) found.push({ x, y });
    }
  }
  return found.length ? boxAround(found) : null;
}

/**
 * A box around the whole region or, if that has no end, around the point of interest.
 * @param {Plane} plane
 * @param {Point | null} marked
 * @returns {Box | null} null if no feasible point is found
 */
export function viewport(plane, marked) {
  const centre = marked || { x: 0, y: 0 };
  const first = 4 * Math.max(Math.abs(centre.x), Math.abs(centre.y), 1);
  let nearest = null;
  for (let radius = first; radius < FAR * first; radius *= 8) {
    const found = shrink(plane, square(centre, radius));
    if (!found) continue;
    nearest = nearest || found;
    const inner = square(centre, 0.95 * radius);
    const isWhole =
      found.left > inner.left &&
      found.right < inner.right &&
      found.bottom > inner.bottom &&
      found.top < inner.top;
    if (isWhole) return frame(plane, found, marked);
  }
  return nearest && widen(nearest, 0.04);
}

/**
 * Sampling is coarse, so a small region is closed in on in a few rounds.
 * @param {Plane} plane
 * @param {Box} found
 * @param {Point | null} marked
 */
function frame(plane, found, marked) {
  let box = found;
  for (let round = 0; round < 4; round++) box = shrink(plane, widen(box, 0.1)) || box;
  const corners = [
    { x: box.left, y: box.bottom },
    { x: box.right, y: box.top },
  ];
  return widen(boxAround(marked ? [...corners, marked] : corners), 0.06);
}

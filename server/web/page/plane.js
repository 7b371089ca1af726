// A model in two variables as functions on the plane, and the part of the plane worth showing.

/** @typedef {(x: number, y: number) => number} Field */

const FAR = 1e9;
const SAMPLES = 120;

/**
 * @param {Affine} affine
 * @returns {number[]} the constant and the coefficients of x and y
 */
function coefficients({ constant, linear }) {
  const result = [constant, 0, 0];
  for (const [index, value] of linear) result[1 + index] += value;
  return result;
}

/**
 * @param {Quadratic} quadratic
 * @returns {Field}
 */
function quadraticField(quadratic) {
  const [c, a, b] = coefficients(quadratic);
  const second = [0, 0, 0];
  for (const [i, j, value] of quadratic.entries) second[i + j] += value;
  const [xx, xy, yy] = second;
  const products = quadratic.products.map(({ weight, left, right }) => [
    weight,
    ...coefficients(left),
    ...coefficients(right),
  ]);
  return (x, y) => {
    let sum = c + x * (a + xx * x + xy * y) + y * (b + yy * y);
    for (const p of products)
      sum += p[0] * (p[1] + p[2] * x + p[3] * y) * (p[4] + p[5] * x + p[6] * y);
    return sum;
  };
}

/**
 * @param {Ratio[]} ratios
 * @param {Affine} affine
 * @returns {{value: Field, denominator: Field}} the sum, and the product of its denominators
 */
function sumOfRatios(ratios, affine = { constant: 0, linear: [] }) {
  const [c, a, b] = coefficients(affine);
  const terms = ratios.map(({ weight, numerator, denominator }) => ({
    weight,
    above: quadraticField(numerator),
    below: quadraticField(denominator),
  }));
  return {
    value(x, y) {
      let sum = c + a * x + b * y;
      for (const term of terms) sum += (term.weight * term.above(x, y)) / term.below(x, y);
      return sum;
    },
    denominator: (x, y) => terms.reduce((product, term) => product * term.below(x, y), 1),
  };
}

/**
 * @param {Model} model
 * @returns {Constraint[]} the variables' bounds too
 */
function allConstraints({ variables, constraints }) {
  /** @type {Constraint[]} */
  const bounds = variables.map(({ lower, upper }, index) => ({
    lower,
    upper,
    linear: { constant: 0, linear: [[index, 1]] },
    ratios: [],
  }));
  return [...bounds, ...constraints];
}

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

export class Plane {
  /** @param {Model} model */
  constructor(model) {
    this.objective = sumOfRatios(model.objective).value;
    this.isMaximised = model.sense === "maximize";
    this.isInteger = model.variables.map(({ type }) => type !== "continuous");
    /** @type {Field[]} at most zero on the region */
    this.inequalities = [];
    /** @type {Field[]} zero on the region; multiplied out, lest a pole be taken for a root */
    this.equalities = [];
    /** @type {Field[]} the linear ones of both kinds, as inequalities */
    this.halfPlanes = [];
    const constraints = allConstraints(model);
    for (const constraint of constraints) this.addConstraint(constraint);
    /** Terms to evaluate at each point. */
    this.cost = constraints.reduce(
      (sum, { ratios }) => sum + 1 + ratios.length,
      model.objective.length,
    );
  }

  /** @param {Constraint} constraint */
  addConstraint({ lower, upper, linear, ratios }) {
    const { value, denominator } = sumOfRatios(ratios, linear);
    /** @type {Field[]} */
    const sides = [];
    if (lower !== null) sides.push((x, y) => lower - value(x, y));
    if (upper !== null) sides.push((x, y) => value(x, y) - upper);
    if (lower !== null && lower === upper)
      this.equalities.push((x, y) => sides[0](x, y) * denominator(x, y));
    else this.inequalities.push(...sides);
    if (!ratios.length) this.halfPlanes.push(...sides);
  }

  /**
   * Roughly how many steps a point lies outside the region, integrality apart; negative inside.
   * @param {number} x
   * @param {number} y
   * @param {Point} step
   * @param {number} thickness in steps, given to either side of an equality
   */
  stepsOutside(x, y, step, thickness) {
    /** @param {Field} field */
    const distance = (field) => {
      const here = field(x, y);
      const [dx, dy] = [field(x + step.x, y) - here, field(x, y + step.y) - here];
      return here && here / Math.sqrt(dx * dx + dy * dy);
    };
    let worst = -Infinity;
    for (const field of this.inequalities) worst = Math.max(worst, distance(field));
    for (const field of this.equalities)
      worst = Math.max(worst, Math.abs(distance(field)) - thickness);
    return Number.isNaN(worst) ? Infinity : worst;
  }

  /**
   * The smallest box found around the part of the region within a box.
   * @param {Box} box
   * @returns {Box | null}
   */
  shrink({ left, right, bottom, top }) {
    let polygon = [
      { x: left, y: bottom },
      { x: right, y: bottom },
      { x: right, y: top },
      { x: left, y: top },
    ];
    const slack = 1e-13 * (right - left + top - bottom); // keeps the sliver that an equality leaves
    for (const excess of this.halfPlanes) polygon = clip(polygon, (x, y) => excess(x, y) - slack);
    if (!polygon.length) return null;
    const hull = boxAround(polygon);
    const { left: x0, right: x1, bottom: y0, top: y1 } = widen(hull, 0);
    const step = { x: (x1 - x0) / SAMPLES, y: (y1 - y0) / SAMPLES };
    const found = [];
    for (let i = 0; i <= SAMPLES; i++) {
      for (let j = 0; j <= SAMPLES; j++) {
        const [x, y] = [x0 + i * step.x, y0 + j * step.y];
        if (this.stepsOutside(x, y, step, 0) <= 1) found.push({ x, y });
      }
    }
    return found.length ? boxAround(found) : null;
  }

  /**
   * A box around the whole region or, if that has no end, around the point of interest.
   * @param {Point | null} marked
   * @returns {Box | null} null if no feasible point is found
   */
  viewport(marked) {
    const centre = marked || { x: 0, y: 0 };
    const first = 4 * Math.max(Math.abs(centre.x), Math.abs(centre.y), 1);
    let nearest = null;
    for (let radius = first; radius < FAR * first; radius *= 8) {
      const found = this.shrink(square(centre, radius));
      if (!found) continue;
      nearest = nearest || found;
      const inner = square(centre, 0.95 * radius);
      const isWhole =
        found.left > inner.left &&
        found.right < inner.right &&
        found.bottom > inner.bottom &&
        found.top < inner.top;
      if (isWhole) return this.frame(found, marked);
    }
    return nearest && widen(nearest, 0.04);
  }

  /**
   * Sampling is coarse, so a small region is closed in on in a few rounds.
   * @param {Box} found
   * @param {Point | null} marked
   */
  frame(found, marked) {
    let box = found;
    for (let round = 0; round < 4; round++) box = this.shrink(widen(box, 0.1)) || box;
    const corners = [
      { x: box.left, y: box.bottom },
      { x: box.right, y: box.top },
    ];
    return widen(boxAround(marked ? [...corners, marked] : corners), 0.06);
  }
}

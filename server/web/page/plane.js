// A model in two variables as functions on the plane.

/** @typedef {(x: number, y: number) => number} Field */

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
}

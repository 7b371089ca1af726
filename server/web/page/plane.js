// A model in two variables as functions on the plane. A point is extended by the values of the
// model's definitions, and where one of them is undefined the point is outside the region.

/** @typedef {(x: number, y: number) => number} Field */
/** @typedef {(point: Float64Array) => number} Formula of an extended point */
/** @typedef {Formula | {isAny: boolean, parts: Condition[]}} Condition a formula is at most zero */

/**
 * By a series whose terms all have the sign of u. Beyond 6, a double cannot tell it from 1.
 * @param {number} u
 */
function erf(u) {
  if (!(Math.abs(u) < 6)) return Math.sign(u);
  let sum = 0;
  for (let term = u, k = 3; sum + term !== sum; term *= (2 * u * u) / k, k += 2) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-u * u) * sum;
}

/** @type {Record<string, (values: number[], exponent: number) => number>} */
export const FUNCTIONS = {
  identity: ([u]) => u,
  sqrt: ([u]) => Math.sqrt(u),
  exp: ([u]) => Math.exp(u),
  log: ([u]) => Math.log(u),
  power: ([u], exponent) => u ** exponent,
  abs: ([u]) => Math.abs(u),
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  sin: ([u]) => Math.sin(u),
  cos: ([u]) => Math.cos(u),
  tan: ([u]) => Math.tan(u),
  atan: ([u]) => Math.atan(u),
  tanh: ([u]) => Math.tanh(u),
  erf: ([u]) => erf(u),
  floor: ([u]) => Math.floor(u),
  ceil: ([u]) => Math.ceil(u),
  sign: ([u]) => Math.sign(u),
};

/**
 * @param {Affine} affine
 * @param {Float64Array} point
 */
function affineAt({ constant, linear }, point) {
  let sum = constant;
  for (const term of linear) sum += term[1] * point[term[0]];
  return sum;
}

/**
 * @param {Quadratic} quadratic
 * @param {Float64Array} point
 */
function quadraticAt(quadratic, point) {
  let sum = affineAt(quadratic, point);
  for (const entry of quadratic.entries) sum += entry[2] * point[entry[0]] * point[entry[1]];
  for (const { weight, left, right } of quadratic.products)
    sum += weight * affineAt(left, point) * affineAt(right, point);
  return sum;
}

/**
 * @param {Sum} sum
 * @param {Float64Array} point
 */
function sumAt({ linear, ratios }, point) {
  let sum = affineAt(linear, point);
  for (const { weight, numerator, denominator } of ratios)
    sum += (weight * quadraticAt(numerator, point)) / quadraticAt(denominator, point);
  return sum;
}

/**
 * Whether the page knows every function of a model.
 * @param {Model} model
 */
export function canEvaluate({ definitions }) {
  return definitions.every((definition) => definition.function in FUNCTIONS);
}

/** @param {Quadratic} part */
function isCurved({ entries, products }) {
  return entries.length + products.length > 0;
}

/** @param {Quadratic} part */
function varies(part) {
  return part.linear.length > 0 || isCurved(part);
}

/**
 * A constant does not count.
 * @param {Model} model
 */
export function hasObjective({ objective, complete }) {
  if (!complete) return objective.length > 0;
  return objective.some(({ numerator, denominator }) => varies(numerator) || varies(denominator));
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
 * @param {Sum} sum
 * @returns {number} the index that the sum is, or -1 if it is more than one
 */
function loneIndex({ linear, ratios }) {
  const parts = [linear, ...ratios.map(({ numerator }) => numerator)];
  const terms = parts.flatMap((part) => part.linear);
  const isWhole = ratios.every(
    ({ weight, numerator, denominator }) =>
      weight === 1 && !isCurved(numerator) && !varies(denominator) && denominator.constant === 1,
  );
  const isLone = isWhole && terms.length === 1 && parts.every(({ constant }) => constant === 0);
  return isLone && terms[0][1] === 1 ? terms[0][0] : -1;
}

/**
 * That a sum is at least zero. "Or" arrives as a max and "and" as a min, which are taken apart.
 * @param {Sum} sum
 * @param {Definition[]} definitions
 * @returns {Condition}
 */
function conditionOf(sum, definitions) {
  const definition = definitions[loneIndex(sum) - 2];
  if (!definition || !/^(min|max)$/.test(definition.function)) return (at) => -sumAt(sum, at);
  const parts = definition.arguments.map((part) => conditionOf(part, definitions));
  return { isAny: definition.function === "max", parts };
}

/**
 * @param {Condition} condition
 * @param {(formula: Formula) => number} distance
 * @param {number} thickness for an equation, which is two opposite parts in a row
 * @returns {number}
 */
function distanceTo(condition, distance, thickness) {
  if (typeof condition === "function") return distance(condition);
  const steps = condition.parts.map((part) => distanceTo(part, distance, thickness));
  if (condition.isAny) return Math.min(...steps);
  const isPaired = (/** @type {number} */ k) => [steps[k - 1], steps[k + 1]].includes(-steps[k]);
  return Math.max(...steps.map((step, k) => (isPaired(k) ? step - thickness : step)));
}

export class Plane {
  /** @param {Model} model */
  constructor(model) {
    this.definitions = model.definitions;
    this.goal = { linear: { constant: 0, linear: [] }, ratios: model.objective };
    /** Room for a point and its two neighbours. */
    this.points = [0, 1, 2].map(() => new Float64Array(2 + model.definitions.length));
    this.isMaximised = model.sense === "maximize";
    this.isInteger = model.variables.map(({ type }) => type !== "continuous");
    /** @type {Condition[]} which hold on the region */
    this.inequalities = [];
    /** @type {Formula[]} zero on the region; multiplied out, lest a pole be taken for a root */
    this.equalities = [];
    /** @type {Field[]} the linear ones of both kinds, as inequalities */
    this.halfPlanes = [];
    const constraints = allConstraints(model);
    for (const constraint of constraints) this.addConstraint(constraint);
    /** Terms to evaluate at each point. */
    this.cost = [...constraints, ...model.definitions.flatMap((part) => part.arguments)].reduce(
      (sum, { ratios }) => sum + 1 + ratios.length,
      model.objective.length + 3 * model.definitions.length,
    );
  }

  /** @param {Constraint} constraint */
  addConstraint(constraint) {
    const { lower, upper, linear, ratios } = constraint;
    /** @type {Formula[]} */
    const sides = [];
    if (lower !== null) sides.push((point) => lower - sumAt(constraint, point));
    if (upper !== null) sides.push((point) => sumAt(constraint, point) - upper);
    /** @type {Formula} */
    const cleared = (point) =>
      ratios.reduce((value, term) => value * quadraticAt(term.denominator, point), sides[0](point));
    if (lower !== null && lower === upper) this.equalities.push(cleared);
    else if (lower === 0 && upper === null)
      this.inequalities.push(conditionOf(constraint, this.definitions));
    else this.inequalities.push(...sides);
    if (ratios.length || linear.linear.some(([index]) => index >= 2)) return;
    for (const side of sides) this.halfPlanes.push((x, y) => side(Float64Array.of(x, y)));
  }

  /**
   * @param {Float64Array} point filled in
   * @param {number} x
   * @param {number} y
   * @returns {boolean} whether all is defined there
   */
  extend(point, x, y) {
    point[0] = x;
    point[1] = y;
    for (const { index, function: name, exponent = 1, arguments: sums } of this.definitions) {
      const values = sums.map((sum) => sumAt(sum, point));
      point[index] = FUNCTIONS[name](values, exponent);
      if (!Number.isFinite(point[index])) return false;
    }
    return true;
  }

  /**
   * NaN where the model is undefined.
   * @param {number} x
   * @param {number} y
   */
  objective(x, y) {
    return this.extend(this.points[0], x, y) ? sumAt(this.goal, this.points[0]) : NaN;
  }

  /**
   * Roughly how many steps a point lies outside the region, integrality apart; negative inside.
   * @param {number} x
   * @param {number} y
   * @param {Point} step
   * @param {number} thickness in steps, given to either side of an equality
   */
  stepsOutside(x, y, step, thickness) {
    const [point, across, up] = this.points;
    if (!this.extend(point, x, y)) return Infinity;
    // At the edge of a function's domain, the slope is taken on the other side.
    if (!this.extend(across, x + step.x, y)) this.extend(across, x - step.x, y);
    if (!this.extend(up, x, y + step.y)) this.extend(up, x, y - step.y);
    /** @param {Formula} formula */
    const distance = (formula) => {
      const here = formula(point);
      const [dx, dy] = [formula(across) - here, formula(up) - here];
      return here && here / Math.sqrt(dx * dx + dy * dy);
    };
    let worst = -Infinity;
    for (const condition of this.inequalities)
      worst = Math.max(worst, distanceTo(condition, distance, thickness));
    for (const formula of this.equalities)
      worst = Math.max(worst, Math.abs(distance(formula)) - thickness);
    return Number.isNaN(worst) ? Infinity : worst;
  }
}

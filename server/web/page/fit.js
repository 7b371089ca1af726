// Recognises a fit: an objective that rises with one sum, over rows, of
//
//   weight * (observed - fitted)^2,  or the same with abs,
//
// where the weight and the observed value have no variables. Nothing is returned unless the page's
// reading of the model and its data gives the objective that the daemon reported.
import { trace } from "./fit-curve.js";
import { dataOf } from "./fit-data.js";
import { Evaluator } from "./formula-value.js";
import { objectiveOf } from "./formula.js";

const FEWEST_ROWS = 3;
const ARITHMETIC = /^([-+*/^]|call|loop)$/;

/** @typedef {import("./formula.js").Tree} Tree */
/** @typedef {(tree: Tree) => boolean} Test */
/** @typedef {{tree: Tree, sign: number}} Term */

/**
 * @typedef {object} Shape
 * @property {Tree} loop
 * @property {Tree} difference
 * @property {number} power
 * @property {Term[]} observed
 * @property {Term[]} fitted
 */

/**
 * @typedef {object} Fit
 * @property {{key: string, x: number, observed: number, fitted: number, scale: number}[]} rows
 *   where the objective counts scale * (observed - fitted), and x is the input if there is a curve
 * @property {Point[]} curve empty unless the fitted value has a single input
 * @property {boolean} isLogarithmic
 * @property {string} inputName
 * @property {string} observedName
 */

/** @type {(tree: Tree, test: Test) => Tree[]} the outermost parts that pass */
const find = (tree, test) => (test(tree) ? [tree] : tree.parts.flatMap((part) => find(part, test)));

/** @type {(tree: Tree, test: Test) => boolean} */
const has = (tree, test) => find(tree, test).length > 0;

/** @type {(tree: Tree) => string} alike for two trees that say the same */
const signature = ({ kind, value, parts }) => JSON.stringify([kind, value, parts.map(signature)]);

/**
 * @param {Tree} tree
 * @param {Test} varies
 * @returns {Tree} without its constant factors and divisors
 */
function unweighted(tree, varies) {
  const varying = tree.parts.filter(varies);
  const isScaled = tree.kind === "*" || (tree.kind === "/" && varying[0] === tree.parts[0]);
  return isScaled && varying.length === 1 ? unweighted(varying[0], varies) : tree;
}

/**
 * What is added on the right stays whole, as the brackets of y - (a*x + x^2) ask.
 * @param {Tree} tree
 * @returns {Term[]}
 */
function termsOf(tree) {
  if (tree.kind === "*" && tree.parts[0].value === -1) return [{ tree: tree.parts[1], sign: -1 }];
  if (tree.kind !== "+" && tree.kind !== "-") return [{ tree, sign: 1 }];
  return [...termsOf(tree.parts[0]), { tree: tree.parts[1], sign: tree.kind === "+" ? 1 : -1 }];
}

/**
 * @param {Tree} tree
 * @param {Tree} index
 * @returns {Tree[]} the outermost parts by which it knows its row
 */
function usesOf(tree, index) {
  /** @type {Test} */
  const isUse = (part) => !ARITHMETIC.test(part.kind) && has(part, (leaf) => leaf === index);
  return find(tree, isUse);
}

/**
 * Data that the variables act on, as the x^2 of a*x + x^2 - y, is taken for a part of the curve.
 * @param {Tree} difference
 * @param {Tree} index
 * @param {Test} varies
 * @returns {{observed: Term[], fitted: Term[]} | null}
 */
function sidesOf(difference, index, varies) {
  const terms = termsOf(difference);
  const uses = (/** @type {Term} */ { tree }) => usesOf(tree, index).map(signature);
  const inputs = terms.filter(({ tree }) => varies(tree)).flatMap(uses);
  const data = terms.filter((term) => !varies(term.tree) && uses(term).length);
  const outputs = data.filter((term) => uses(term).some((use) => !inputs.includes(use)));
  const observed = outputs.length ? outputs : data;
  if (!observed.length || !inputs.length) return null;
  /** @type {(list: Term[], by: number) => Term[]} */
  const signed = (list, by) => list.map(({ tree, sign }) => ({ tree, sign: sign * by }));
  const fitted = terms.filter((term) => !observed.includes(term));
  // Of z + a*x - y it is y - z that is observed, and not z - y.
  const [first] = fitted.filter(({ tree }) => varies(tree));
  const { sign } = observed.find((term) => term.sign !== first.sign) || observed[0];
  const ordered = signed(observed, sign).sort((a, b) => b.sign - a.sign);
  return { observed: ordered, fitted: signed(fitted, -sign) };
}

/**
 * @param {Tree} loop
 * @param {Test} isVariable
 * @returns {Shape[]} one or none
 */
function shapesOf(loop, isVariable) {
  const [body, index] = loop.parts;
  /** @type {Test} */
  const varies = (tree) => has(tree, isVariable);
  const { kind, value, parts } = unweighted(body, varies);
  const isSquare = (kind === "^" || value === "pow") && parts[1].value === 2;
  if (!/^(sum|mean)$/.test(String(loop.value)) || !(isSquare || value === "abs")) return [];
  // With a variable for each row, it is a projection or a schedule.
  if (find(body, isVariable).some((variable) => variable.parts.includes(index))) return [];
  const difference = unweighted(parts[0], varies);
  const sides = sidesOf(difference, index, varies);
  return sides ? [{ loop, difference, power: isSquare ? 2 : 1, ...sides }] : [];
}

/**
 * @param {Shape} shape
 * @param {Test} isVariable
 * @returns {Tree[]} each use of the one number by which the fitted value knows its row, or none
 */
function inputOf({ loop, fitted }, isVariable) {
  const index = loop.parts[1];
  const uses = fitted.flatMap(({ tree }) => usesOf(tree, index));
  /** @type {Test} */
  const isOther = (part) => isVariable(part) || (part.kind === "index" && part !== index);
  const isSingle = new Set(uses.map(signature)).size === 1 && !has(uses[0], isOther);
  return isSingle && /^(name|index|\[)$/.test(uses[0].kind) ? uses : [];
}

/**
 * T.dose[k] and T[k,"dose"] are called dose.
 * @param {Term[]} terms
 */
function nameOf(terms) {
  return terms
    .map(({ tree, sign }, k) => (k ? ` ${sign < 0 ? "-" : "+"} ` : "") + tree.text)
    .join("")
    .replace(/[\p{L}\w]+\.([\p{L}\w]+)\[[\p{L}\w]+\]/gu, "$1")
    .replace(/[\p{L}\w]+\[[\p{L}\w]+, *"([^"]*)"\]/gu, "$1");
}

/**
 * @param {Shape} shape
 * @param {Tree[]} input
 * @param {Evaluator} at
 * @returns {Fit}
 */
function measure({ loop, difference, power, observed, fitted }, input, at) {
  /** @type {(terms: Term[], parts?: Tree[], x?: number) => number} */
  const total = (terms, parts = [], x = 0) =>
    terms.reduce((sum, { tree, sign }) => sum + sign * at.supposing(tree, parts, x), 0);
  const all = at.turns(loop, (key) => ({
    key: String(key),
    x: input.length ? at.number(input[0]) : NaN,
    observed: total(observed),
    fitted: total(fitted),
    scale: at.supposing(loop.parts[0], [difference], 1) ** (1 / power),
  }));
  const rows = all.filter(({ scale }) => scale !== 0); // a weight of 0 is a filter
  const observedName = nameOf(observed);
  if (rows.some(({ x }) => !Number.isFinite(x)))
    return { rows, curve: [], isLogarithmic: false, inputName: "", observedName };
  const inputName = nameOf([{ tree: input[0], sign: 1 }]);
  return { rows, ...trace((x) => total(fitted, input, x), rows), inputName, observedName };
}

/**
 * Whether these rows' residuals give the reported objective. An exact fit leaves only rounding, so
 * each residual has a margin for that.
 * @param {Tree} objective
 * @param {Shape} shape
 * @param {Fit["rows"]} rows
 * @param {Evaluator} at
 * @param {number} reported
 */
function agrees(objective, { loop, power }, rows, at, reported) {
  const count = loop.value === "mean" ? at.turns(loop, String).length : 1;
  const [least, most] = [-1, 1].map((side) => {
    let sum = 0;
    for (const { observed, fitted, scale } of rows) {
      const size = Math.abs(observed - fitted) * (1 + side * 1e-7) + side * 1e-9 * Math.abs(fitted);
      sum += scale < 0 ? NaN : (scale * Math.max(size, 0)) ** power;
    }
    return at.supposing(objective, [loop], sum / count);
  });
  const rounding = 1e-12 * Math.abs(reported);
  const rises = at.supposing(objective, [loop], 1) < at.supposing(objective, [loop], 1e30);
  return rises && least - rounding <= reported && reported <= most + rounding;
}

/**
 * @param {import("./work.js").Work} work
 * @param {Solved} point
 * @returns {Fit | null}
 */
export function fitOf(work, { objective: reported, solution }) {
  try {
    const data = dataOf(work);
    const objective = objectiveOf(work.text, new Set(data.keys()));
    const bases = new Set(Object.keys(solution).map((name) => name.split("[", 1)[0]));
    /** @type {Test} */
    const isVariable = ({ kind, value }) => /^(name|call)$/.test(kind) && bases.has(String(value));
    const loops = find(objective, ({ kind }) => kind === "loop");
    const [shape, rival] = loops.flatMap((loop) => shapesOf(loop, isVariable));
    if (!shape || rival || reported === null) return null;
    const at = new Evaluator(data, solution);
    const fit = measure(shape, inputOf(shape, isVariable), at);
    if (fit.rows.length < FEWEST_ROWS) return null;
    return agrees(objective, shape, fit.rows, at, reported) ? fit : null;
  } catch {
    return null; // the language has more than the page reads
  }
}

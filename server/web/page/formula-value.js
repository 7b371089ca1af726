// The value of a formula's tree, at a point and with some data. It throws on what it does not know.
import { collection } from "./fit-data.js";
import { FUNCTIONS } from "./plane.js";

const MOST_STEPS = 1e7;

/** @typedef {import("./formula.js").Tree} Tree */
/** @typedef {import("./fit-data.js").Value} Value */
/** @typedef {import("./fit-data.js").Key} Key */

/** @type {Record<string, (a: number, b: number) => number | boolean>} */
const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  and: (a, b) => a && b,
  or: (a, b) => a || b,
};

/** @type {Record<string, (values: number[], exponent: number) => number>} */
const CALLS = {
  ...FUNCTIONS,
  ln: FUNCTIONS.log,
  log2: ([u]) => Math.log2(u),
  log10: ([u]) => Math.log10(u),
  pow: ([u, v]) => u ** v,
  pi: () => Math.PI,
  sum: (values) => values.reduce((a, b) => a + b, 0),
  mean: (values) => CALLS.sum(values, 1) / values.length,
  prod: (values) => values.reduce((a, b) => a * b, 1),
};

/**
 * A row with one cell stands for that cell.
 * @param {Value | undefined} value
 * @returns {Key}
 */
function scalar(value) {
  if (typeof value === "object" && value.keys.length === 1) return scalar(value.get(value.keys[0]));
  if (typeof value === "object" || value === undefined) throw new Error("A value is missing.");
  return value;
}

/**
 * @param {Value | undefined} value
 * @param {Key[]} keys
 */
function lookUp(value, keys) {
  return keys.reduce((part, key) => (typeof part === "object" ? part.get(key) : undefined), value);
}

export class Evaluator {
  /**
   * @param {Map<string, () => Value>} data
   * @param {Record<string, number>} point
   */
  constructor(data, point) {
    this.data = data;
    this.point = new Map(Object.entries(point));
    /** @type {Map<Tree, Value>} the running indices, and parts that are given another value */
    this.held = new Map();
    this.steps = 0;
  }

  /** @param {Tree} tree */
  number(tree) {
    const value = scalar(this.value(tree));
    return typeof value === "number" ? value : NaN;
  }

  /**
   * A tree's value, were these parts of it to have that value.
   * @param {Tree} tree
   * @param {Tree[]} parts
   * @param {number} value
   */
  supposing(tree, parts, value) {
    for (const part of parts) this.held.set(part, value);
    const result = this.number(tree);
    for (const part of parts) this.held.delete(part);
    return result;
  }

  /** @param {Tree} tree of a set */
  keys(tree) {
    const set = this.value(tree);
    if (typeof set !== "object") throw new Error(`${tree.text} is no set.`);
    return set.keys;
  }

  /**
   * @template Item
   * @param {Tree} loop
   * @param {(key: Key) => Item} visit called with the loop's index running
   */
  turns({ parts: [, index, set, filter] }, visit) {
    const items = [];
    for (const key of this.keys(set)) {
      this.held.set(index, key);
      if (!filter || this.number(filter)) items.push(visit(key));
    }
    this.held.delete(index);
    return items;
  }

  /**
   * A word that names nothing stands for itself, as the a of b[a] does.
   * @param {Tree} tree
   */
  name({ value, parts }) {
    const keys = parts.map((part) => scalar(this.value(part)));
    const read = this.data.get(String(value));
    if (!read) {
      const name = keys.length ? `${value}[${keys.join()}]` : String(value);
      return this.point.has(name) ? this.point.get(name) : name;
    }
    const found = lookUp(read(), keys);
    return found === undefined ? lookUp(read(), keys.reverse()) : found; // data given by columns
  }

  /** @param {Tree} tree */
  call({ value: name, parts }) {
    if (name === "len") return this.keys(parts[0]).length;
    if (name === "columns") return lookUp(this.value(parts[0]), [this.keys(parts[0])[0]]);
    const values = parts.map((part) => this.number(part));
    const variable = this.point.get(String(name)); // as in x(1 - x)
    return variable === undefined ? CALLS[name](values, 1) : variable * values[0];
  }

  /**
   * @param {Tree} tree
   * @returns {Value | undefined}
   */
  value(tree) {
    if (++this.steps > MOST_STEPS) throw new Error("The formula would hold up the page.");
    const { kind, parts, value } = tree;
    if (kind === "constant") return value;
    if (this.held.has(tree)) return this.held.get(tree);
    if (kind === "name") return this.name(tree);
    if (kind === "call") return this.call(tree);
    if (kind === "loop") return CALLS[value](this.turns(tree, () => this.number(parts[0])), 1);
    if (kind === "list") return collection(parts.map((part) => scalar(this.value(part))));
    if (kind === "[") return lookUp(this.value(parts[0]), [scalar(this.value(parts[1]))]);
    if (kind === "==" || kind === "!=") {
      const [a, b] = parts.map((part) => String(scalar(this.value(part))).toLowerCase());
      return Number((a === b) === (kind === "=="));
    }
    const [a, b] = [this.number(parts[0]), this.number(parts[1])];
    if (kind !== "..") return Number(OPERATORS[kind](a, b));
    return { keys: Array.from({ length: b - a + 1 }, (_, k) => a + k), get: () => undefined };
  }
}

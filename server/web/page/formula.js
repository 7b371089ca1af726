// The objective of a text model as a tree, with its lets and params put in.
//
// This reads only the part of the language that fits are written in, and throws on the rest. The
// daemon has accepted the text, and fit.js holds the tree against the daemon's own objective.
import { keyOf } from "./fit-data.js";

const MOST_NODES = 5000;
const TOKEN = new RegExp(
  String.raw`#.*|\n|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?%?|[\p{L}_][\p{L}\p{Nd}_]*|` +
    String.raw`"[^"\n]*"|\.\.|\*\*|[<>=!]=|\S`,
  "gu",
);
/** A line such as -5 <= a <= 5 does not go on from the one above. */
const SIGNED_BOUND = /^[-+−][^\n#(]*[<>≤≥]/;
const NAME = /^[\p{L}_]/u;
const SPELLINGS = new Map(
  Object.entries({ "**": "^", "−": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=" }),
);
/** The operators, from the loosest. */
const LEVELS = ["or", "and", "== != < <= > >=", "..", "+ -", "* /"].map((all) => all.split(" "));
const SUMS = 4;

/**
 * @typedef {object} Tree
 * @property {string} kind an operator, "constant", "index", "name", "call", "loop", "list", or "["
 *   for an item of a list
 * @property {Tree[]} parts of a name, its keys; of a loop, its body, index, set and any filter
 * @property {string | number} value a constant's; the name of a name, a call or a loop
 * @property {string} text as it was typed
 */
/** @typedef {{word: string, start: number, end: number, opensLine: boolean}} Token */
/** @typedef {Map<string, Tree>} Scope what the running indices stand for */

/** @param {string} text */
function tokensOf(text) {
  /** @type {Token[]} */
  const tokens = [];
  let opensLine = true;
  for (const { 0: word, index: start = 0 } of text.matchAll(TOKEN)) {
    if (word.startsWith("#")) continue;
    const end = start + word.length;
    if (opensLine && SIGNED_BOUND.test(text.slice(start, start + 80)))
      tokens.push({ word: ";", start, end, opensLine });
    if (word !== "\n") tokens.push({ word: SPELLINGS.get(word) || word, start, end, opensLine });
    opensLine = word === "\n" || word === ";";
  }
  return [...tokens, { word: "", start: text.length, end: text.length, opensLine: true }];
}

class Reader {
  /**
   * @param {string} text
   * @param {Set<string>} dataNames which override a param
   */
  constructor(text, dataNames) {
    this.text = text;
    this.tokens = tokensOf(text);
    this.at = 0;
    this.nodes = 0;
    /** @type {Map<string, number>} where each let and param has its name */
    this.definitions = new Map();
    this.objective = -1;
    let statement = "";
    this.tokens.forEach(({ word, opensLine }, k) => {
      if (opensLine) statement = word.toLowerCase();
      const [name, sign] = this.tokens.slice(k + 1, k + 3).map((token) => token.word);
      const defines = opensLine ? /^(let|param)$/.test(statement) : statement + word === "param,";
      if (defines && (sign === "=" || sign === "[") && !dataNames.has(name))
        this.definitions.set(name, k + 1);
      if (opensLine && this.objective < 0 && /^min(imi[sz]e)?$/.test(statement))
        this.objective = k + 1;
    });
  }

  /** @param {...string} words */
  accept(...words) {
    const found = words.find((word) => word === this.tokens[this.at].word);
    if (found) this.at++;
    return found;
  }

  /** @param {...string} words */
  expect(...words) {
    if (!this.accept(...words)) throw new Error(`${words[0]} was expected.`);
  }

  /**
   * @param {number} first token
   * @param {string} kind
   * @param {Tree[]} parts
   * @param {string | number} value
   * @returns {Tree}
   */
  node(first, kind, parts, value = "") {
    if (++this.nodes > MOST_NODES) throw new Error("The formula is too long.");
    const text = this.text.slice(this.tokens[first].start, this.tokens[this.at - 1].end);
    return { kind, parts, value, text };
  }

  /**
   * @param {Scope} scope
   * @param {number} level in LEVELS
   * @returns {Tree}
   */
  expression(scope, level = SUMS) {
    if (level === LEVELS.length) return this.factor(scope);
    const first = this.at;
    let tree = this.expression(scope, level + 1);
    for (;;) {
      const { word, opensLine } = this.tokens[this.at];
      const opensFactor = word === "(" || (NAME.test(word) && !/^(for|if|and|or)$/.test(word));
      const isImplied = LEVELS[level].includes("*") && opensFactor && !opensLine;
      const sign = isImplied ? "*" : this.accept(...LEVELS[level]);
      if (!sign) return tree;
      tree = this.node(first, sign, [tree, this.expression(scope, level + 1)]);
    }
  }

  /**
   * @param {Scope} scope
   * @returns {Tree}
   */
  factor(scope) {
    const first = this.at;
    const constant = (/** @type {number} */ value) => this.node(first, "constant", [], value);
    if (this.accept("+")) return this.factor(scope);
    if (this.accept("-")) return this.node(first, "*", [constant(-1), this.factor(scope)]);
    const base = this.atom(scope);
    const power = this.accept("^", "²", "³");
    if (!power) return base;
    const exponent = power === "^" ? this.factor(scope) : constant(power === "²" ? 2 : 3);
    return this.node(first, "^", [base, exponent]);
  }

  /**
   * Up to a closing bracket.
   * @param {Scope} scope
   */
  list(scope) {
    const items = [];
    for (; !this.accept(")", "]"); this.accept(",")) items.push(this.expression(scope));
    return items;
  }

  /**
   * @param {Scope} scope
   * @returns {Tree}
   */
  atom(scope) {
    const first = this.at++;
    const { word } = this.tokens[first];
    if (word === "(" || word === "[") {
      const items = this.list(scope);
      return items.length === 1 ? items[0] : this.node(first, "list", items);
    }
    if (/^(\.?\d|")/.test(word))
      return this.node(first, "constant", [], keyOf(word.replace(/"/g, "")));
    if (!NAME.test(word)) throw new Error(`${word} was not expected.`);
    const isValue = scope.has(word) || this.definitions.has(word);
    if (!isValue && !this.tokens[this.at].opensLine && this.accept("("))
      return this.call(first, scope);
    return scope.get(word) || this.name(first, scope);
  }

  /**
   * T.x[i] is T[i,"x"].
   * @param {number} first
   * @param {Scope} scope
   */
  name(first, scope) {
    const { word } = this.tokens[first];
    const field = this.accept(".") && this.tokens[this.at++].word;
    const keys = this.accept("[") ? this.list(scope) : [];
    if (field) keys.push(this.node(first, "constant", [], field));
    const definition = this.definitions.get(word);
    const resume = this.at;
    if (definition === undefined) return this.node(first, "name", keys, word);
    this.at = definition + 1;
    const indices = this.accept("[") ? this.list(new Map()) : [];
    this.expect("=");
    if (indices.some(({ kind }) => kind !== "name")) throw new Error(`${word} has several cases.`);
    const body = this.expression(new Map(indices.map(({ text }, k) => [text, keys[k]])));
    this.at = resume;
    return keys.length > indices.length ? this.node(first, "[", [body, ...keys], word) : body;
  }

  /** The place of the "for" in the brackets that are open, or 0. */
  findLoop() {
    for (let at = this.at, depth = 0; depth >= 0; at++) {
      const { word } = this.tokens[at];
      if (word === "for" && depth === 0) return at;
      depth += Number(word === "(" || word === "[") - Number(word === ")" || word === "]");
    }
    return 0;
  }

  /**
   * @param {number} first
   * @param {Scope} scope
   */
  call(first, scope) {
    const name = this.tokens[first].word.toLowerCase();
    const [opening, clause] = [this.at, this.findLoop()];
    if (!clause) return this.node(first, "call", this.list(scope), name);
    this.at = clause + 2;
    const index = this.node(clause + 1, "index", [], this.nodes);
    const inner = new Map(scope).set(index.text, index);
    this.expect("in");
    const set = this.expression(scope, SUMS - 1);
    const filter = this.accept("if") ? [this.expression(inner, 0)] : [];
    this.expect(")");
    const resume = this.at;
    this.at = opening;
    const body = this.expression(inner);
    this.expect("for");
    this.at = resume;
    return this.node(first, "loop", [body, index, set, ...filter], name);
  }
}

/**
 * @param {string} text
 * @param {Set<string>} dataNames
 * @returns {Tree} what is minimised
 */
export function objectiveOf(text, dataNames) {
  const reader = new Reader(text, dataNames);
  if (reader.objective < 0) throw new Error("Nothing is minimised.");
  reader.at = reader.objective;
  reader.accept(":");
  if (/^[=:]$/.test(reader.tokens[reader.at + 1].word)) reader.at += 2;
  return reader.expression(new Map());
}

// A model's text as coloured lines, with the place of an error marked.
import { make } from "./dom.js";

const KEYWORDS = "(?:max|min)(?:imi[sz]e)?|subject to|integer|binary|options|start|name";
const TOKENS = new RegExp(
  [
    String.raw`(?<comment>#.*)`,
    String.raw`(?<keyword>"\w+"(?=\s*:)|^\s*(?:(?:${KEYWORDS})\b|s\.t\.))`,
    String.raw`[\p{L}_][\p{L}\p{N}_]*`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)`,
    String.raw`(?<relation>[<>=]=|[=≤≥])`,
  ].join("|"),
  "giu",
);

/** @param {string} line */
function coloured(line) {
  const parts = [];
  let done = 0;
  for (const match of line.matchAll(TOKENS)) {
    const kind = Object.entries(match.groups || {}).find(([, text]) => text);
    if (!kind) continue;
    const start = match.index || 0;
    parts.push(line.slice(done, start), make("span", { className: `syntax-${kind[0]}` }, match[0]));
    done = start + match[0].length;
  }
  return [...parts, line.slice(done)];
}

/**
 * The daemon counts characters, where JavaScript counts UTF-16 units.
 * @param {string} line
 * @param {Refusal} place
 * @returns {[number, number]} the start and end in the line
 */
export function spanInLine(line, { column = 1, length = 1 }) {
  const characters = [...line];
  /** @param {number} count */
  const units = (count) => characters.slice(0, count).join("").length;
  return [units(column - 1), units(column - 1 + Math.max(length, 1))];
}

/**
 * @param {string} line
 * @param {Refusal} place
 * @param {typeof coloured} paint
 */
function markedLine(line, place, paint) {
  const [start, end] = spanInLine(line, place);
  const mark = make("mark", {}, line.slice(start, end) || " ");
  const parts = [...paint(line.slice(0, start)), mark, ...paint(line.slice(end))];
  return make("div", { className: "faulty" }, ...parts);
}

const MOST_COLOURED_CHARACTERS = 10000;

/**
 * @param {string} text
 * @param {Refusal | null} error
 */
export function highlightedLines(text, error) {
  /** @type {typeof coloured} */
  const paint = text.length <= MOST_COLOURED_CHARACTERS ? coloured : (part) => [part];
  return text.split("\n").map((line, index) => {
    if (error && error.line === index + 1) return markedLine(line, error, paint);
    return make("div", {}, ...paint(line));
  });
}

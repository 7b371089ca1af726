// A model's text as coloured lines, with places marked.
import { make } from "./dom.js";

const STATEMENTS =
  "(?:max|min)(?:imi[sz]e)?|subject to|integer|binary|continuous|options|start|name|let|param";
const FUNCTIONS =
  "sqrt|exp|log|ln|log2|log10|abs|min|max|sin|cos|tan|atan|tanh|erf|floor|ceil|sign|pi|" +
  "piecewise|sum|mean|prod|len|columns|distinct|previous|next|first|last";
const TOKENS = new RegExp(
  [
    String.raw`(?<comment>#.*)`,
    String.raw`(?<function>\b(?:${FUNCTIONS})(?=\())`,
    String.raw`(?<keyword>"\w+"(?=\s*:)|^\s*(?:(?:${STATEMENTS})\b|s\.t\.)|` +
      String.raw`(?<=^|[\s:()\]])(?:for|in|if|then|else|and|or|not|by)(?=[\s(]|$))`,
    String.raw`(?<text>(?<=[[,=] ?)"[^"]*")`,
    String.raw`[\p{L}_][\p{L}\p{N}_]*`,
    String.raw`(?<number>(?:\d+(?:\.(?!\.)\d*)?|(?<!\.)\.\d+)(?:e[-+]?\d+)?%?)`,
    String.raw`(?<relation>[<>=!]=|[=≤≥≠])`,
  ].join("|"),
  "giu",
);
const MOST_COLOURED_CHARACTERS = 10000;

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
 * @param {Place} place
 * @returns {[number, number]} the start and end in the line
 */
export function spanInLine(line, { column = 1, length = 1 }) {
  const characters = [...line];
  /** @param {number} count */
  const units = (count) => characters.slice(0, count).join("").length;
  return [units(column - 1), units(column - 1 + Math.max(length, 1))];
}

/**
 * Of marks that overlap, the one that starts first is shown.
 * @param {string} line
 * @param {Mark[]} marks
 * @param {typeof coloured} paint
 */
function markedLine(line, marks, paint) {
  const parts = [];
  let done = 0;
  for (const mark of marks.sort((a, b) => (a.column || 1) - (b.column || 1))) {
    const [start, end] = spanInLine(line, mark);
    if (start < done) continue;
    const marked = make("mark", { className: mark.kind }, line.slice(start, end) || " ");
    parts.push(...paint(line.slice(done, start)), marked);
    done = end;
  }
  const className = `marked ${marks[0].kind}`;
  return make("div", { className }, ...parts, ...paint(line.slice(done)));
}

/**
 * @param {string} text
 * @param {Mark[]} marks
 */
export function highlightedLines(text, marks) {
  /** @type {typeof coloured} */
  const paint = text.length <= MOST_COLOURED_CHARACTERS ? coloured : (part) => [part];
  return text.split("\n").map((line, index) => {
    const here = marks.filter((mark) => mark.line === index + 1);
    return here.length ? markedLine(line, here, paint) : make("div", {}, ...paint(line));
  });
}

// Entries as the rows of a table: one to a row, or as a grid of their two indices.
import { make } from "./dom.js";
import { keysAt } from "./entries.js";
import { formatNumber, formatRange } from "./format.js";

const MOST_COLUMNS = 60;
const MOST_CELLS_OF_A_SPARSE_GRID = 400;
const LEAST_SHARE_FILLED = 0.1;

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {import("./value-table.js").Row} Row */
/** @typedef {{rows: Row[], columns?: string[]}} Layout */

/**
 * @param {Entry} entry
 * @param {number} [digits]
 */
function valueCell({ value, best }, digits) {
  const text = formatNumber(value, digits);
  if (best === undefined) return make("td", {}, text);
  const former = make("small", {}, ` was ${formatNumber(best, digits)}`);
  return make("td", {}, make("mark", {}, text), former);
}

/**
 * @param {Entry[]} entries
 * @param {(entry: Entry) => boolean} isFolded
 * @returns {Layout}
 */
export function asList(entries, isFolded) {
  const hasRanges = entries.some(({ range }) => range);
  const rows = entries.map((entry) => ({
    label: entry.keys.join(),
    isFolded: isFolded(entry),
    cells: () => [valueCell(entry), ...(hasRanges ? [formatRange(entry.range)] : [])],
  }));
  return { rows, columns: hasRanges ? ["Value", "Range"] : undefined };
}

/**
 * @param {Entry | undefined} entry
 * @param {number} largest size in the grid
 */
function gridCell(entry, largest) {
  if (!entry) return "";
  const cell = valueCell(entry, 5);
  if (entry.range) cell.append(make("small", {}, ` ${formatRange(entry.range)}`));
  cell.className = entry.value === 0 ? "zero" : entry.value < 0 ? "negative" : "positive";
  if (entry.value) cell.style.setProperty("--share", String(Math.abs(entry.value) / largest));
  return cell;
}

/**
 * The second index runs across, unless only the first has few enough keys.
 * @param {Entry[]} entries
 * @returns {Layout & {isLegible: boolean} | null} null if they make no grid
 */
export function asGrid(entries) {
  if (entries.some(({ keys }) => keys.length !== 2)) return null;
  const sides = [keysAt(entries, 0), keysAt(entries, 1)];
  const [down, across] = sides[1].length <= MOST_COLUMNS ? [0, 1] : [1, 0];
  const columns = sides[across];
  if (columns.length > MOST_COLUMNS) return null;
  /** @type {Map<string, Map<string, Entry>>} */
  const lines = new Map(sides[down].map((key) => [key, new Map()]));
  for (const entry of entries) {
    const line = lines.get(entry.keys[down]);
    if (line) line.set(entry.keys[across], entry);
  }
  const largest = entries.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const rows = [...lines].map(([label, line]) => ({
    label,
    cells: () => columns.map((column) => gridCell(line.get(column), largest)),
  }));
  const cells = rows.length * columns.length;
  const filled = entries.filter(({ value }) => value).length;
  const isLegible = cells <= MOST_CELLS_OF_A_SPARSE_GRID || filled >= LEAST_SHARE_FILLED * cells;
  return { rows, columns, isLegible };
}

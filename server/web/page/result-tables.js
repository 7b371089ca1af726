// A result's solution, ratios and binding constraints, as tables.
import { fill, make } from "./dom.js";
import { formatCount, formatNumber } from "./format.js";

const MOST_ROWS = 200;
const FEWEST_ROWS_TO_SEARCH = 12;
/** @type {Record<string, string>} */
const RELATIONS = { lower: ">=", upper: "<=", equal: "==" };

/** @typedef {[label: string, value: string]} Row */

/** @param {Row} row */
function tableRow([label, value]) {
  const cell = make("td", { className: "number" }, value);
  return make("tr", {}, make("th", { scope: "row" }, label), cell);
}

/**
 * @param {string} title
 * @param {Row[]} rows
 * @param {number} omitted by the daemon
 */
function tableCard(title, rows, omitted = 0) {
  const body = make("tbody");
  const note = make("p", { className: "hint" });
  /** @param {string} wanted */
  const showRows = (wanted) => {
    const found = rows.filter(([label]) => label.toLowerCase().includes(wanted.toLowerCase()));
    const more = Math.max(found.length - MOST_ROWS, 0) + omitted;
    fill(body, found.slice(0, MOST_ROWS).map(tableRow));
    note.textContent = more ? `and ${formatCount(more)} more` : "None";
    note.hidden = !more && found.length > 0;
  };
  showRows("");

  const isLong = rows.length >= FEWEST_ROWS_TO_SEARCH;
  const search = make("input", {
    type: "search",
    placeholder: "Filter",
    ariaLabel: `Filter ${title}`,
  });
  search.addEventListener("input", () => showRows(search.value.trim()));
  const table = make("div", { className: "rows" }, make("table", { ariaLabel: title }, body));
  return make(
    "section",
    { className: "card" },
    make("h2", {}, title),
    isLong && search,
    table,
    note,
  );
}

/**
 * @param {Record<string, number>} point
 * @returns {Row[]}
 */
function pointRows(point) {
  return Object.entries(point).map(([name, value]) => [name, formatNumber(value)]);
}

/** @param {Result} result */
function bindingCard({ binding = [], binding_bounds: bounds = [], ...counts }) {
  /** @type {Row[]} */
  const rows = binding.map(({ label, value }) => [label, `at ${formatNumber(value)}`]);
  for (const { name, side, value } of bounds)
    rows.push([`${name} ${RELATIONS[side]} ${formatNumber(value)}`, "bound"]);
  const total = (counts.binding_count || 0) + (counts.binding_bound_count || 0);
  return tableCard("Binding constraints", rows, total - rows.length);
}

/** @param {Result} result */
export function resultTables(result) {
  const cards = result.witness ? [tableCard("Zero denominator at", pointRows(result.witness))] : [];
  if (!result.solution) return cards;
  const title = result.status === "optimal" ? "Solution" : "Best point found";
  /** @type {Row[]} */
  const ratios = (result.ratios || []).map(({ label, value }) => [label, formatNumber(value)]);
  const ratioCard = tableCard("Ratios", ratios, (result.ratio_count || 0) - ratios.length);
  ratioCard.classList.add("wide");
  return [...cards, tableCard(title, pointRows(result.solution)), ratioCard, bindingCard(result)];
}

// What explains a point: the constraints that bind, the objective's terms, a zero denominator.
import { make } from "./dom.js";
import { formatNumber } from "./format.js";
import { ValueTable } from "./value-table.js";

/** @type {Record<string, string>} */
const RELATIONS = { lower: ">=", upper: "<=", equal: "==" };

/** @typedef {import("./value-table.js").Row} Row */
/** @typedef {{name: string, label: string, value?: number, dual?: number | null}} Limit */

/**
 * @param {string} title
 * @param {Row[]} rows
 * @param {{omitted?: number, columns?: string[]}} [extras]
 */
function tableCard(title, rows, extras) {
  const { element } = new ValueTable(title).show(rows, extras);
  return make("section", { className: "card" }, make("h2", {}, title), element);
}

/**
 * @param {string} label
 * @param {number} value
 * @returns {Row}
 */
function valueRow(label, value) {
  return { label, cells: () => [formatNumber(value)] };
}

/**
 * The daemon lists only some of those that bind, but gives every dual.
 * @param {Limit[]} listed
 * @param {number} count of all that bind
 * @param {Record<string, number> | null | undefined} duals
 * @param {(name: string) => {label: string, value?: number}} describe one that is not listed
 * @returns {Limit[]}
 */
function costliestFirst(listed, count, duals, describe) {
  const names = new Set(listed.map(({ name }) => name));
  const rest = Object.entries((count > listed.length && duals) || {})
    .filter(([name]) => !names.has(name))
    .map(([name, dual]) => ({ name, ...describe(name), dual }));
  return [...listed, ...rest].sort((a, b) => Math.abs(b.dual || 0) - Math.abs(a.dual || 0));
}

/** @param {Result} result */
function bindingCard(result) {
  const { binding_count: count = 0, binding_bound_count: boundCount = 0 } = result;
  // A row's own value has rounding, which shows at a limit of 0. Earlier releases give no limit.
  const constraints = (result.binding || []).map((row) => ({
    ...row,
    name: row.label,
    value: row.limit === undefined ? row.value : row.limit,
  }));
  const bounds = (result.binding_bounds || []).map(({ label, ...bound }) => {
    const text = `${bound.name} ${RELATIONS[bound.side]} ${formatNumber(bound.value)}`;
    return { ...bound, label: label ? `${label}: ${text}` : text };
  });
  // A labelled bound is among the duals too, as is a repeated label under its number.
  const duals = { ...result.duals };
  for (const { label = "" } of result.binding_bounds || []) delete duals[label];
  for (const { label, index } of constraints) delete duals[`${label} #${index}`];
  const point = result.solution || {};
  /** @param {string} name */
  const boundOn = (name) => ({ label: `bound on ${name}`, value: point[name] });
  const limits = [
    ...costliestFirst(constraints, count, duals, (label) => ({ label })),
    ...costliestFirst(bounds, boundCount, result.reduced_costs, boundOn),
  ];
  const hasDuals = limits.some(({ dual }) => typeof dual === "number");
  const rows = limits.map(({ label, value, dual }) => ({
    label,
    cells: () => [formatNumber(value), ...(hasDuals ? [formatNumber(dual, 5)] : [])],
  }));
  const omitted = Math.max(count + boundCount - rows.length, 0);
  const columns = rows.length ? ["At", ...(hasDuals ? ["Dual"] : [])] : [];
  const card = tableCard("Binding constraints", rows, { omitted, columns });
  const meaning =
    "A dual is how fast the optimum changes as that limit rises, with integers and choices held.";
  if (hasDuals) card.append(make("p", { className: "hint" }, meaning));
  card.classList.toggle("wide", rows.length > 0);
  return card;
}

/** @param {Result} result */
export function resultTables(result) {
  const witness = Object.entries(result.witness || {}).map(([name, x]) => valueRow(name, x));
  const cards = result.witness ? [tableCard("Zero denominator at", witness)] : [];
  if (!result.solution) return cards;
  cards.push(bindingCard(result));
  const ratios = (result.ratios || []).map(({ label, value }) => valueRow(label, value));
  const omitted = (result.ratio_count || 0) - ratios.length;
  const hasTerms = ratios.some(({ label }) => label !== "0"); // a missing objective is the term 0
  return hasTerms ? [...cards, tableCard("Ratios", ratios, { omitted })] : cards;
}

// A model's data as the page needs it to draw a fit. Where the daemon reads a table otherwise, the
// objective comes out differently, and fit.js draws nothing.

/** @typedef {string | number} Key */
/** @typedef {Key | Collection} Value */
/** @typedef {{keys: Key[], get: (key: Key) => Value | undefined}} Collection */

/**
 * The number that a text spells, or else the text.
 * @param {string} text
 * @returns {Key}
 */
export function keyOf(text) {
  const bare = text.trim();
  const digits = bare.replace(/\s*%$/, "");
  const number = digits ? Number(digits.replace(",", ".").replace("−", "-")) : NaN;
  if (Number.isNaN(number)) return bare;
  return digits === bare ? number : number / 100;
}

/**
 * @param {Key[]} keys
 * @returns {(key: Key) => number | undefined}
 */
function placesOf(keys) {
  const folded = (/** @type {Key} */ key) => (typeof key === "string" ? key.toLowerCase() : key);
  const places = new Map(keys.map((key, k) => [folded(key), k]));
  keys.forEach((key, k) => places.set(key, k));
  return (key) => places.get(places.has(key) ? key : folded(key));
}

/**
 * @param {Value[]} items
 * @param {Key[]} keys
 * @returns {Collection}
 */
export function collection(items, keys = items.map((_, k) => k + 1), placeOf = placesOf(keys)) {
  return { keys, get: (key) => items[Number(placeOf(key))] };
}

/**
 * @param {Key[]} headings
 * @param {Value[][]} rows
 * @param {string} by the heading that the model keys it by, if any
 */
function table(headings, rows, by) {
  const placeOf = placesOf(headings);
  const column = (by && placeOf(by)) || 0;
  const names = /** @type {Key[]} */ (rows.map((row) => row[column]));
  const areNames = names.some((name) => typeof name === "string");
  const isKeyed = by ? by !== "row" : areNames && new Set(names).size === rows.length;
  const columns = headings.filter((_, k) => !isKeyed || k !== column);
  const items = rows.map((row) => collection(row, columns, placeOf));
  return collection(items, isKeyed ? names : undefined);
}

/**
 * @param {any} json
 * @param {string} by
 * @returns {Value}
 */
function valueOfJson(json, by = "") {
  if (typeof json === "number") return json;
  if (!json || typeof json !== "object") return keyOf(String(json));
  const values = (/** @type {unknown[]} */ list) => list.map((item) => valueOfJson(item));
  if (!Array.isArray(json))
    return collection(values(Object.values(json)), Object.keys(json).map(keyOf));
  if (!json[0] || typeof json[0] !== "object" || Array.isArray(json[0]))
    return collection(values(json));
  const headings = Object.keys(json[0]);
  const rows = json.map((record) => values(headings.map((heading) => record[heading])));
  return table(headings.map(keyOf), rows, by);
}

/**
 * @param {string} text
 * @param {string} by
 */
function valueOfText(text, by) {
  if (/^\s*[[{]/.test(text)) return valueOfJson(JSON.parse(text), by);
  const lines = text.split(/[\r\n]+/).filter((line) => /[^\s,;]/.test(line) && line[0] !== "#");
  const unquoted = lines[0].replace(/"[^"]*"/g, "");
  const mark = [..."\t;,|"].find((candidate) => unquoted.includes(candidate));
  const separator = new RegExp(`${mark ? `[${mark}]` : " +"}(?=(?:[^"]*"[^"]*")*[^"]*$)`);
  /** @param {string} line */
  const cells = (line) =>
    mark && !line.includes('"') ? line.split(mark) : (mark ? line : line.trim()).split(separator);
  const rows = lines.map((line) => cells(line).map((cell) => keyOf(cell.replace(/^"|"$/g, ""))));
  if (rows[0].some((cell) => typeof cell === "string")) return table(rows[0], rows.slice(1), by);
  return collection(rows.map((row) => collection(row)));
}

/**
 * @param {import("./work.js").Work} work
 * @returns {Map<string, () => Value>} each is read when it is first asked for
 */
export function dataOf({ text, tables, values }) {
  const keyings = [...text.matchAll(/\bparam\s+(\S+)\s+by\s+"?([^"\n;#]*)/g)];
  const by = new Map(keyings.map(([, name, heading]) => [name, heading.trim()]));
  const data = new Map(Object.keys(values).map((name) => [name, () => valueOfJson(values[name])]));
  for (const { name, text: cells } of tables) {
    /** @type {Value | undefined} */
    let value;
    data.set(name, () => (value = value || valueOfText(cells, by.get(name) || "")));
  }
  return data;
}

// A point's variables by their base names, and the orders in which they can be listed.

const LONGEST_SPARSE_SERIES = 60;
const DATE = /^\d{4}-\d\d/;
const PERIOD = new RegExp(
  String.raw`^(?:(?:[tqwmdhy]|hour|day|week|month|year|period)?[ _]?-?\d[\d.:/ qtw-]*$|` +
    "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun))",
  "i",
);

/**
 * @typedef {object} Entry
 * @property {string[]} keys its indices, or else its name
 * @property {number} value
 * @property {number} [best] its value in the best point, where that is another
 * @property {Interval} [range]
 */

/**
 * @param {string} name such as w[AAPL] or flow["a,b",2]
 * @returns {{base: string, keys: string[]}} with no keys for a plain variable
 */
export function splitName(name) {
  const match = /^([^[]+)\[(.+)\]$/s.exec(name);
  const keys = match && match[2].match(/"(?:[^"\\]|\\.)*"(?=,|$)|[^,]+/g);
  if (!match || !keys) return { base: name, keys: [] };
  return { base: match[1], keys: keys.map(unquoted) };
}

/** @param {string} key */
function unquoted(key) {
  try {
    return key.startsWith('"') ? String(JSON.parse(key)) : key;
  } catch {
    return key; // a JSON problem or an LP file may name its variables anyhow
  }
}

/**
 * @param {Record<string, number>} point
 * @param {Record<string, number>} best
 * @param {Map<string, Interval>} ranges
 * @returns {Map<string, Entry[]>} by base name; plain variables come first, under ""
 */
export function gather(point, best, ranges) {
  /** @type {Map<string, Entry[]>} */
  const groups = new Map([["", []]]);
  for (const [name, value] of Object.entries(point)) {
    const { base, keys } = splitName(name);
    const group = keys.length ? base : "";
    const entries = groups.get(group) || [];
    const differs = Math.abs(value - best[name]) > 1e-9 + 1e-6 * Math.abs(value);
    entries.push({
      keys: keys.length ? keys : [name],
      value,
      best: differs ? best[name] : undefined,
      range: ranges.get(name),
    });
    groups.set(group, entries);
  }
  return groups;
}

/**
 * Whether there is nothing to say of an entry but that it is zero.
 * @param {Entry} entry
 */
export function isPlainZero({ value, best, range }) {
  return value === 0 && best === undefined && (!range || (range.lower === 0 && range.upper === 0));
}

/**
 * Whether the entries seem to run through time. A long run of mostly zeros is more likely arcs or
 * assets that go by number.
 * @param {Entry[]} entries
 */
export function isSeries(entries) {
  const isSparse = 2 * entries.filter(isPlainZero).length > entries.length;
  if (isSparse && entries.length > LONGEST_SPARSE_SERIES) return false;
  return entries.every(({ keys }) => PERIOD.test(keys[keys.length - 1]));
}

/**
 * The keys at one place. Numbers and dates rise, though a model may name stock[0] last; other keys
 * stay as they came.
 * @param {Entry[]} entries
 * @param {number} place
 */
export function keysAt(entries, place) {
  const keys = [...new Set(entries.map((entry) => entry.keys[place] || ""))];
  if (keys.every((key) => DATE.test(key))) return keys.sort();
  const areNumbers = keys.every((key) => Number.isFinite(Number(key)));
  return areNumbers ? keys.sort((a, b) => Number(a) - Number(b)) : keys;
}

/** @param {Entry[]} entries */
export function inIndexOrder(entries) {
  const ordered = [...entries];
  for (let place = entries[0].keys.length - 1; place >= 0; place--) {
    const ranks = new Map(keysAt(entries, place).map((key, rank) => [key, rank]));
    const rank = (/** @type {Entry} */ { keys }) => ranks.get(keys[place]) || 0;
    ordered.sort((a, b) => rank(a) - rank(b));
  }
  return ordered;
}

/** @param {Entry[]} entries */
export function largestFirst(entries) {
  return [...entries].sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
}

/**
 * What an alternative drops is 0, and would be out of sight at the end.
 * @param {Entry[]} entries
 */
export function changedFirst(entries) {
  return [...entries].sort((a, b) => Number(a.best === undefined) - Number(b.best === undefined));
}

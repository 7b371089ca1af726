// A model with its data, and the body that carries the two to the daemon and back.
import { textOfFile } from "./encoding.js";

/**
 * @typedef {object} Table
 * @property {string} name by which the model knows it
 * @property {string} file by which errors name it
 * @property {string} text CSV, cells copied from a spreadsheet, or JSON
 */

/**
 * Never changed in place, so that one can be compared with another that was solved.
 * @typedef {object} Work
 * @property {string} text empty if the file is only attached
 * @property {Blob | null} file the text's own bytes, until it is edited
 * @property {string} format if the content does not settle it
 * @property {Table[]} tables
 * @property {Record<string, unknown>} values single numbers and texts, which override a `param`
 */

/** @type {Work} */
export const NO_WORK = { text: "", file: null, format: "", tables: [], values: {} };
export const MOST_EDITABLE_BYTES = 100000;

/**
 * A file goes to the daemon byte for byte until it is edited. One that is too large to edit, or is
 * not UTF-8 text, is only attached.
 * @param {Blob} file
 * @returns {Promise<Work>}
 */
export async function workOfFile(file) {
  const text = file.size <= MOST_EDITABLE_BYTES ? await textOfFile(file).catch(() => "") : "";
  const suffix = file instanceof File && /\.(lp|mps)$/i.exec(file.name);
  return {
    ...NO_WORK,
    text: text.replace(/\r\n?/g, "\n"),
    file: file.size ? file : null,
    format: suffix ? suffix[1].toLowerCase() : "",
  };
}

/** @param {string} text of a model */
export function namesIn(text) {
  return new Set(text.replace(/#.*/g, "").match(/[\p{L}_][\p{L}\p{N}_]*/gu));
}

/** @param {Work} work */
export function isAttached(work) {
  return Boolean(work.file && !work.text);
}

/** @param {Work} work */
export function hasModel(work) {
  return Boolean(work.file || work.text.trim());
}

/** @param {Work} work */
export function hasData(work) {
  return work.tables.length + Object.keys(work.values).length > 0;
}

/**
 * @param {Work} a
 * @param {Work} b
 */
export function isSameWork(a, b) {
  /** @type {(table: Table, index: number) => boolean} */
  const isInB = ({ name, text }, i) => name === b.tables[i].name && text === b.tables[i].text;
  return (
    (isAttached(a) || isAttached(b) ? a.file === b.file : a.text === b.text) &&
    a.format === b.format &&
    a.tables.length === b.tables.length &&
    a.tables.every(isInB) &&
    JSON.stringify(a.values) === JSON.stringify(b.values)
  );
}

/**
 * @param {Work} work
 * @param {Record<string, string>} [sweep]
 * @returns {Promise<string | Blob>}
 */
export async function bodyOf(work, sweep) {
  if (!sweep && !work.format && !hasData(work)) return work.file || work.text;
  return JSON.stringify({
    model: work.file && !work.text ? await textOfFile(work.file) : work.text,
    format: work.format || undefined,
    data: work.values,
    tables: Object.fromEntries(work.tables.map(({ name, file, text }) => [name, { file, text }])),
    sweep,
  });
}

/**
 * @param {Blob} body
 * @returns {Promise<Envelope | null>} null for a model that stands alone
 */
async function envelopeIn(body) {
  if (!/^\s*\{/.test(await body.slice(0, 1024).text())) return null;
  try {
    const parsed = JSON.parse(await textOfFile(body));
    return parsed.model ? parsed : null;
  } catch {
    return null; // the daemon reads more than strict JSON, so the body is kept as it is
  }
}

/**
 * Lists and objects among the data become tables, written as JSON.
 * @param {Envelope} envelope
 * @param {boolean} withCase
 */
function dataIn(envelope, withCase) {
  /** @type {Map<string, Table>} */
  const tables = new Map();
  /** @type {[string, unknown][]} */
  const values = [];
  for (const [name, table] of Object.entries(envelope.tables || {})) {
    const given = typeof table === "string" ? { text: table } : table;
    tables.set(name, { name, file: name, ...given });
  }
  const data = { ...envelope.data, ...(withCase && envelope.case) };
  for (const [name, value] of Object.entries(data)) {
    if (typeof value === "object" && value) {
      tables.set(name, { name, file: name, text: JSON.stringify(value) });
    } else {
      tables.delete(name);
      values.push([name, value]);
    }
  }
  return { tables: [...tables.values()], values: Object.fromEntries(values) };
}

/**
 * @param {Blob} body a job's
 * @param {boolean} withCase false to leave out what its batch varied
 * @returns {Promise<{work: Work, envelope: Envelope | null}>}
 */
export async function workOfBody(body, withCase) {
  const envelope = await envelopeIn(body);
  if (!envelope) return { work: await workOfFile(body), envelope };
  const { model, format } = envelope;
  const text = typeof model === "string" ? model : JSON.stringify(model, null, 1);
  const work = await workOfFile(new File([text], envelope.file || ""));
  const data = dataIn(envelope, withCase);
  return { work: { ...work, format: format || work.format, ...data }, envelope };
}

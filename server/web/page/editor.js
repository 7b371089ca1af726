// The model being worked on. A file goes to the daemon byte for byte until it is edited, so the
// daemon alone judges its encoding; one too large or binary to edit is only attached.
import { byId, fill } from "./dom.js";
import { formatCount } from "./format.js";
import { highlightedLines, spanInLine } from "./highlight.js";

const MOST_EDITABLE_BYTES = 100000;

const area = byId("model", HTMLTextAreaElement);
/** @type {Blob | null} */
let original = null;
let loads = 0;

/** @param {Uint8Array} bytes */
function decode(bytes) {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** @param {Refusal | null} error */
export function markError(error) {
  fill(byId("mirror"), highlightedLines(area.value, error));
  area.setAttribute("aria-invalid", String(Boolean(error)));
}

/**
 * @param {string} text
 * @param {Blob | null} file
 * @param {string} attachment what to say in place of the text
 */
function show(text, file, attachment = "") {
  loads++;
  original = file;
  area.value = text;
  area.setSelectionRange(0, 0);
  byId("attachment-text").textContent = attachment;
  byId("attachment").hidden = !attachment;
  byId("editor").hidden = Boolean(attachment);
  byId("editor").scrollTop = 0;
  markError(null);
}

/** @param {string | Blob} model */
export async function setModel(model) {
  if (typeof model === "string") return show(model, null);
  const load = ++loads;
  const isSmall = model.size <= MOST_EDITABLE_BYTES;
  const text = isSmall ? decode(new Uint8Array(await model.arrayBuffer())) : "";
  if (load !== loads) return;
  if (isSmall && !text.includes("\0")) return show(text, model);
  const name = model instanceof File ? model.name : "This model";
  const size = `${formatCount(Math.ceil(model.size / 1000))} kB`;
  const reason = isSmall ? "is not text" : "is too large to edit here";
  show("", model, `${name} (${size}) ${reason}. It is sent as it is.`);
}

/** @returns {string | Blob} empty if there is nothing to solve */
export function currentModel() {
  return original || (area.value.trim() ? area.value : "");
}

export function currentText() {
  return area.value;
}

export function isAttached() {
  return byId("editor").hidden;
}

export function focusEditor() {
  area.focus();
}

/** @param {Refusal} place */
export function selectPlace(place) {
  const lines = area.value.split("\n");
  const index = (place.line || 1) - 1;
  const offset = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
  const [start, end] = spanInLine(lines[index] || "", place);
  area.focus({ preventScroll: true });
  area.setSelectionRange(offset + start, offset + end);
  const mark = byId("mirror").querySelector("mark");
  if (mark) mark.scrollIntoView({ block: "nearest" });
}

/** @param {() => void} listener */
export function onEdit(listener) {
  area.addEventListener("input", () => {
    loads++;
    original = null;
    markError(null);
    area.scrollTop = 0; // the mirror has now grown to hold a new line
    listener();
  });
}

// The line under the editor: what the daemon makes of the model, or what is wrong with it.
import { ApiError, requestJson } from "./api.js";
import { editTable } from "./data-panel.js";
import { byId, fill, make } from "./dom.js";
import { currentWork } from "./draft.js";
import { setMarks } from "./editor.js";
import { plural } from "./format.js";
import { hasObjective } from "./plane.js";
import { placeLink, remarkMarks, remarkNotices } from "./remarks.js";
import { bodyOf, hasModel, isAttached, isSameWork } from "./work.js";

/** @typedef {import("./work.js").Work} Work */

const line = byId("model-check");
let checking = new AbortController();
/** @type {{work: Work, model: Model} | null} spares a large file a second upload */
let lastValid = null;

/** @param {Model} model */
function describe(model) {
  const { sense, sizes } = model;
  const integers = sizes.integer_variables ? ` (${sizes.integer_variables} integer)` : "";
  const aim = `${sense === "maximize" ? "Maximise" : "Minimise"} ${plural(sizes.ratios, "term")}`;
  return (
    `✓ ${hasObjective(model) ? aim : "Find a point"} in ` +
    `${plural(sizes.variables, "variable")}${integers}, ` +
    `with ${sizes.constraints ? plural(sizes.constraints, "constraint") : "no constraints"}`
  );
}

/** @param {Refusal} refusal */
function tableAt({ file }) {
  return currentWork().tables.find((table) => table.file === file);
}

/** @param {Refusal} refusal */
function isInModel({ line, pointer = "", ...rest }) {
  return Boolean(line) && !tableAt(rest) && !/^\/(sweep|data|tables)\b/.test(pointer);
}

/** @param {Refusal} refusal */
function placeOf(refusal) {
  if (isInModel(refusal))
    return placeLink(refusal, `Line ${refusal.line}, column ${refusal.column}`);
  const table = tableAt(refusal);
  if (!table) return refusal.pointer ? `At ${refusal.pointer}: ` : null;
  const row = refusal.row || refusal.line;
  const text = row ? `${table.file}, row ${row}, column ${refusal.column}` : table.file;
  const onclick = () => editTable(table, row);
  return make("button", { type: "button", className: "place", onclick }, text);
}

/**
 * @param {unknown} error
 * @returns {Place | null} its place in the model
 */
export function showRefusal(error) {
  const refusal = error instanceof ApiError ? error.refusal : { status: 0, detail: String(error) };
  const excerpt = isAttached(currentWork()) && refusal.excerpt && make("pre", {}, refusal.excerpt);
  fill(line, [make("div", { className: "notice bad" }, placeOf(refusal), refusal.detail, excerpt)]);
  setMarks("check", isInModel(refusal) ? [{ ...refusal, kind: "error" }] : []);
  return isInModel(refusal) ? refusal : null;
}

export function abandonCheck() {
  checking.abort();
}

/**
 * @param {Work} work
 * @param {AbortSignal} [signal]
 * @returns {Promise<Model>}
 */
export async function validate(work, signal) {
  if (lastValid && isSameWork(lastValid.work, work)) return lastValid.model;
  const body = await bodyOf(work);
  const model = await requestJson("v1/validate", { method: "POST", body, signal });
  lastValid = { work, model };
  return model;
}

/** @returns {Promise<Model | null | undefined>} null if invalid, undefined if overtaken */
export async function checkModel() {
  abandonCheck();
  const { signal } = (checking = new AbortController());
  if (!hasModel(currentWork())) {
    fill(line, []);
    return null;
  }
  try {
    const model = await validate(currentWork(), signal);
    if (signal.aborted) return undefined;
    setMarks("check", remarkMarks(model));
    fill(line, [make("p", { className: "hint" }, describe(model)), ...remarkNotices(model)]);
    return model;
  } catch (error) {
    if (signal.aborted) return undefined;
    showRefusal(error);
    return null;
  }
}

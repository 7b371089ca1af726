// The line under the editor: what the daemon makes of the model, or what is wrong with it.
import { ApiError, requestJson } from "./api.js";
import { byId, fill, make } from "./dom.js";
import { currentModel, isAttached, markError, selectPlace } from "./editor.js";
import { plural } from "./format.js";

const line = byId("model-check");
let checking = new AbortController();
/** @type {{body: string | Blob, model: Model} | null} spares a large file a second upload */
let lastValid = null;

/** @param {Model} model */
function describe({ sense, sizes }) {
  const integers = sizes.integer_variables ? ` (${sizes.integer_variables} integer)` : "";
  return (
    `✓ ${sense === "maximize" ? "Maximise" : "Minimise"} ${plural(sizes.ratios, "term")} in ` +
    `${plural(sizes.variables, "variable")}${integers}, ` +
    `with ${sizes.constraints ? plural(sizes.constraints, "constraint") : "no constraints"}`
  );
}

/** @param {Refusal} refusal */
function placeOf(refusal) {
  if (!refusal.line) return refusal.pointer ? `At ${refusal.pointer}: ` : null;
  const text = `Line ${refusal.line}, column ${refusal.column}`;
  if (isAttached()) return `${text}: `;
  return make("button", { type: "button", onclick: () => selectPlace(refusal) }, text);
}

/**
 * @param {unknown} error
 * @returns {Refusal}
 */
export function showRefusal(error) {
  const refusal = error instanceof ApiError ? error.refusal : { status: 0, detail: String(error) };
  const excerpt = isAttached() && refusal.excerpt && make("pre", {}, refusal.excerpt);
  fill(line, [make("div", { className: "notice bad" }, placeOf(refusal), refusal.detail, excerpt)]);
  markError(refusal.line ? refusal : null);
  return refusal;
}

export function abandonCheck() {
  checking.abort();
}

/**
 * @param {string | Blob} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Model>}
 */
export async function validate(body, signal) {
  if (!lastValid || lastValid.body !== body)
    lastValid = { body, model: await requestJson("v1/validate", { method: "POST", body, signal }) };
  return lastValid.model;
}

/** @returns {Promise<Model | null | undefined>} null if invalid, undefined if overtaken */
export async function checkModel() {
  abandonCheck();
  const { signal } = (checking = new AbortController());
  const body = currentModel();
  if (!body) {
    fill(line, []);
    return null;
  }
  try {
    const model = await validate(body, signal);
    if (signal.aborted) return undefined;
    markError(null);
    fill(line, [make("p", { className: "hint" }, describe(model))]);
    return model;
  } catch (error) {
    if (signal.aborted) return undefined;
    showRefusal(error);
    return null;
  }
}

// The user's own work, kept while the editor shows an example, a file or a job's model.
import { byId } from "./dom.js";
import { currentModel, currentText, setModel } from "./editor.js";
import { recall, store } from "./storage.js";

/** The text in the editor, if the user had a hand in it. */
let typed = "";
/** Such a text that another model has replaced. */
let setAside = recall("sessionStorage", "draft");
/** @type {string | Blob} what the user last wrote or chose; looking at a job does not replace it */
let draft = setAside;

export function keepDraft() {
  draft = currentModel();
  store("sessionStorage", "draft", currentText());
}

export function keepTyping() {
  typed = currentText();
  keepDraft();
}

/** @param {string | Blob} model */
export async function replaceModel(model) {
  const isReturning = model === setAside;
  const leaving = typed.trim() ? typed : "";
  typed = isReturning ? setAside : "";
  setAside = leaving || (isReturning ? "" : setAside);
  await setModel(model);
  byId("restore").hidden = !setAside || setAside === currentText();
}

export async function returnToDraft() {
  if (!draft || draft !== currentModel()) await replaceModel(draft);
}

export function textSetAside() {
  return setAside;
}

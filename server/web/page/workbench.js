// The main view: a model goes in, and its job appears beside it.
import { jobPath, request, requestJson } from "./api.js";
import { byId } from "./dom.js";
import { currentModel, currentText, focusEditor, onEdit, selectPlace, setModel } from "./editor.js";
import { setUpExamples } from "./examples.js";
import { hideJob, showJob } from "./job-panel.js";
import { abandonCheck, checkModel, showRefusal } from "./model-check.js";
import { drawModel } from "./picture.js";
import { allowSignInPrompt } from "./sign-in.js";
import { recall, store } from "./storage.js";

const TYPING_PAUSE_MILLISECONDS = 400;

const form = byId("model-form", HTMLFormElement);
/** @type {string | Blob} what the user last wrote or chose; looking at a job does not replace it */
let draft = recall("sessionStorage", "draft");
let sourceName = "";
let modelName = "";
let shownJob = "";
let justSubmitted = "";
let typingTimer = 0;

async function checkDraft() {
  const model = await checkModel();
  if (model === undefined) return;
  modelName = (model && model.name) || "";
  // While a job is shown the picture is that job's. A slip in typing keeps the last good one.
  if (!shownJob && (model || !currentModel())) drawModel(model);
}

function keepDraft() {
  draft = currentModel();
  store("sessionStorage", "draft", currentText());
}

/**
 * @param {string | Blob} model
 * @param {string} name for a model that has none of its own
 */
async function startDraft(model, name) {
  await setModel(model);
  keepDraft();
  sourceName = name;
  if (shownJob) location.hash = "#/";
  else checkDraft();
}

/** @returns {Record<string, string>} */
function chosenOptions() {
  const entries = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
  const options = Object.fromEntries(entries);
  return { ...options, name: options.name || (modelName ? "" : sourceName) };
}

async function solve() {
  const button = byId("solve");
  const body = currentModel();
  if (!body) return focusEditor();
  if (button.getAttribute("aria-disabled") === "true") return;
  button.setAttribute("aria-disabled", "true"); // unlike `disabled`, this keeps the focus
  clearTimeout(typingTimer);
  abandonCheck();
  allowSignInPrompt();
  try {
    const job = await requestJson("v1/jobs", { method: "POST", body, query: chosenOptions() });
    keepDraft();
    justSubmitted = job.id;
    location.hash = `#/jobs/${job.id}`;
  } catch (error) {
    const refusal = showRefusal(error);
    if (refusal.line) selectPlace(refusal);
  }
  button.removeAttribute("aria-disabled");
}

/**
 * @param {string} id
 * @param {boolean} isInEditor
 * @param {AbortSignal} signal
 */
async function loadProblem(id, isInEditor, signal) {
  const body = await (await request(jobPath(id, "/problem"), { signal })).blob();
  if (!isInEditor) {
    sourceName = "";
    byId("examples", HTMLSelectElement).value = "";
    await setModel(body);
  }
  // The user may have typed since submitting, and the picture must be of the job's own model.
  const isUnchanged =
    !isInEditor || (await new Response(currentModel()).text()) === (await body.text());
  if (!isUnchanged) return requestJson("v1/validate", { method: "POST", body, signal });
  return checkModel();
}

/**
 * @param {string} id of a job, or empty for the draft alone
 * @param {AbortSignal} signal aborted on leaving
 */
export async function showWorkbench(id, signal) {
  const isInEditor = id === justSubmitted;
  justSubmitted = "";
  shownJob = id;
  byId("guide").hidden = Boolean(id);
  if (!id) {
    hideJob();
    drawModel(null);
    if (draft !== currentModel()) await setModel(draft);
    return checkDraft();
  }
  drawModel(null);
  showJob(id, isInEditor, signal);
  const model = await loadProblem(id, isInEditor, signal).catch(() => null); // showJob reports it
  if (!signal.aborted) drawModel(model || null);
}

/** @param {FileList | null} files */
function openFile(files) {
  byId("examples", HTMLSelectElement).value = "";
  if (files && files.length) startDraft(files[0], files[0].name).catch(showRefusal);
}

function setUpFiles() {
  const picker = byId("file", HTMLInputElement);
  byId("upload").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    openFile(picker.files);
    picker.value = ""; // so that the same file can be picked again once it is mended
  });
  form.addEventListener("dragover", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.add("dropping");
  });
  form.addEventListener("dragleave", () => form.classList.remove("dropping"));
  form.addEventListener("drop", (event) => {
    form.classList.remove("dropping");
    if (!event.dataTransfer || !event.dataTransfer.files.length) return;
    event.preventDefault();
    openFile(event.dataTransfer.files);
  });
}

export function setUpWorkbench() {
  onEdit(() => {
    keepDraft();
    abandonCheck();
    if (!draft) sourceName = "";
    byId("examples", HTMLSelectElement).value = "";
    clearTimeout(typingTimer);
    typingTimer = window.setTimeout(checkDraft, TYPING_PAUSE_MILLISECONDS);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    solve();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    solve();
  });
  byId("try-sample").addEventListener("click", () => {
    startDraft(`${byId("sample").textContent}\n`, "").then(focusEditor);
  });
  byId("detach").addEventListener("click", () => startDraft("", "").then(focusEditor));
  setUpFiles();
  setUpExamples(startDraft).catch(showRefusal);
}

// The main view: a model goes in, and its job appears beside it.
import { jobPath, request, requestJson } from "./api.js";
import { byId } from "./dom.js";
import { keepDraft, keepTyping, replaceModel, returnToDraft, textSetAside } from "./draft.js";
import { currentModel, focusEditor, onEdit, selectPlace } from "./editor.js";
import { setUpExamples } from "./examples.js";
import { hideJob, showJob } from "./job-panel.js";
import { abandonCheck, checkModel, showRefusal, validate } from "./model-check.js";
import { drawModel } from "./picture.js";
import { allowSignInPrompt } from "./sign-in.js";

const TYPING_PAUSE_MILLISECONDS = 400;

const form = byId("model-form", HTMLFormElement);
const menu = byId("examples", HTMLSelectElement);
let sourceName = "";
let shownJob = "";
/** @type {{id: string, body: string | Blob} | null} */
let justSubmitted = null;
let typingTimer = 0;

async function checkDraft() {
  const model = await checkModel();
  if (model === undefined) return;
  // While a job is shown the picture is that job's. A slip in typing keeps the last good one.
  if (!shownJob && (model || !currentModel())) drawModel(model);
}

/**
 * @param {string | Blob} model
 * @param {string} name for a model that has none of its own
 */
async function startDraft(model, name) {
  await replaceModel(model);
  keepDraft();
  sourceName = name;
  if (shownJob) location.hash = "#/";
  else checkDraft();
}

/**
 * @param {string | Blob} body
 * @returns {Promise<Record<string, string>>}
 */
async function chosenOptions(body) {
  const entries = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
  const options = Object.fromEntries(entries);
  const isUnnamed = sourceName && !options.name && !(await validate(body)).name;
  return isUnnamed ? { ...options, name: sourceName } : options;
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
    const query = await chosenOptions(body);
    const job = await requestJson("v1/jobs", { method: "POST", body, query });
    keepDraft();
    justSubmitted = { id: job.id, body };
    location.hash = `#/jobs/${job.id}`;
  } catch (error) {
    const refusal = showRefusal(error);
    if (refusal.line) selectPlace(refusal);
  }
  button.removeAttribute("aria-disabled");
}

/**
 * The model of a job, which is also put in the editor unless it has just come from there.
 * @param {string} id
 * @param {string | Blob | null} submitted
 * @param {AbortSignal} signal
 */
async function loadProblem(id, submitted, signal) {
  if (!submitted) {
    const body = await (await request(jobPath(id, "/problem"), { signal })).blob();
    sourceName = menu.value = "";
    await replaceModel(body);
  }
  const body = submitted || currentModel();
  const model = await validate(body, signal);
  checkModel();
  return model;
}

/**
 * @param {string} id of a job, or empty for the draft alone
 * @param {AbortSignal} signal aborted on leaving
 */
export async function showWorkbench(id, signal) {
  const submitted = justSubmitted && justSubmitted.id === id ? justSubmitted.body : null;
  justSubmitted = null;
  shownJob = id;
  byId("guide").hidden = Boolean(id);
  drawModel(null);
  if (!id) {
    hideJob();
    await returnToDraft();
    return checkDraft();
  }
  showJob(id, Boolean(submitted), signal);
  const model = await loadProblem(id, submitted, signal).catch(() => null); // showJob reports it
  if (!signal.aborted) drawModel(model);
}

/** @param {FileList | null} files */
function openFile(files) {
  menu.value = "";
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
    keepTyping();
    abandonCheck();
    if (!currentModel()) sourceName = "";
    menu.value = "";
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
  byId("restore").addEventListener("click", () => {
    menu.value = "";
    startDraft(textSetAside(), "").then(focusEditor);
  });
  setUpFiles();
  setUpExamples(startDraft).catch(showRefusal);
}

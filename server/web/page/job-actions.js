// What can be done with the job on show: cancel it, continue it, share it, save its result.
import { jobPath, request, requestJson } from "./api.js";
import { byId, showProblem } from "./dom.js";
import { download } from "./download.js";
import { isActive, jobName } from "./format.js";

const VERDICTS = ["optimal", "infeasible", "denominator_zero", "unbounded_region"];

const seconds = byId("continue-seconds", HTMLInputElement);
const link = byId("share-link", HTMLInputElement);
/** @type {Job | null} */
let shown = null;

/** @param {boolean} isShared */
function showSharing(isShared) {
  byId("sharing").hidden = !isShared;
  link.hidden = !link.value;
  // Browsers offer the clipboard only over HTTPS and on loopback.
  byId("copy-link").hidden = !link.value || !navigator.clipboard;
}

/** @param {Job} job */
export function showActions(job) {
  if (!shown || shown.id !== job.id) {
    link.value = "";
    seconds.value = String((job.options && job.options.time_limit) || "");
    showSharing(job.shared);
  }
  shown = job;
  const cancel = byId("cancel");
  const hadFocus = document.activeElement === cancel;
  cancel.hidden = !isActive(job);
  byId("download").hidden = !job.result;
  const warnings = (job.result && job.result.warnings) || [];
  const isCutShort = warnings.some(({ code }) => code === "cut_short");
  const isSettled = job.result && VERDICTS.includes(job.result.status) && !isCutShort;
  byId("continue-form").hidden = isActive(job) || Boolean(isSettled);
  if (hadFocus && cancel.hidden) byId("job-name").focus();
}

/** @param {Job} job */
async function continueJob(job) {
  const query = { time_limit: seconds.value.trim() };
  const next = await requestJson(jobPath(job.id, "/continue"), { method: "POST", query });
  location.hash = `#/jobs/${next.id}`;
}

/** @param {Job} job */
async function downloadResult(job) {
  download(await (await request(jobPath(job.id, "/result"))).blob(), jobName(job), "result.json");
}

/** @param {Job} job */
async function share(job) {
  if (!link.value) {
    const { url } = await requestJson(jobPath(job.id, "/share"), { method: "POST" });
    if (!shown || shown.id !== job.id) return;
    // The page knows a proxy's prefix, and the daemon does not.
    link.value = new URL(`shared${new URL(url).search}`, location.href).href;
  }
  showSharing(true);
  link.select();
}

/** @param {Job} job */
async function withdraw(job) {
  await request(jobPath(job.id, "/share"), { method: "DELETE" });
  link.value = "";
  showSharing(false);
  byId("share").focus();
}

async function copyLink() {
  await navigator.clipboard.writeText(link.value);
  byId("copy-link").textContent = "Copied";
  setTimeout(() => (byId("copy-link").textContent = "Copy link"), 1500);
}

/** @param {(job: Job) => void} onJob told of a change to the job on show */
export function setUpJobActions(onJob) {
  /** @param {Job} job */
  async function cancel(job) {
    onJob({ ...job, cancel_requested: true });
    const ended = await requestJson(jobPath(job.id, "/cancel"), { method: "POST" });
    if (shown && shown.id === ended.id) onJob(ended);
  }
  /** @type {(action: (job: Job) => Promise<void>) => (event: Event) => void} */
  const run = (action) => (event) => {
    event.preventDefault();
    showProblem(byId("job-problem"), null);
    if (shown) action(shown).catch((error) => showProblem(byId("job-problem"), error));
  };
  const actions = { cancel, download: downloadResult, share, withdraw, "copy-link": copyLink };
  for (const [id, action] of Object.entries(actions))
    byId(id).addEventListener("click", run(action));
  byId("continue-form").addEventListener("submit", run(continueJob));
}

// One job: its status and figures while it runs, and its result.
import { jobPath, request, requestJson } from "./api.js";
import { Convergence } from "./convergence.js";
import { byId, fill, make, showProblem } from "./dom.js";
import { followJob } from "./follow.js";
import {
  formatCount,
  formatNumber,
  formatSeconds,
  isActive,
  jobName,
  statusBadge,
  statusText,
} from "./format.js";
import { markResult } from "./picture.js";
import { resultTables } from "./result-tables.js";

const notice = byId("job-problem");
const convergence = new Convergence();
/** @type {Job | null} */
let shown = null;

/** @param {Partial<Figures>} figures */
function showFigures({ objective, bound, gap, nodes, seconds }) {
  byId("figure-objective").textContent = formatNumber(objective);
  byId("figure-bound").textContent = formatNumber(bound);
  byId("figure-gap").textContent = formatNumber(gap, 2);
  byId("figure-nodes").textContent = formatCount(nodes);
  byId("figure-seconds").textContent = formatSeconds(seconds);
}

/** @param {Job} job */
function showActions(job) {
  const cancel = byId("cancel");
  const hadFocus = document.activeElement === cancel;
  cancel.hidden = !isActive(job);
  byId("download").hidden = !job.result;
  byId("job-link", HTMLAnchorElement).href = `#/jobs/${job.id}`;
  if (hadFocus && cancel.hidden) byId("job-name").focus();
}

/** @param {Job} job */
function render(job) {
  if (shown && !isActive(shown)) return; // an ended job never changes; this reply is older
  shown = job;
  byId("job").hidden = false;
  byId("job-name").textContent = jobName(job);
  document.title = `${jobName(job)}: ${statusText(job)} · ratiod`;
  if (byId("job-status").textContent !== statusText(job))
    fill(byId("job-status"), [statusBadge(job)]);
  byId("job-message").textContent = job.error || (job.result && job.result.message) || "";
  showActions(job);
  showFigures(job.result || job.progress || {});
  convergence.setJob(job);
  markResult(job.result);
  const tables = job.result ? resultTables(job.result) : [];
  fill(byId("result-tables"), tables);
  byId("result-tables").hidden = !tables.length;
}

export function hideJob() {
  shown = null;
  byId("job").hidden = byId("result-tables").hidden = true;
  showProblem(notice, null);
  convergence.clear();
  markResult(null);
}

/**
 * @param {string} id
 * @param {boolean} isNew just submitted, so it is brought into view on a narrow screen
 * @param {AbortSignal} signal
 */
export function showJob(id, isNew, signal) {
  hideJob();
  /** @type {import("./follow.js").Listener} */
  const listener = {
    onJob(job) {
      const isFirst = !shown;
      render(job);
      if (isFirst && isNew) byId("job").scrollIntoView({ block: "nearest" });
    },
    onPoint(point) {
      if (shown && isActive(shown)) showFigures(point);
      convergence.addPoint(point);
    },
    onProblem: (problem) => showProblem(notice, problem),
  };
  followJob(id, listener, signal);
}

/** @param {Job} job */
async function cancelJob(job) {
  render({ ...job, cancel_requested: true });
  const ended = await requestJson(jobPath(job.id, "/cancel"), { method: "POST" });
  if (shown && shown.id === ended.id) render(ended);
}

/** @param {Job} job */
async function downloadResult(job) {
  const href = URL.createObjectURL(await (await request(jobPath(job.id, "/result"))).blob());
  const stem = jobName(job)
    .replace(/[^\p{L}\p{N}_-]+/gu, "-")
    .slice(0, 60);
  make("a", { href, download: `${stem}.result.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Browsers offer the clipboard only over HTTPS and on loopback; the link is in the address too. */
async function copyLink() {
  const link = byId("job-link", HTMLAnchorElement);
  await navigator.clipboard.writeText(link.href);
  link.textContent = "Copied";
  setTimeout(() => (link.textContent = "Copy link"), 1500);
}

export function setUpJobPanel() {
  const actions = { cancel: cancelJob, download: downloadResult, "job-link": copyLink };
  if (!navigator.clipboard) byId("job-link").textContent = "Link to this job";
  for (const [id, action] of Object.entries(actions)) {
    if (action === copyLink && !navigator.clipboard) continue;
    byId(id).addEventListener("click", () => {
      if (shown) action(shown).catch((error) => showProblem(notice, error));
    });
  }
}

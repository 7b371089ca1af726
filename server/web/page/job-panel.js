// One job: its status, figures and best point while it runs, and its result.
import { jobPath, pause, requestJson } from "./api.js";
import { Convergence } from "./convergence.js";
import { byId, fill, make, showProblem } from "./dom.js";
import { followJob } from "./follow.js";
import {
  formatCount,
  formatNumber,
  formatSeconds,
  formatShare,
  isActive,
  jobName,
  statusBadge,
  statusText,
} from "./format.js";
import { markSolvedWork } from "./freshness.js";
import { setUpJobActions, showActions } from "./job-actions.js";
import { markResult } from "./picture.js";
import { remarkMarks, remarkNotices } from "./remarks.js";
import { resultTables } from "./result-tables.js";
import { hideSolution, setUpSolution, showSolution } from "./solution.js";

const BEST_POINT_MILLISECONDS = 1000;
/** Alternatives and ranges come while the objective stands still, and may be large. */
const TURNS_BETWEEN_ANSWERS = 3;

const notice = byId("job-problem");
const convergence = new Convergence();
/** @type {Job | null} */
let shown = null;
/** @type {number | null | undefined} */
let latestObjective = null;

/** @param {Partial<Figures>} figures */
function showFigures({ objective, bound, gap, nodes, seconds }) {
  latestObjective = objective;
  const relative = typeof gap === "number" && objective ? gap / Math.abs(objective) : null;
  byId("figure-objective").textContent = formatNumber(objective);
  byId("figure-bound").textContent = formatNumber(bound);
  byId("figure-gap").textContent = formatNumber(gap, 2);
  byId("figure-relative-gap").textContent = formatShare(relative);
  byId("figure-nodes").textContent = formatCount(nodes);
  byId("figure-seconds").textContent = formatSeconds(seconds);
}

/** @param {Job} job */
function messageOf({ error, result, queue_position: position, waiting_reason: reason }) {
  if (reason) return reason;
  if (position) return position === 1 ? "Next in the queue." : `Number ${position} in the queue.`;
  return error || (result && result.message) || "";
}

/** @param {Job} job */
function showOrigin({ batch, continues }) {
  fill(byId("job-origin"), [
    batch && make("a", { href: `#/batches/${batch}` }, "Back to the sweep"),
    continues && make("a", { href: `#/jobs/${continues}` }, "The job that this continues"),
  ]);
}

/**
 * @param {Job} job
 * @param {Result} result
 */
function showResult(job, result) {
  markResult(result);
  markSolvedWork(remarkMarks(result));
  fill(byId("job-remarks"), remarkNotices(result));
  showSolution(result, result.status === "optimal" ? "Solution" : "Best point found", job);
  const tables = resultTables(result);
  fill(byId("result-tables"), tables);
  byId("result-tables").hidden = !tables.length;
}

/** @param {Job} job */
function render(job) {
  if (shown && !isActive(shown)) return; // an ended job never changes; this reply is older
  if (!shown) showOrigin(job);
  shown = job;
  byId("job").hidden = false;
  byId("job-name").textContent = jobName(job);
  document.title = `${jobName(job)}: ${statusText(job)} · ratiod`;
  if (byId("job-status").textContent !== statusText(job))
    fill(byId("job-status"), [statusBadge(job)]);
  byId("job-message").textContent = messageOf(job);
  showActions(job);
  showFigures(job.result || job.progress || {});
  convergence.setJob(job);
  if (job.result) showResult(job, job.result);
}

/**
 * Fetches the best point whenever the objective has moved, until the job ends.
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function followBestPoint(id, signal) {
  let fetched = null;
  for (let isLast = false, turn = 1; !isLast; turn++) {
    await pause(BEST_POINT_MILLISECONDS, signal);
    if (signal.aborted || (shown && shown.result)) return;
    isLast = Boolean(shown && !isActive(shown));
    const options = (shown && shown.options) || {};
    const asksMore = Number(options.solutions) > 1 || "within" in options;
    const isDue = latestObjective !== fetched || (asksMore && turn % TURNS_BETWEEN_ANSWERS === 0);
    if (typeof latestObjective !== "number" || !isDue) continue;
    /** @type {Result | null} */
    const best = await requestJson(jobPath(id, "/best"), { signal }).catch(() => null);
    if (!best || !shown || shown.result || signal.aborted) continue;
    fetched = best.objective;
    showSolution(best, isActive(shown) ? "Best point so far" : "Best point found", shown);
    markResult(best);
  }
}

export function hideJob() {
  shown = latestObjective = null;
  byId("job").hidden = byId("result-tables").hidden = true;
  showProblem(notice, null);
  fill(byId("job-remarks"), []);
  hideSolution();
  convergence.clear();
  markResult(null);
  markSolvedWork([]);
}

/**
 * @param {string} id
 * @param {boolean} isNew just submitted, so it is brought into view on a narrow screen
 * @param {AbortSignal} signal
 */
export function showJob(id, isNew, signal) {
  /** @type {import("./follow.js").Listener} */
  const listener = {
    onJob(job) {
      if (signal.aborted) return;
      if (!shown) followBestPoint(id, signal);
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

export function setUpJobPanel() {
  setUpJobActions(render);
  setUpSolution();
}

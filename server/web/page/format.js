// Numbers, times and statuses, in words.
import { make } from "./dom.js";

const UNKNOWN = "–";

/**
 * @param {number | null | undefined} value
 * @param {number} digits significant ones, at most
 */
export function formatNumber(value, digits = 8) {
  if (typeof value !== "number" || !Number.isFinite(value)) return UNKNOWN;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e9);
  return isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/**
 * With enough digits to show its width.
 * @param {Interval | undefined} range
 */
export function formatRange(range) {
  if (!range) return "";
  const { lower, upper } = range;
  const narrowness = lower && upper ? Math.abs(upper) / (upper - lower) : 1;
  const digits = Math.min(Math.max(Math.ceil(Math.log10(narrowness)) + 3, 4), 8);
  const low = lower === null ? "-∞" : formatNumber(lower, digits);
  return `${low} to ${upper === null ? "∞" : formatNumber(upper, digits)}`;
}

/** @param {number | null | undefined} share */
export function formatShare(share) {
  if (typeof share !== "number" || !Number.isFinite(share)) return UNKNOWN;
  return share >= 1e-4 ? `${formatNumber(100 * share, 3)}%` : formatNumber(share, 2);
}

/** @param {number | null | undefined} seconds */
export function formatSeconds(seconds) {
  if (typeof seconds !== "number") return UNKNOWN;
  if (seconds === 0) return "0";
  if (seconds < 0.9995) return `${formatNumber(seconds * 1000, 3)} ms`;
  if (seconds < 600) return `${formatNumber(seconds, 3)} s`;
  if (seconds < 7200) return `${formatNumber(seconds / 60, 3)} min`;
  return `${formatNumber(seconds / 3600, 3)} h`;
}

/** @param {number | null | undefined} count */
export function formatCount(count) {
  return typeof count === "number" ? count.toLocaleString("en-US") : UNKNOWN;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function plural(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string[]} names of which those with an index go last */
export function plainFirst(names) {
  return [...names].sort((a, b) => Number(a.endsWith("]")) - Number(b.endsWith("]")));
}

/** @param {Job} job */
export function isActive(job) {
  return job.state === "queued" || job.state === "running";
}

/** @param {Job} job */
export function jobName(job) {
  return job.name || `Job ${job.id.slice(0, 8)}`;
}

/** @type {Record<string, string>} */
const TONES = {
  optimal: "good",
  done: "good",
  running: "busy",
  stopping: "busy",
  queued: "idle",
  "waiting for a node": "idle",
  infeasible: "bad",
  "denominator zero": "bad",
  "unbounded region": "bad",
  failed: "bad",
};

/** @param {Job} job */
export function statusText(job) {
  if (!isActive(job)) return job.result ? job.result.status.replace("_", " ") : job.state;
  if (job.cancel_requested) return "stopping";
  return job.waiting_for === "node" ? "waiting for a node" : job.state;
}

/** @param {string} status in words */
export function badge(status) {
  return make("span", { className: `badge ${TONES[status] || "warn"}` }, status);
}

/** @param {Job} job */
export function statusBadge(job) {
  return badge(statusText(job));
}

// A result's point, or one of its alternatives: a part for each indexed variable, and the rest.
import { byId, fill } from "./dom.js";
import { csvFile, download } from "./download.js";
import { gather, splitName } from "./entries.js";
import { showFit } from "./fit-chart.js";
import { formatCount, formatNumber, isActive, jobName, plainFirst, plural } from "./format.js";
import { Part } from "./solution-part.js";

const MOST_CHARTS = 8;

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {import("./solution-part.js").Traits} Traits */
/** @typedef {{title: string, entries: Entry[], traits: Traits}} List */

/** @type {Map<string, Part>} kept while a job runs, so that a filter and the focus stay */
let parts = new Map();
/** @type {{result: Result, points: Solved[], title: string, job: Job} | null} */
let shown = null;
/** Among the points, of which the best is 0. */
let place = 0;

/** @param {List[]} lists */
function showLists(lists) {
  const next = new Map(
    lists.map(({ title, traits }) => {
      const key = `${traits.kind} ${title}`;
      return [key, parts.get(key) || new Part(title, traits)];
    }),
  );
  for (const [key, { chart }] of parts) if (chart && !next.has(key)) chart.destroy();
  if ([...next.keys()].join() !== [...parts.keys()].join())
    fill(
      byId("solution-parts"),
      [...next.values()].map(({ element }) => element),
    );
  parts = next;
  [...parts.values()].forEach((part, i) => part.show(lists[i].entries));
}

/**
 * @param {Solved[]} points
 * @param {List[]} lists of the one on show
 */
function showStepper(points, lists) {
  byId("alternatives").hidden = points.length < 2;
  byId("previous-point").setAttribute("aria-disabled", String(place === 0));
  byId("next-point").setAttribute("aria-disabled", String(place === points.length - 1));
  const { objective } = points[place];
  const loss = Math.abs(Number(objective) - Number(points[0].objective));
  const changes = lists.flatMap(({ entries }) => entries.filter(({ best }) => best !== undefined));
  const comparison =
    `${loss ? `${formatNumber(loss, 4)} worse than` : "as good as"} the best, ` +
    `from which it differs in ${plural(changes.length, "variable")}`;
  const text =
    `${formatCount(place + 1)} of ${formatCount(points.length)}: ` +
    `objective ${formatNumber(objective)}, ${place ? comparison : "the best"}.`;
  if (byId("point-place").textContent !== text) byId("point-place").textContent = text;
}

function render() {
  if (!shown) return;
  const { result, points, title, job } = shown;
  const ranges = new Map(Object.entries(result.ranges || {}));
  const groups = gather(points[place].solution, points[0].solution, ranges);
  /** @type {List[]} */
  const lists = [...groups].map(([base, entries], i) => ({
    title: base || title,
    entries,
    traits: { kind: base ? "indexed" : "plain", hasBars: Boolean(base) && i <= MOST_CHARTS },
  }));
  // Named values, ratios and duals are known only at the best point.
  const values = (!place && result.values) || {};
  const entries = plainFirst(Object.keys(values)).map((name) => ({
    keys: [name],
    value: values[name],
    range: ranges.get(name),
  }));
  lists.push({ title: "Named values", entries, traits: { kind: "named", hasBars: false } });
  byId("outcome").classList.toggle("alternative", place > 0);
  byId("solution").hidden = false;
  byId("solution-title").textContent = place ? `Alternative ${place}` : title;
  byId("ranges-note").hidden = !ranges.size;
  showLists(lists.filter((list) => list.entries.length));
  showStepper(points, lists);
  const { objective } = points[place];
  showFit({ job: job.id, hasEnded: !isActive(job), place, objective }, ranges.size > 0);
}

export function hideSolution() {
  shown = null;
  place = 0;
  showLists([]);
  showFit(null, false);
  byId("outcome").classList.remove("alternative");
  byId("solution").hidden = true;
}

/**
 * @param {Result} result
 * @param {string} title
 * @param {Job} job
 */
export function showSolution(result, title, job) {
  const { objective, solution, alternatives } = result;
  if (!solution) return hideSolution();
  const points = [{ objective, solution }, ...(alternatives || [])];
  shown = { result, points, title, job };
  place = Math.min(place, points.length - 1);
  render();
}

/** @param {number} by */
function step(by) {
  if (!shown || !shown.points[place + by]) return;
  place += by;
  render();
}

function downloadPoint() {
  if (!shown) return;
  const rows = Object.entries(shown.points[place].solution).map(([name, value]) => {
    const { base, keys } = splitName(name);
    return [base, keys.join(), value];
  });
  const suffix = place ? `alternative-${place}.csv` : "solution.csv";
  download(csvFile([["variable", "index", "value"], ...rows]), jobName(shown.job), suffix);
}

export function setUpSolution() {
  byId("download-solution").addEventListener("click", downloadPoint);
  byId("previous-point").addEventListener("click", () => step(-1));
  byId("next-point").addEventListener("click", () => step(1));
}

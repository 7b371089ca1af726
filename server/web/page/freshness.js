// Whether what is shown beside the editor was solved from what the editor holds now.
import { byId } from "./dom.js";
import { changes, currentWork } from "./draft.js";
import { setMarks } from "./editor.js";
import { isSameWork } from "./work.js";

/** @typedef {import("./work.js").Work} Work */

/** @type {Work | null} */
let solved = null;
/** @type {Mark[]} */
let marks = [];

function judge() {
  const isStale = Boolean(solved && !isSameWork(solved, currentWork()));
  byId("stale").hidden = !isStale;
  byId("outcome").classList.toggle("stale", isStale);
  setMarks("result", solved && !isStale ? marks : []);
}

/** @param {Work | null} work null if nothing is shown, or its work is not yet known */
export function setSolvedWork(work) {
  solved = work;
  judge();
}

export function solvedWork() {
  return solved;
}

/** @param {Mark[]} next places in the solved work */
export function markSolvedWork(next) {
  marks = next;
  judge();
}

export function setUpFreshness() {
  for (const type of ["edit", "replace"]) changes.addEventListener(type, judge);
}

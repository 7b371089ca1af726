// The choice of a parameter to sweep, and of its values.
import { byId, fill, make } from "./dom.js";
import { changes, currentWork } from "./draft.js";

const menu = byId("sweep-name", HTMLSelectElement);
const values = byId("sweep-values", HTMLInputElement);

function offerParameters() {
  const work = currentWork();
  const declared = work.text.replace(/#.*/g, "").matchAll(/(?:^|;)\s*param:?\s+([^;\n]*)/gim);
  const names = [...declared]
    .map(([, list]) => list.replace(/[^\s,]+\s+by\s.*/i, "")) // a table, and its key's columns
    .flatMap((list) => [...list.matchAll(/(?:^|,)\s*([\p{L}_][\p{L}\p{N}_]*)\s*(?=[=,]|$)/gu)])
    .map(([, name]) => name)
    .filter((name) => !work.tables.some((table) => table.name === name));
  const offered = [...new Set([...names, ...Object.keys(work.values)])];
  const chosen = menu.value;
  fill(
    menu,
    offered.map((name) => make("option", { selected: name === chosen }, name)),
  );
  byId("sweep-fields").hidden = !offered.length;
  byId("sweep-how").hidden = offered.length > 0;
}

/** @returns {Record<string, string> | null} null, with the focus on what is missing */
export function chosenSweep() {
  if (menu.value && values.value.trim()) return { [menu.value]: values.value.trim() };
  values.focus();
  return null;
}

/** @param {() => void} onRun */
export function setUpSweepForm(onRun) {
  for (const type of ["edit", "replace"]) changes.addEventListener(type, offerParameters);
  offerParameters();
  byId("run-sweep").addEventListener("click", onRun);
  values.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    event.stopPropagation();
    onRun();
  });
}

// The model's data: tables from files or from a spreadsheet's clipboard, and single values.
// The daemon reads the tables; here they are only text.
import { byId, fill, make, showProblem } from "./dom.js";
import { changes, currentWork, editWork } from "./draft.js";
import { plural } from "./format.js";

/** @typedef {import("./work.js").Table} Table */

const dialog = byId("table-dialog", HTMLDialogElement);
const nameField = byId("table-name", HTMLInputElement);
const cells = byId("table-cells", HTMLTextAreaElement);
/** @type {Table | null} */
let edited = null;

/**
 * @param {string} path
 * @returns {string} a name that a model can use
 */
export function tableName(path) {
  const stem = path.replace(/^.*\//, "").replace(/\.\w+$/, "");
  return stem.replace(/[^\p{L}\p{N}_]+/gu, "_").replace(/^(?=\d)/, "_");
}

/**
 * A table takes the place of any data of its name.
 * @param {Table} table
 * @param {Table | null} old
 */
function putTable(table, old) {
  const { tables, values } = currentWork();
  const others = tables.filter((other) => other !== old && other.name !== table.name);
  others.splice(old ? tables.indexOf(old) : others.length, 0, table);
  editWork({ tables: others, values: without(values, table.name) });
  showData();
}

/**
 * @param {Record<string, unknown>} values
 * @param {string} name
 */
function without(values, name) {
  return Object.fromEntries(Object.entries(values).filter(([other]) => other !== name));
}

/**
 * @param {File} file
 * @param {string} text
 */
export function addTableFile(file, text) {
  putTable({ name: tableName(file.name), file: file.name, text }, null);
}

/**
 * @param {Table | null} table null for a new one
 * @param {number} [row] to select
 */
export function editTable(table, row) {
  edited = table;
  nameField.value = table ? table.name : "";
  cells.value = table ? table.text : "";
  showProblem(byId("table-problem"), null);
  dialog.showModal();
  if (!row) return;
  const lines = cells.value.split("\n");
  const start = lines.slice(0, row - 1).reduce((sum, line) => sum + line.length + 1, 0);
  cells.focus();
  cells.setSelectionRange(start, start + (lines[row - 1] || "").length);
  cells.scrollTop = (cells.scrollHeight * (row - 3)) / lines.length;
}

/** @param {Event} event */
function saveTable(event) {
  event.preventDefault();
  const name = nameField.value.trim();
  const notice = byId("table-problem");
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    return showProblem(notice, "Give the name that the model uses: letters, digits and _.");
  if (currentWork().tables.some((table) => table !== edited && table.name === name))
    return showProblem(notice, `There is already a table named ${name}.`);
  if (!cells.value.trim()) return showProblem(notice, "Paste the cells, with their headings.");
  const file = edited && edited.file !== edited.name ? edited.file : name;
  putTable({ name, file, text: cells.value }, edited);
  dialog.close();
}

/**
 * @param {string} name
 * @param {() => Partial<import("./work.js").Work>} change
 */
function removeButton(name, change) {
  const onclick = () => {
    editWork(change());
    showData();
    byId("add-table").focus();
  };
  const properties = { className: "remove", ariaLabel: `Remove ${name}`, onclick };
  return make("button", { type: "button", ...properties }, "×");
}

/** @param {Table} table */
function tableItem(table) {
  const lines = table.text.split(/[\r\n]+/).filter((line) => line.trim()).length;
  const size = make("span", { className: "hint" }, plural(lines, "line"));
  const open = make(
    "button",
    { type: "button", ariaLabel: `Table ${table.name}`, onclick: () => editTable(table) },
    make("code", {}, table.name),
    size,
  );
  const rest = () => ({ tables: currentWork().tables.filter((other) => other !== table) });
  return make("li", {}, open, removeButton(table.name, rest));
}

/** @param {[string, unknown]} entry */
function valueItem([name, value]) {
  const field = make("input", { value: String(value), ariaLabel: `Value of ${name}`, size: 6 });
  field.readOnly = cells.readOnly;
  field.oninput = () => editWork({ values: { ...currentWork().values, [name]: field.value } });
  const rest = () => ({ values: without(currentWork().values, name) });
  return make("li", {}, make("code", {}, `${name} =`), field, removeButton(name, rest));
}

function showData() {
  const { tables, values } = currentWork();
  fill(byId("data-items"), [...tables.map(tableItem), ...Object.entries(values).map(valueItem)]);
}

export function setUpDataPanel() {
  changes.addEventListener("replace", showData);
  byId("paste-table").addEventListener("click", () => editTable(null));
  byId("table-form").addEventListener("submit", saveTable);
  byId("table-close").addEventListener("click", () => dialog.close());
}

// Files that are picked or dropped. A CSV file is a table, and any other is the model.
import { addTableFile } from "./data-panel.js";
import { byId } from "./dom.js";
import { changes, currentWork } from "./draft.js";
import { EncodingError, offerEncodings, textOfFile, withdrawEncodings } from "./encoding.js";
import { showRefusal } from "./model-check.js";
import { namesIn, workOfFile } from "./work.js";

/** @typedef {(work: import("./work.js").Work, name: string) => void} OnModel */

let isOpening = false;

/**
 * Tables that the new model names stay, so that the order of uploads does not matter.
 * @param {File} file
 * @param {OnModel} onModel
 */
async function openModel(file, onModel) {
  const work = await workOfFile(file);
  const words = namesIn(work.text);
  const tables = currentWork().tables.filter(({ name }) => words.has(name));
  onModel({ ...work, tables }, file.name);
}

/**
 * @param {File} file
 * @param {OnModel | null} onModel null for a table
 * @param {string} [encoding]
 */
async function openFile(file, onModel, encoding) {
  if (/\.(xlsx?|ods)$/i.test(file.name))
    throw new Error(`${file.name} is a workbook. Save the sheet as CSV.`);
  if (!onModel) return addTableFile(file, await textOfFile(file, encoding));
  const mayBeBinary = /\.(nl|gz)$/i.test(file.name);
  const model = mayBeBinary ? file : new File([await textOfFile(file, encoding)], file.name);
  return openModel(model, onModel);
}

/**
 * The list of encodings is offered for the files that are not UTF-8, and applies to those alone.
 * @param {File[]} files
 * @param {OnModel | null} onModel null if all are tables
 */
function openFiles(files, onModel) {
  const model = onModel && files.find(({ name }) => !/\.(csv|tsv|xlsx?|ods)$/i.test(name));
  /**
   * @param {File[]} chosen
   * @param {string} [encoding]
   */
  async function open(chosen, encoding) {
    /** @type {Map<File, string>} */
    const unread = new Map();
    isOpening = true;
    for (const file of chosen)
      await openFile(file, file === model ? onModel : null, encoding).catch((error) =>
        error instanceof EncodingError
          ? unread.set(file, error.message)
          : showRefusal(error.message),
      );
    isOpening = false;
    if (!unread.size && !encoding) return;
    const retried = encoding ? chosen : [...unread.keys()];
    const success = `Read ${chosen.map(({ name }) => name).join(", ")} as ${encoding}.`;
    offerEncodings([...unread.values()].join(" ") || success, (choice) => open(retried, choice));
  }
  withdrawEncodings();
  open(model ? [model, ...files.filter((file) => file !== model)] : files);
}

/**
 * @param {string} buttonId
 * @param {string} pickerId
 * @param {OnModel | null} onModel
 */
function setUpPicker(buttonId, pickerId, onModel) {
  const picker = byId(pickerId, HTMLInputElement);
  byId(buttonId).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    openFiles([...(picker.files || [])], onModel);
    picker.value = ""; // so that the same file can be picked again once it is mended
  });
}

/** @param {OnModel} onModel */
export function setUpFiles(onModel) {
  const form = byId("model-form");
  changes.addEventListener("replace", () => isOpening || withdrawEncodings());
  setUpPicker("upload", "file", onModel);
  setUpPicker("add-table", "table-file", null);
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
    openFiles([...event.dataTransfer.files], onModel);
  });
}

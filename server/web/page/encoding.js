// Turning a file into text. It is UTF-8, unless the user chooses another encoding for it.
import { byId } from "./dom.js";

export class EncodingError extends Error {}

/**
 * @param {Blob} file
 * @param {string} [encoding]
 */
export async function textOfFile(file, encoding = "UTF-8") {
  const bytes = await file.arrayBuffer();
  let before;
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
    [before] = text.split("\0", 1);
  } catch {
    [before] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
  }
  const line = before.split(/\r\n?|\n/).length;
  const name = (file instanceof File && file.name) || "the file";
  throw new EncodingError(`Line ${line} of ${name} is not ${encoding} text.`);
}

/**
 * Shows the list, which stays so that another can be tried if the letters come out wrong.
 * @param {string} cause
 * @param {(encoding: string) => void} onChoice
 */
export function offerEncodings(cause, onChoice) {
  const list = byId("encoding", HTMLSelectElement);
  byId("encoding-cause").textContent = cause;
  byId("encoding-choice").hidden = false;
  list.onchange = () => list.value && onChoice(list.value);
}

export function withdrawEncodings() {
  byId("encoding-choice").hidden = true;
  byId("encoding", HTMLSelectElement).value = "";
}

// The menu of the examples that are compiled into the program.
import { request, requestJson } from "./api.js";
import { byId, make } from "./dom.js";

/**
 * A text model's title is its first comment.
 * @param {string} file
 * @param {string} text
 */
function titleOf(file, text) {
  const comment = /^#\s*(.+?)(?:[.:](?:\s.*)?)?$/m.exec(text);
  const stem = file.replace(/\.\w+$/, "").replace(/[-_]|(?<=\D)(?=\d)/g, " ");
  return comment ? comment[1] : stem[0].toUpperCase() + stem.slice(1);
}

/** @param {(text: string, name: string) => void} onPick */
export async function setUpExamples(onPick) {
  const menu = byId("examples", HTMLSelectElement);
  /** @type {string[]} */
  const files = await requestJson("assets/example-list.json");
  const texts = await Promise.all(
    files.map(async (file) => (await request(`assets/${file}`)).text()),
  );
  menu.append(...files.map((file, i) => make("option", { value: file }, titleOf(file, texts[i]))));
  menu.addEventListener("change", () => {
    const index = files.indexOf(menu.value);
    if (index >= 0) onPick(texts[index], titleOf(menu.value, texts[index]));
  });
}

// Building and finding elements. Text only ever becomes text nodes, never markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, children);
  return element;
}

/**
 * Replaces an element's content.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, children) {
  const content = document.createDocumentFragment();
  for (const child of children) if (child) content.append(child);
  element.replaceChildren(content);
}

/**
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind || HTMLElement))) throw new Error(`The page lacks #${id}.`);
  return /** @type {Kind} */ (element);
}

/**
 * Shows an error or a sentence in a notice; null hides the notice.
 * @param {HTMLElement} notice
 * @param {unknown} problem
 */
export function showProblem(notice, problem) {
  const text = problem instanceof Error ? problem.message : String(problem || "");
  if (notice.textContent !== text) notice.textContent = text;
  notice.hidden = !text;
}

/**
 * The value of a variable of base.css, such as "muted".
 * @param {string} name
 */
export function themeValue(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

// The form's options, which override the model's own.
import { byId } from "./dom.js";

/** @typedef {Record<string, string>} Options */

/** @returns {HTMLInputElement[]} and a select, which is used alike */
function fields() {
  return /** @type {HTMLInputElement[]} */ ([...byId("options").querySelectorAll("[name]")]);
}

/** @returns {Options} */
export function chosenOptions() {
  return Object.fromEntries(fields().map(({ name, value }) => [name, value.trim()]));
}

/** The closed panel says which options are set. */
function summarise() {
  const set = Object.entries(chosenOptions()).filter(([name, value]) => value && name !== "name");
  byId("options-set").textContent = set.map((entry) => entry.join(" = ")).join(", ");
}

/** @param {Options} options */
export function showOptions(options) {
  for (const field of fields()) field.value = options[field.name] || "";
  summarise();
}

/**
 * What must be added to a model to make this job again.
 * @param {Job} job
 * @param {Model | null} model as it is read with no options
 * @param {Envelope | null} envelope the job's, which alone keeps a start
 * @returns {Options}
 */
export function optionsOfJob(job, model, envelope) {
  const own = (model && model.options) || {};
  const added = Object.entries(job.options || {}).filter(
    ([name, value]) => value !== null && value !== own[name],
  );
  /** @type {Options} */
  const options = Object.fromEntries(added.map(([name, value]) => [name, String(value)]));
  if (job.priority) options.priority = String(job.priority);
  if (job.name && !(model && model.name === job.name)) options.name = job.name;
  const start = envelope && envelope.options && envelope.options.start;
  if (start) options.start = startText(start, model);
  return options;
}

/**
 * @param {Record<string, number> | number[]} start
 * @param {Model | null} model
 */
function startText(start, model) {
  if (!Array.isArray(start))
    return Object.entries(start)
      .map((entry) => entry.join("="))
      .join(",");
  if (!model || model.variables.length !== start.length) return "";
  return model.variables.map(({ name }, j) => `${name}=${start[j]}`).join(",");
}

export function setUpOptions() {
  byId("options").addEventListener("input", summarise);
}

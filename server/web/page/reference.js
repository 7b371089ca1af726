// The API reference, laid out from the daemon's own OpenAPI document.
import { requestJson } from "./api.js";
import { byId, fill, make } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {Record<string, any>} Spec a part of the document */

const EXAMPLE_WIDTH = 84;
/** @type {Record<string, string>} */
const VERB_TONES = { get: "good", post: "busy", put: "warn", patch: "warn", delete: "bad" };
/** @type {Spec | null} */
let openApi = null;

/**
 * @param {Spec} part
 * @returns {Spec}
 */
function resolve(part) {
  if (!part.$ref) return part;
  /** @type {string[]} */
  const steps = part.$ref.split("/").slice(1);
  return { ...steps.reduce((inner, step) => inner[step], openApi || {}), ...part };
}

/**
 * @param {string} text with `code` in backquotes
 * @returns {Child[]}
 */
function inline(text = "") {
  return text.split("`").map((part, i) => (i % 2 ? make("code", {}, part) : part));
}

/** @param {string} text */
function paragraphs(text = "") {
  return text
    .split("\n\n")
    .filter(Boolean)
    .map((part) => make("p", {}, ...inline(part)));
}

/** @param {string} name */
function schemaLink(name) {
  const link = make("a", { href: "#/api" }, name);
  link.addEventListener("click", () => {
    const entry = byId(`schema-${name}`, HTMLDetailsElement);
    entry.open = true;
    entry.scrollIntoView({ block: "center" });
    /** @type {HTMLElement} */ (entry.firstElementChild).focus();
  });
  return link;
}

/**
 * @param {Child[][]} choices
 * @param {string} word
 */
function joined(choices, word) {
  return choices.flatMap((choice, i) => (i ? [word, ...choice] : choice));
}

/**
 * @param {Spec} schema
 * @returns {Child[]}
 */
function typeOf(schema = {}) {
  if (schema.$ref) return [schemaLink(schema.$ref.split("/").pop())];
  if (schema.oneOf || schema.anyOf)
    return joined((schema.oneOf || schema.anyOf).map(typeOf), " or ");
  if (schema.allOf) return joined(schema.allOf.map(typeOf), " and ");
  if (schema.enum) return [schema.enum.map(String).join(", ")];
  if ("const" in schema) return [String(schema.const)];
  /** @param {string} type */
  const named = (type) => {
    if (type === "array" && schema.items) return ["list of ", ...typeOf(schema.items)];
    return [
      type === "object" && schema.properties
        ? `{${Object.keys(schema.properties).join(", ")}}`
        : type,
    ];
  };
  return joined([schema.type || "any"].flat().map(named), " or ");
}

/**
 * @param {string} title
 * @param {[string, Child[], string][]} rows name, type and description
 * @returns {Child[]}
 */
function table(title, rows) {
  const body = rows.map(([name, type, description]) =>
    make(
      "tr",
      {},
      make("th", { scope: "row" }, name),
      make("td", {}, ...type),
      make("td", {}, ...inline(description)),
    ),
  );
  return rows.length ? [make("h3", {}, title), make("table", {}, make("tbody", {}, ...body))] : [];
}

/**
 * @param {Spec} field a parameter or a property
 * @param {Spec} schema
 * @param {boolean} isRequired
 */
function describeField(field, schema, isRequired) {
  const notes = [
    field.description,
    field.in === "header" && "A header.",
    isRequired && "Required.",
    "default" in schema && `Default: \`${JSON.stringify(schema.default)}\`.`,
  ];
  return notes.filter(Boolean).join(" ");
}

/**
 * JSON as a person would write it: what fits on a line stays on one.
 * @param {any} value
 * @param {string} indent
 * @returns {string}
 */
function layOut(value, indent = "") {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, item]) => (isList ? "" : `"${key}": `) + layOut(item, inner),
  );
  const [open, close] = isList ? "[]" : "{}";
  const line = parts.join(", ");
  if (inner.length + line.length <= EXAMPLE_WIDTH) return open + line + close;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

/**
 * @param {string} title
 * @param {Spec} holder a request body or a response
 * @returns {Child[]}
 */
function examples(title, holder = {}) {
  return Object.values(resolve(holder).content || {}).flatMap((media) => {
    const listed =
      "example" in media ? [{ value: media.example }] : Object.values(media.examples || {});
    return listed
      .map(resolve)
      .flatMap(({ summary, value }) => [
        make("h3", {}, summary ? `${title}: ${summary}` : title),
        make("pre", { tabIndex: 0 }, typeof value === "string" ? value : layOut(value)),
      ]);
  });
}

/** @param {Spec} holder a request body or a response */
function bodyType({ content = {} }) {
  const types = Object.entries(content).map(([type, { schema }]) =>
    type.endsWith("json") ? typeOf(schema) : [type],
  );
  return joined(types, " or ");
}

/**
 * @param {Child[]} heading
 * @param {Child[]} content
 */
function entry(heading, content) {
  return make(
    "details",
    {},
    make("summary", {}, ...heading),
    make("div", { className: "entry" }, ...content),
  );
}

/**
 * @param {string} verb
 * @param {string} path
 * @param {Spec} item the path's
 */
function operationEntry(verb, path, item) {
  const operation = item[verb];
  const parameters = [...(item.parameters || []), ...(operation.parameters || [])].map(resolve);
  const body = operation.requestBody && resolve(operation.requestBody);
  const replies = Object.entries(operation.responses);
  const heading = [
    make("span", { className: `verb ${VERB_TONES[verb]}` }, verb.toUpperCase()),
    make("code", {}, path),
    make("span", { className: "hint" }, operation.summary),
  ];
  return entry(heading, [
    ...paragraphs(operation.description),
    ...table(
      "Parameters",
      parameters.map((p) => [
        p.name,
        typeOf(p.schema),
        describeField(p, p.schema || {}, p.required),
      ]),
    ),
    ...table("Request", body ? [["body", bodyType(body), body.description]] : []),
    ...examples("Example request", body),
    ...table(
      "Replies",
      replies.map(([code, reply]) => [code, bodyType(resolve(reply)), resolve(reply).description]),
    ),
    ...examples("Example reply", replies[0][1]),
  ]);
}

/** @param {[string, Spec]} named */
function schemaEntry([name, schema]) {
  /** @type {Spec[]} */
  const forms = [schema, ...(schema.oneOf || schema.anyOf || schema.allOf || [])];
  const fields = forms.flatMap(({ properties = {}, required = [] }) =>
    table(
      "Fields",
      Object.entries(properties).map(([key, field]) => [
        key,
        typeOf(field),
        describeField(field, field, required.includes(key)),
      ]),
    ),
  );
  const type = !schema.properties && make("p", {}, "Type: ", ...typeOf(schema));
  const element = entry(
    [make("code", {}, name)],
    [...paragraphs(schema.description), type, ...fields],
  );
  element.id = `schema-${name}`;
  return element;
}

/** @param {Spec} spec */
function render({ info, paths, components }) {
  const operations = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item)
      .filter((verb) => verb in VERB_TONES)
      .map((verb) => operationEntry(verb, path, item)),
  );
  const curl = `curl --data-binary @model.txt '${new URL("v1/jobs?wait=5", location.href)}'`;
  return [
    make("h1", {}, "HTTP API"),
    ...paragraphs(info.description),
    make("pre", { tabIndex: 0 }, curl),
    make(
      "p",
      { className: "hint" },
      "For programs: ",
      make("a", { href: "openapi.json" }, "openapi.json"),
    ),
    make("h2", {}, "Routes"),
    ...operations,
    make("h2", {}, "Objects"),
    ...Object.entries(components.schemas).map(schemaEntry),
  ];
}

export async function showReference() {
  if (openApi) return;
  try {
    const spec = await requestJson("openapi.json");
    openApi = spec;
    fill(byId("reference"), render(spec));
  } catch (error) {
    fill(byId("reference"), [make("p", { className: "notice bad" }, String(error))]);
  }
}

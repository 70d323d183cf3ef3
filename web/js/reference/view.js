/** The API reference, rendered from openapi.json. */
import { downloadLink } from "../access.js";
import { BASE, get } from "../api.js";
import { fill, h } from "../dom.js";
import { watch } from "../watch.js";
import { heading, table } from "../widgets.js";

/** @import {Child} from "../dom.js" */

const METHODS = ["get", "post", "put", "patch", "delete"];
const LIMITS = { minimum: "≥", exclusiveMinimum: ">", maximum: "≤", exclusiveMaximum: "<", default: "default" };

/**
 * Text with its `code` spans.
 * @returns {Child[]}
 */
function prose(text = "") {
  return text.split("`").map((part, k) => (k % 2 ? h("code", {}, part) : part));
}

/** @type {(contract: any, node: any) => any} follows $ref */
function resolve(contract, node) {
  if (!node?.$ref) return node;
  const { $ref, ...own } = node;
  const keys = /** @type {string} */ ($ref).split("/").slice(1);
  return { ...resolve(contract, keys.reduce((object, key) => object?.[key], contract)), ...own };
}

/** @type {(contract: any, node: any, depth?: number) => string} */
function typeText(contract, node, depth = 0) {
  const named = node?.$ref?.match(/^#\/components\/schemas\/(\w+)$/)?.[1];
  const schema = resolve(contract, node) ?? {};
  if (named && (schema.properties || depth > 2)) return named;
  const options = schema.enum?.map((/** @type {unknown} */ value) => JSON.stringify(value)) ??
    (schema.type ? null : (schema.oneOf ?? schema.anyOf)?.map((/** @type {any} */ one) => typeText(contract, one, depth + 1)));
  const type = schema.items ? `array of ${typeText(contract, schema.items, depth + 1)}` : (options ?? [schema.type ?? "any"].flat()).join(" | ");
  const limits = Object.entries(LIMITS).filter(([key]) => key in schema).map(([key, sign]) => `${sign} ${JSON.stringify(schema[key])}`);
  return [type, ...limits].join(", ");
}

/**
 * A row for each member; those of unnamed objects follow under dotted paths.
 * @type {(contract: any, schema: any, prefix?: string) => (Child | Child[])[][]}
 */
function memberRows(contract, schema, prefix = "") {
  return Object.entries(schema.properties ?? {}).flatMap(([name, node]) => {
    const member = resolve(contract, node);
    const type = typeText(contract, node);
    const row = [h("code", {}, prefix + name), type + (schema.required?.includes(name) ? ", required" : ""), prose(member.description)];
    const inner = type === "array of object" ? resolve(contract, member.items) : type.startsWith("object") && member;
    const path = `${prefix}${name}${inner === member ? "" : "[]"}.`;
    return [row, ...(inner && path.split(".").length < 5 ? memberRows(contract, inner, path) : [])];
  });
}

/** @type {(contract: any, carrier: any) => string} */
function contentText(contract, carrier) {
  return Object.entries(carrier.content ?? {}).map(([type, { schema }]) =>
    type.endsWith("json") && schema ? typeText(contract, schema) : type).join(", ");
}

/** @type {(contract: any, path: string, method: string) => HTMLElement} */
function operationEntry(contract, path, method) {
  const { summary, description, requestBody, responses, parameters = [] } = contract.paths[path][method];
  const inputs = [...contract.paths[path].parameters ?? [], ...parameters].map((node) => {
    const parameter = resolve(contract, node);
    return [h("code", {}, parameter.name), typeText(contract, parameter.schema), prose(parameter.description)];
  });
  if (requestBody) inputs.push(["body", contentText(contract, requestBody), prose(requestBody.description)]);
  const example = requestBody?.content?.["application/json"]?.example;
  const outputs = Object.entries(responses).map(([status, node]) => {
    const response = resolve(contract, node);
    return [status, contentText(contract, response), prose(response.description)];
  });
  return h("details", {},
    h("summary", {}, h("span", { class: `method ${method}` }, method.toUpperCase()), h("code", {}, path), h("span", { class: "muted" }, prose(summary))),
    h("div", { class: "stack" }, h("p", {}, prose(description)),
      inputs.length > 0 && table(["Takes", "Type", "Meaning"], inputs, "members"),
      example && h("pre", {}, JSON.stringify(example)), table(["Status", "Type", "Meaning"], outputs, "members")));
}

/** @type {(contract: any, name: string) => HTMLElement} */
function schemaEntry(contract, name) {
  const schema = contract.components.schemas[name];
  return h("details", {}, h("summary", {}, h("code", {}, name), h("span", { class: "muted" }, prose(schema.description))),
    table(["Member", "Type", "Meaning"], memberRows(contract, schema), "members"));
}

/** @type {import("../main.js").View} */
export function mountReference(root, { signal }) {
  return watch(signal, 0, async () => {
    const contract = await get("/openapi.json");
    const { paths, components: { schemas }, info } = contract;
    const routes = Object.keys(paths).flatMap((path) =>
      METHODS.filter((method) => method in paths[path]).map((method) => operationEntry(contract, path, method)));
    const objects = Object.keys(schemas).filter((name) => schemas[name].properties).map((name) => schemaEntry(contract, name));
    const lead = [`Version ${info.version}. Routes are under `, h("code", {}, new URL(BASE, location.href).pathname), "."];
    fill(root, heading("API reference", lead, downloadLink("openapi.json", "/openapi.json")),
      h("h2", {}, "Routes"), h("div", { class: "card entries" }, routes),
      h("h2", {}, "Objects"), h("div", { class: "card entries" }, objects));
    return true;
  });
}

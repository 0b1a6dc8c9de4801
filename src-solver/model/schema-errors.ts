import * as z from "zod";
import type { Diagnostics, TreePath } from "./diagnostics.ts";
import { ALREADY_REPORTED, parseInScope } from "./fields.ts";
import type { Scope } from "./formula/evaluate.ts";
import { quoted, suggest } from "./wording.ts";

type Issue = z.core.$ZodIssue;
type Container = Record<string | number, unknown>;

export function describePath(path: TreePath): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key + 1}]` : i > 0 ? `.${key}` : key)).join("");
}

/** Of a union's alternatives, the one that the user seems to have meant: the one that got furthest. */
function specificIssues(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const plausible = issue.errors.filter((issues) =>
    issues.every((inner) => inner.path.length > 0 || /custom|unrecognized/.test(inner.code)),
  );
  if (plausible.length !== 1) return [issue];
  return plausible[0].flatMap((inner) => specificIssues({ ...inner, path: [...issue.path, ...inner.path] }));
}

function keysAllowed(schema: z.core.$ZodType, path: TreePath): string[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAllowed(option, path));
  if (schema instanceof z.ZodPipe) return keysAllowed(schema.in, path);
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault || schema instanceof z.ZodOptional)
    return keysAllowed(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return keysAllowed(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  if (path.length === 0) return Object.keys(schema.shape);
  return Object.hasOwn(schema.shape, path[0]) ? keysAllowed(schema.shape[path[0]], path.slice(1)) : [];
}

const TYPE_WORDS: Record<string, string> = {
  array: "a list",
  object: "a set of keys with values",
  record: "a set of names with values",
  string: "a text",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
};

function explain(issue: Issue): string {
  if (issue.code === "custom") return issue.message;
  if (issue.code === "invalid_union" && "options" in issue && issue.options)
    return `Use one of: ${issue.options.join(", ")}.`;
  if (issue.input === undefined || issue.input === null) return "It has no value. Give it one.";
  if (issue.code === "invalid_value")
    return `${quoted(String(issue.input))} is not allowed. ${suggest(String(issue.input), issue.values.map(String))}`;
  if (issue.code === "invalid_type" && TYPE_WORDS[issue.expected]) return `Make it ${TYPE_WORDS[issue.expected]}.`;
  return issue.message.endsWith(".") ? issue.message : `${issue.message}.`;
}

/** Marks an entry of a list as left out, keeping the positions of the others for their messages. */
const DROPPED = Symbol("dropped");

/** Takes the faulty key, or else the list entry or branch around it, out of the document. */
function drop(document: unknown, path: TreePath, keyOnly: boolean): void {
  const firstIndex = path.findIndex((key) => typeof key === "number");
  const length = keyOnly ? path.length : firstIndex >= 0 ? firstIndex + 1 : 1;
  const holder = path.slice(0, length - 1).reduce((node, key) => (node as Container | undefined)?.[key], document);
  if (typeof holder !== "object" || holder === null) return;
  if (Array.isArray(holder)) holder[path[length - 1] as number] = DROPPED;
  else delete (holder as Container)[path[length - 1]];
}

function compact(node: unknown, path: TreePath, positions: Map<string, number[]>): unknown {
  if (Array.isArray(node)) {
    const kept = Array.from(node.keys()).filter((index) => node[index] !== DROPPED);
    if (kept.length < node.length) positions.set(path.join("/"), kept);
    return kept.map((index) => node[index]);
  }
  if (typeof node !== "object" || node === null) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => [key, compact(value, [...path, key], positions)]),
  );
}

export interface Validated<Tree> {
  tree: Tree;
  /** False if faulty entries were left out, so that what refers to them cannot be judged. */
  whole: boolean;
  /** The path in the document of a path in the tree. */
  originalPath(path: TreePath): TreePath;
}

/** Reports every fault in a document, and returns what can be made of the rest, so that checking can go on. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  document: unknown,
  scope: Scope,
  diagnostics: Diagnostics,
): Validated<z.output<Schema>> | undefined {
  const first = parseInScope(schema, document, scope);
  if (first.success) return { tree: first.data, whole: true, originalPath: (path) => path };

  const rest = JSON.parse(JSON.stringify(document));
  let whole = true;
  for (const issue of first.error.issues.flatMap(specificIssues)) {
    const path = issue.path as TreePath;
    if (issue.code === "unrecognized_keys") {
      for (const key of issue.keys) {
        const place = path.length > 0 ? ` in ${describePath(path)}` : "";
        diagnostics.error(
          `${quoted(key)} is not a known key${place}. ${suggest(key, new Set(keysAllowed(schema, path)))}`,
          { path: [...path, key] },
        );
        drop(rest, [...path, key], true);
      }
      continue;
    }
    if (issue.message !== ALREADY_REPORTED)
      diagnostics.error(`${describePath(path) || "The model"}: ${explain(issue)}`, { path });
    drop(rest, path, false);
    whole = false;
  }

  const positions = new Map<string, number[]>();
  const second = parseInScope(schema, compact(rest, [], positions), scope);
  const originalPath = (path: TreePath): TreePath =>
    path.map((key, i) => (typeof key === "number" ? (positions.get(path.slice(0, i).join("/"))?.[key] ?? key) : key));
  return second.success ? { tree: second.data, whole, originalPath } : undefined;
}

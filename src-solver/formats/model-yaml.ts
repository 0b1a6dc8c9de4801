import { createRequire } from "node:module";
import type { LineCounter, YAMLError } from "yaml";
import { MeshBuilder } from "../mesh/builder.ts";
import { type Diagnostics, InputError, type TreePath } from "../model/diagnostics.ts";
import type { ModelSource } from "../model/model.ts";
import { emptyOrigins, type Origins, pathKey } from "../model/origins.ts";

export const MAX_YAML_BYTES = 20e6;
export const MAX_YAML_DEPTH = 40;
const MAX_ALIASES = 1000;

/** Loaded when first needed, which spares a run of a deck the time. */
const yaml = (): typeof import("yaml") => createRequire(import.meta.url)("yaml");

/** The parser recurses, so depth is judged before it runs: by brackets, and by indentation and dashes. So are tabs. */
function checkLayout(text: string, file: string): void {
  let brackets = 0;
  const indents: number[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const code = line.replace(/"[^"]*"|'[^']*'|(^|\s)#.*/g, "");
    const [lead] = /^[ ?-]*/.exec(code) as RegExpExecArray;
    if (brackets === 0 && /^ *\t\s*\S/.test(code)) {
      throw new InputError("This line is indented with a tab, which YAML forbids. Indent with spaces.", {
        file,
        line: index + 1,
      });
    }
    let deepest = brackets;
    if (code.trim() !== "" && brackets === 0) {
      while (indents.length > 0 && indents[indents.length - 1] >= lead.length) indents.pop();
      indents.push(lead.length);
    }
    for (const character of code.replace(/[^[\]{}]/g, "")) {
      brackets = Math.max(0, brackets + ("[{".includes(character) ? 1 : -1));
      deepest = Math.max(deepest, brackets);
    }
    if (deepest + indents.length + lead.split(/[?-] /).length > MAX_YAML_DEPTH) {
      throw new InputError(
        `The file is nested more than ${MAX_YAML_DEPTH} deep. No model needs that; check its brackets.`,
        { file, line: index + 1 },
      );
    }
  }
}

const CURES: Partial<Record<YAMLError["code"], string>> = {
  DUPLICATE_KEY: "Remove one of the two.",
  MULTIPLE_DOCS: "Keep one model in a file.",
};

function recordLines(
  library: ReturnType<typeof yaml>,
  node: unknown,
  path: TreePath,
  lines: LineCounter,
  paths: Origins["paths"],
): void {
  const { isMap, isNode, isScalar, isSeq } = library;
  const children: [string | number, unknown, unknown][] = isMap(node)
    ? node.items.map(({ key, value }) => [String(isScalar(key) ? key.value : key), key, value])
    : isSeq(node)
      ? node.items.flatMap((item, index) => (isScalar(item) ? [] : [[index, item, item] as [number, unknown, unknown]]))
      : [];
  for (const [key, start, value] of children) {
    if (isNode(start) && start.range) paths[pathKey([...path, key])] = [0, lines.linePos(start.range[0]).line];
    recordLines(library, value, [...path, key], lines, paths);
  }
}

/** Plain data from YAML, with the line of each key. Undefined if the text is not sound YAML. */
export function parseYaml(
  text: string,
  file: string,
  diagnostics: Diagnostics,
): { document: unknown; origins: Origins } | undefined {
  checkLayout(text, file);
  const library = yaml();
  const lines = new library.LineCounter();
  const parsed = library.parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    logLevel: "error",
  });
  const faults = [...parsed.errors, ...parsed.warnings];
  for (const { message, code, pos } of faults) {
    const cure =
      CURES[code] ?? "Check the indentation, and put quotes round text that holds a colon, a comma or a bracket.";
    diagnostics.error(`${message.split(";")[0]}. ${cure}`, { file, line: lines.linePos(pos[0]).line });
  }
  if (faults.length > 0) return undefined;

  const origins = emptyOrigins(file);
  recordLines(library, parsed.contents, [], lines, origins.paths);
  try {
    const document: unknown = parsed.toJS({ maxAliasCount: MAX_ALIASES });
    JSON.stringify(document); // Throws if an alias lies inside its own anchor.
    return { document, origins };
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    throw new InputError(
      `An alias or merge key cannot be followed: ${error.message.split("\n")[0]}. Write the values out.`,
      { file, line: 1 },
    );
  }
}

export function readModelYaml(text: string, file: string, diagnostics: Diagnostics): ModelSource | undefined {
  const parsed = parseYaml(text, file, diagnostics);
  if (!parsed) return undefined;
  if (typeof parsed.document !== "object" || parsed.document === null || Array.isArray(parsed.document)) {
    throw new InputError("The file holds no model. Start it with a key such as `tanks:` or `mesh:`.", {
      file,
      line: 1,
    });
  }
  // A heading with nothing under it says nothing.
  const document = Object.fromEntries(Object.entries(parsed.document).filter(([, value]) => value !== null));
  return { ...parsed, document, mesh: new MeshBuilder().build() };
}

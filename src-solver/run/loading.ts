import { basename, extname } from "node:path";
import { catalog, type ModelTree, modules } from "../catalog.ts";
import { MAX_YAML_BYTES, readModelYaml } from "../formats/model-yaml.ts";
import { readDeck } from "../formats/nastran/read-deck.ts";
import { readTextFile } from "../formats/text-file.ts";
import { type Diagnostics, InputError } from "../model/diagnostics.ts";
import { emptyScope, evaluateText } from "../model/formula/evaluate.ts";
import { single } from "../model/formula/functions.ts";
import type { Model, ModelSource } from "../model/model.ts";
import type { Overrides } from "../model/parameters.ts";
import { UNIT_SYSTEMS } from "../model/units.ts";
import { quoted, suggest } from "../model/wording.ts";
import { checkProgram, defaultedNames } from "../sequence/checker.ts";
import type { Program } from "../sequence/instructions.ts";
import { parseSequence } from "../sequence/parser.ts";
import type { SequenceText } from "../sequence/statements.ts";
import { shippedSequences } from "./shipped-sequences.ts";

export const isSequenceFile = (file: string): boolean => /^\.(seq|dmap)$/i.test(extname(file));

/** A file is YAML by its extension, and otherwise a Nastran deck. */
export function readModelFile(file: string, diagnostics: Diagnostics): ModelSource | undefined {
  if (/^\.(ya?ml|json)$/i.test(extname(file)))
    return readModelYaml(readTextFile(file, MAX_YAML_BYTES), file, diagnostics);
  const text = readTextFile(file);
  const keyword = /^\*(NODE|ELEMENT|HEADING)\b/im.exec(text.slice(0, 100_000));
  if (keyword)
    throw new InputError(
      `This is Abaqus input (${keyword[0]}), which is not supported. Give a Nastran deck or a YAML model.`,
      { file },
    );
  return readDeck(text, file, diagnostics);
}

/** Names the units of a model that does not name them itself. */
export function withUnits(source: ModelSource, units: string): ModelSource {
  const document = source.document as { units?: string };
  if (!(UNIT_SYSTEMS as string[]).includes(units))
    throw new InputError(`--units cannot be ${quoted(units)}. ${suggest(units, UNIT_SYSTEMS)}`);
  if (document.units !== "unnamed" && (document.units ?? "SI") !== units) {
    throw new InputError(
      `The model's units are ${document.units ?? "SI"}, and --units only names those of a deck. Leave it out.`,
    );
  }
  return { ...source, document: { ...document, units } };
}

export interface ChosenSequence extends SequenceText {
  name: string;
  shipped: boolean;
}

/** `wanted` is a name, shipped or stored in the project; failing that, and only if `mayBeFile`, a file. */
export function chooseSequence(
  wanted: string,
  stored: Readonly<Record<string, string>>,
  mayBeFile: boolean,
): ChosenSequence {
  const { sequences } = shippedSequences();
  const shipped = sequences.get(wanted.toLowerCase());
  if (shipped) return { ...shipped, name: wanted.toLowerCase(), shipped: true };
  if (Object.hasOwn(stored, wanted)) return { file: wanted, text: stored[wanted], name: wanted, shipped: false };
  if (mayBeFile && /[./\\]/.test(wanted)) {
    const stem = basename(wanted, extname(wanted));
    return {
      file: wanted,
      text: readTextFile(wanted),
      name: sequences.has(stem.toLowerCase()) ? `${stem}-edited` : stem,
      shipped: false,
    };
  }
  const message = `There is no sequence named ${quoted(wanted)}. ${suggest(wanted, [...sequences.keys(), ...Object.keys(stored)])} A file is given to --sequence with its extension.`;
  throw new InputError(message, mayBeFile ? {} : { path: ["sequence"] });
}

export function defaultSequence(tree: ModelTree): string {
  return (
    tree.sequence ??
    catalog.disciplines.map((discipline) => discipline.sequenceFor(tree)).findLast(Boolean) ??
    "statics"
  );
}

export function compileSequence(source: SequenceText, diagnostics: Diagnostics): Program | undefined {
  const program = parseSequence(source, shippedSequences(), diagnostics);
  if (program) checkProgram(program, modules, diagnostics);
  return program;
}

/** The values that replace a sequence's DEFAULTs. Refuses an override that neither the model nor the sequence has. */
export function sequenceOverrides(
  program: Program,
  model: Model,
  overrides: Overrides,
  diagnostics: Diagnostics,
): Map<string, number> {
  const defaulted = defaultedNames(program);
  const parameters = Object.keys(model.tree.parameters);
  const values = new Map<string, number>();
  for (const name of new Set([...parameters, ...Object.keys(overrides)])) {
    if (!model.whole && parameters.includes(name)) continue;
    diagnostics.attempt(() => {
      const valueIn = (): number =>
        single(model.scope.lookUp(name) ?? evaluateText(overrides[name], emptyScope(model.tree.units)));
      if (defaulted.includes(name.toUpperCase())) values.set(name.toUpperCase(), valueIn());
      else if (!parameters.includes(name) && model.whole)
        diagnostics.error(
          `--set ${name}: the model has no such parameter. ${suggest(name, [...parameters, ...defaulted])}`,
        );
    });
  }
  return values;
}

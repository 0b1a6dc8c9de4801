import { column } from "../model/dataset.ts";
import { InputError } from "../model/diagnostics.ts";
import { defineModule, MATRIX, MODEL, NUMBER, optional, RESULTS, TREE_PART } from "../model/module.ts";
import { quoted } from "../model/wording.ts";
import { asDense } from "../numerics/matrix.ts";

const numbered = <Type>(prefix: string, type: Type): Record<string, Type> =>
  Object.fromEntries([1, 2, 3, 4, 5, 6].map((index) => [`${prefix}${index}`, type]));

const outputModule = defineModule({
  name: "OFP",
  version: 1,
  help: "Stores results in the project, and lists those that the model asks for.",
  inputs: numbered("OUT", optional(RESULTS)),
  outputs: {},
  cache: "never",
  run(inputs, { publish }) {
    for (const dataset of Object.values(inputs).flatMap((results) => results ?? [])) publish(dataset);
    return {};
  },
});

const printMatrixModule = defineModule({
  name: "MATPRN",
  version: 1,
  help: "Stores matrices in the project under their names. A matrix that holds a liquid's mass is formed in full.",
  inputs: numbered("M", optional(MATRIX)),
  outputs: {},
  cache: "never",
  run(inputs, { publish, inputNames }) {
    for (const [port, matrix] of Object.entries(inputs)) {
      const name = inputNames[port];
      if (matrix)
        publish({
          kind: "matrix",
          name,
          title: `Matrix ${name}`,
          matrix: matrix.kind === "operator" ? asDense(matrix) : matrix,
        });
    }
    return {};
  },
});

const printNumberModule = defineModule({
  name: "PRTPARM",
  version: 1,
  help: "Stores and lists numbers, as the table `numbers` with a column for each.",
  inputs: numbered("N", optional(NUMBER)),
  outputs: {},
  cache: "never",
  run(inputs, { publish, inputNames }) {
    const columns = Object.entries(inputs).flatMap(([port, value]) =>
      value === undefined ? [] : [column(inputNames[port], inputNames[port], "number", [value])],
    );
    publish({ kind: "table", name: "numbers", title: "Numbers", columns });
    return {};
  },
});

const settingModule = defineModule({
  name: "PARAML",
  version: 1,
  help: "Reads a number from the model's tree. True and false are 1 and 0.",
  inputs: { MODEL },
  outputs: { VALUE: NUMBER },
  parameters: {
    NAME: { default: "", help: "Its path, such as 'prestress.scale'." },
    DEFAULT: { default: Number.NaN, help: "The value if the model does not set it. Without one, that is an error." },
  },
  reads: [TREE_PART],
  cache: "never",
  run({ MODEL: model }, _context, { NAME, DEFAULT }) {
    const child = (node: unknown, key: string): unknown =>
      typeof node === "object" && node !== null && Object.hasOwn(node, key)
        ? (node as Record<string, unknown>)[key]
        : undefined;
    const value = NAME.split(".").reduce(child, model.read(TREE_PART)) ?? DEFAULT;
    if (typeof value === "boolean" || Number.isFinite(value)) return { VALUE: Number(value) };
    throw new InputError(`The model has no number at ${quoted(NAME)}. Correct the path, or give a DEFAULT.`);
  },
});

export const generalModules = [outputModule, printMatrixModule, printNumberModule, settingModule];

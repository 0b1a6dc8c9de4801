// The pages that are made from the code: `npm run docs` writes them, and a test checks that they are current.
import * as z from "zod";
import { modelSchema, modules } from "../../src-solver/catalog.ts";
import { LIBRARY_SHAPES } from "../../src-solver/formats/nastran/bulk/beam-properties.ts";
import { PARAMETER_NAMES } from "../../src-solver/formats/nastran/bulk/parameters.ts";
import { CONDITIONAL_CARDS, HARMLESS_CARDS, SUPPORTED_CARDS } from "../../src-solver/formats/nastran/read-deck.ts";
import { siSymbol } from "../../src-solver/model/units.ts";

const NOTICE = "Made from the code by `npm run docs`; do not edit.";
const row = (...cells) => `| ${cells.join(" | ")} |`;
const table = (headings, rows) => [row(...headings), row(...headings.map(() => "---")), ...rows];
const jsonSchema = z.toJSONSchema(modelSchema, {
  io: "input",
  // Zod leaves out the default of a field that it transforms.
  override({ zodSchema, jsonSchema: field }) {
    if (zodSchema instanceof z.ZodDefault) field.default = zodSchema.def.defaultValue;
  },
});

/** The sets of keys that a field can hold, through lists and alternatives. */
function objectsIn(schema) {
  if (schema.properties) return [schema];
  return [schema.items, ...(schema.anyOf ?? schema.oneOf ?? [])].filter(Boolean).flatMap(objectsIn);
}

function describeField(key, field, required) {
  const choices = field.enum ?? (field.const ? [field.const] : []);
  const meaning = [
    field.title && `${field.title}.`,
    field.description,
    choices.length > 0 && choices.map((choice) => `\`${choice}\``).join(", "),
  ];
  const fallback = JSON.stringify(field.default ?? []);
  return row(
    `\`${key}\``,
    meaning.filter(Boolean).join(" "),
    field.quantity ? siSymbol(field.quantity) : "",
    required ? "required" : /^(\[\]|\{\})$/.test(fallback) ? "" : `\`${fallback}\``,
  );
}

function describeObjects(schema, path) {
  return objectsIn(schema).flatMap(({ properties, required = [] }) => [
    "",
    `## ${path || "Top level"}`,
    "",
    ...table(
      ["Key", "Meaning", "SI unit", "Default"],
      Object.entries(properties).map(([key, field]) => describeField(key, field, required.includes(key))),
    ),
    ...Object.entries(properties).flatMap(([key, field]) =>
      path && /^(modes|results)$/.test(key) ? [] : describeObjects(field, path ? `${path}.${key}` : key),
    ),
  ]);
}

function describeModule({ name, help, inputs, outputs, parameters = {} }) {
  const ports = (declared) =>
    Object.entries(declared)
      .map(([port, { optional }]) => (optional ? `[${port}]` : port))
      .join(", ");
  const settings = Object.entries(parameters).map(([key, { help: meaning, default: fallback, choices }]) =>
    row(
      `\`${key}\``,
      [meaning, choices?.map((choice) => `'${choice}'`).join(", ")].filter(Boolean).join(" "),
      Number.isNaN(fallback) ? "" : fallback,
    ),
  );
  return [
    "",
    `## ${name}`,
    "",
    `\`${name} ${ports(inputs)} / ${ports(outputs)} $\``,
    "",
    help,
    ...(settings.length > 0 ? ["", ...table(["Parameter", "Meaning", "Default"], settings)] : []),
  ];
}

const cardRows = Object.entries({
  ...SUPPORTED_CARDS,
  "PBARL and PBEAML types": LIBRARY_SHAPES,
  "PARAM names that act": PARAMETER_NAMES,
  "Refused only if they would act": CONDITIONAL_CARDS,
  "Skipped with a note": HARMLESS_CARDS,
}).map(([kind, names]) => row(kind, names.join(", ")));

const page = (title, lead, lines) => `${[`# ${title}`, "", `${lead} ${NOTICE}`, ...lines].join("\n")}\n`;

export const REFERENCES = {
  "docs/reference/model-keys.md": page(
    "Model keys",
    "Where a heading repeats, each table is one alternative.",
    describeObjects(jsonSchema, ""),
  ),
  "docs/reference/modules.md": page(
    "Modules",
    "An input in brackets may be left blank, as may any output.",
    Array.from(modules.values()).flatMap(describeModule),
  ),
  "docs/reference/nastran-cards.md": page("Nastran cards", "Any other card stops the run and is named.", [
    "",
    ...table(["Kind", "Names"], cardRows),
  ]),
  "docs/reference/model.schema.json": `${JSON.stringify(jsonSchema)}\n`,
};

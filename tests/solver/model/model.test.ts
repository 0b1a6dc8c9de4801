import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeChunks, encode, encodedSize } from "../../../src-solver/model/codec.ts";
import { InputError } from "../../../src-solver/model/diagnostics.ts";
import { emptyScope, evaluateText } from "../../../src-solver/model/formula/evaluate.ts";
import { runDeck, runModel, solved } from "../../support/running.ts";

const compute = (text, units = "SI") => evaluateText(text, emptyScope(units)).numbers;

test("formulas know precedence and units", () => {
  const values = {
    "-2^2": -4,
    "2^3^2": 512,
    "1 + 2 * 3 > 6 and not 0": 1,
    "210 GPa": 210e9,
    "7.85 g/cm³": 7850,
    "1 ft / 2 in": 6,
    "sin(30 deg)": 0.5,
    "sqrt(4 m^2) + 1 mm": 2.001,
    "1 psi": 6894.757293168,
  };
  for (const [text, value] of Object.entries(values)) expect(compute(text)).toBeWithin(value, "1e-9%");
  expect(compute("7850 kg/m^3", "mm-t-s")).toBeWithin(7.85e-9, "1e-9%");
  const refusals = {
    "1 m + 1 kg": /mixes m with kg/,
    "0,5": /decimal point/,
    "3 mmm": /not a unit/,
    "1/0": /no finite value/,
    constructor: /not defined/,
    [`${"(".repeat(99)}1`]: /nested more than/,
  };
  for (const [text, message] of Object.entries(refusals)) expect(() => compute(text)).toThrow(message);
});

test("random arithmetic agrees with the same tree evaluated directly, and random text is only ever refused", async () => {
  const operations = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.integer({ min: -9, max: 9 }).map((value) => [`${value}`, value]),
      fc
        .tuple(tie("tree"), fc.constantFrom("+", "-", "*"), tie("tree"))
        .map(([a, sign, b]) => [`(${a[0]} ${sign} ${b[0]})`, operations[sign](a[1], b[1])]),
    ),
  }));
  await fc.assert(fc.property(tree, ([text, value]) => compute(text) === value));
  const tokens = fc.array(
    fc.constantFrom("1", ".", "e", "m", "/", "^", "(", ")", "[", "]", ",", "max", "'a'", " ", "-", "<", "and", "%"),
  );
  await fc.assert(
    fc.property(tokens, (pieces) => {
      try {
        expect(compute(pieces.join(""))).toBeDefined();
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
  );
});

test("any data survives being stored", () => {
  const leaf = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.float64Array(),
    fc.int32Array(),
    fc.constantFrom(Infinity, Number.NaN, { $array: "x", $$: 1 }),
  );
  const property = fc.property(fc.array(leaf), (data) => {
    const pieces = encode(data);
    const spell = (value) =>
      JSON.stringify(value, (_key, entry) =>
        ArrayBuffer.isView(entry) || typeof entry === "number" ? `${entry}` : entry,
      );
    expect(spell(decodeChunks(encodedSize(pieces), pieces.values()))).toBe(spell(data));
  });
  return fc.assert(property);
});

const BEAM = readFileSync("resources/examples/twisted-beam/model.yaml", "utf8");

test("a parameter set from outside reaches the mesh and the outputs", async () => {
  const [coarse, fine] = [await solved(BEAM), await solved(BEAM, { overrides: { divisions: "24" } })];
  expect([coarse.model.elements, fine.model.elements]).toEqual([24, 96]);
  expect(fine.outputs.inPlaneDeflection).toBeWithin(0.005424, "1%");
  expect((await runModel(BEAM, { overrides: { divisons: "24" } })).errors.join()).toMatch(
    /no such parameter. Did you mean "divisions"/,
  );
});

test("a model's faults are reported together, each with its line and cure", async () => {
  const { errors } = await runModel(
    [
      "parameters: { a: b, b: a }",
      "mesh:",
      "  patches: [{ name: p, divisions: [2, 2], x: u, y: v }]",
      "structure:",
      "  shells:",
      "    - { on: p, material: steel, thickness: 3 kg }",
      "    - { on: p, material: steel, thicknes: 3 }",
      "loads:",
      "  - { type: wind }",
      "outputs: { peak: max(1 + }",
    ].join("\n"),
  );
  const expected = [
    /^1: Parameter .* depends on itself/,
    /^6: .*"3 kg" is in kg. Give it a unit like m/,
    /^7: "thicknes" is not a known key.*Did you mean "thickness"/,
    /^9: .*Use one of: force/,
    /^10: outputs.peak/,
  ];
  for (const pattern of expected) expect(errors).toContainEqual(expect.stringMatching(pattern));
  expect(
    (await runModel(BEAM.replace("material: strip steel", "material: strip stele").replace("on: strip.u0", "on: root")))
      .errors,
  ).toEqual([expect.stringMatching(/^25: The material "strip stele" is not defined. Did you mean "strip steel"/)]);
});

test("deep nesting, alias bombs and huge meshes are refused", async () => {
  expect((await runModel(`title: ${"[".repeat(1e5)}`)).errors.join()).toMatch(/nested more than 40/);
  const bomb = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${new Array(9).fill(`*a${i}`)}]`);
  expect((await runModel(["a0: &a0 [1]", ...bomb].join("\n"))).errors.join()).toMatch(/alias/);
  expect((await runModel(BEAM, { overrides: { divisions: "1e6" } })).errors.join()).toMatch(/the limit is 5000000/);
});

test("a damaged model is checked or refused, never a crash", () => {
  const texts = ["twisted-beam", "hemisphere-slosh"].map((name) =>
    readFileSync(`resources/examples/${name}/model.yaml`, "utf8").replace("divisions: 24", "divisions: 4"),
  );
  const junk = fc.constantFrom("", "\n", "null", "-1", "[", "}", "&a ", "*a", ": ", "1e99", "__proto__", "\t", "- ");
  const property = fc.asyncProperty(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(900), fc.nat(9), junk), { maxLength: 3 }),
    async (text, edits) => {
      const result = await runModel(
        edits.reduce((damaged, [at, cut, put]) => damaged.slice(0, at) + put + damaged.slice(at + cut), text),
        { checkOnly: true },
      );
      expect(result.errors.length > 0).toBe(result.status !== "done");
    },
  );
  return fc.assert(property);
});

test("outputs are in SI whatever the model's units, and named units expose an implausible density", async () => {
  const spring = {
    mesh: { grids: [[1, 0, 0, 0]] },
    structure: { springs: [{ on: 1, direction: "x", stiffness: "2 kN/m" }] },
  };
  const result = await solved({
    units: "mm-t-s",
    ...spring,
    loads: [{ type: "force", on: 1, value: [10, 0, 0] }],
    outputs: { stretch: "displacement.x[1]", lost: "modes.frequency[1]" },
  });
  expect(result.field("displacement", "x").get(1)).toBeWithin(5, 1e-12);
  expect(result.outputs).toEqual({ stretch: expect.closeTo(0.005, 12), lost: null });
  const deck = ["GRID,1", "GRID,2,,1.", "CONROD,1,1,2,1,1.", "MAT1,1,210000.,,.3,7850."];
  expect((await runDeck(deck, { units: "mm-t-s", checkOnly: true })).warnings.join()).toMatch(/Sound would travel at/);
});

import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { shippedSequences } from "../../../src-solver/run/shipped-sequences.ts";
import { hertz, runFile, runModel, solved, write } from "../../support/running.ts";

const oscillator = {
  mesh: { grids: [[1, 0, 0, 0]] },
  structure: {
    masses: [{ on: 1, mass: 2 }],
    springs: ["x", "y", "z"].map((direction, i) => ({ on: 1, direction, stiffness: 8 * (i + 1) })),
  },
};
const withSequence = (text, request = {}) => runModel(oscillator, { sequence: write("mine.seq", text), ...request });
const check = (text) => runFile(write("mine.seq", text), { checkOnly: true });
const program = (body) => `BEGIN TEST $\n${body.join(" $\n")} $\nEND $`;
const { sequences } = shippedSequences();

test.each(Array.from(sequences.keys()))("the shipped sequence %s passes the checker", async (name) => {
  expect((await check(sequences.get(name).text)).errors).toEqual([]);
});

test("an edited copy, and an ALTER of the original, change the result", async () => {
  const copy = readFileSync(sequences.get("modes").file, "utf8").replace("GPWG ", "ADD KGG / KGG / ALPHA=4 $\nGPWG ");
  expect((await withSequence(copy)).hz[0]).toBeWithin(hertz(16), 1e-12);
  const alter = "COMPILE modes $\nALTER 'EMA' $\nDEFAULT // HEAVIER = 1 $\nadd mgg / mgg / alpha=heavier $\nENDALTER $";
  expect((await withSequence(alter, { overrides: { heavier: "4" } })).hz[0]).toBeWithin(hertz(1), 1e-12);
});

test("structured and classic control statements compute what they say", async () => {
  const body = [
    [
      "PARAM // N = 0, SUM = 0",
      "LABEL TOP",
      "PARAM // N = N + 1",
      "IF (N == 1) THEN",
      "PARAM // SUM = SUM + 100",
      "ELSE IF (MOD(N, 2) == 0) THEN",
    ],
    [
      "CALL HALF N / H",
      "PARAM // SUM = SUM + H",
      "ELSE",
      "COND SKIP, -1",
      "PARAM // SUM = 0",
      "LABEL SKIP",
      "ENDIF",
      "REPT TOP, 3",
    ],
    ["EQUIV SUM / TOTAL", "PRTPARM N, TOTAL", "EXIT", "PRTPARM N"],
  ].flat();
  const result = await withSequence(`${program(body)}\nSUBDMAP HALF X / Y $\nPARAM // Y = X / 2 $\nEND $`);
  expect([result.column("numbers", "N"), result.column("numbers", "TOTAL")]).toEqual([[4], [103]]);
});

test("the matrix modules satisfy the identities of algebra", async () => {
  const result = await withSequence(
    program([
      "EMA MODEL / KGG",
      "CASE MODEL / BC",
      "GP4 BC, KGG / USET",
      "VEC USET / V / SET='free'",
      "PARTN KGG, V, V / , , , K",
      "CHKPNT K",
      "MATGEN / ONES / KIND='partition', ROWS=3, LAST=3",
      "TRNSP ONES / ROW",
      "MPYAD ONES, ROW, K / A",
      "SOLVE A / INVERSE",
      "MPYAD A, INVERSE / UNIT",
      "MATGEN / EYE / ROWS=3",
      "ADD UNIT, EYE / ZERO / BETA=-1",
      "MATINFO ZERO / , , , ERROR",
      "MERGE , , , A, V, V / BIG",
      "DIAGONAL BIG / D / POWER=2",
      "MATINFO D / ROWS, , ENTRY / ROW=2",
      "PRTPARM ERROR, ROWS, ENTRY",
      "MATPRN A",
    ]),
  );
  expect(result.errors).toEqual([]);
  expect(["ERROR", "ROWS", "ENTRY"].map((name) => result.column("numbers", name)[0])).toEqual([
    expect.closeTo(0, 14),
    6,
    17 ** 2,
  ]);
  expect(Array.from(result.dataset("A").matrix.values)).toEqual([9, 1, 1, 1, 17, 1, 1, 1, 25]);
});

test("the checker finds every kind of mistake, at its line, without running anything", async () => {
  const { errors } = await check(
    program([
      "EMA MODEL / K, M",
      "RAED K, M / L",
      "ADD K, Q / X",
      "GP4 K, M / U",
      "ADD K / X / GAMMA=1",
      "IF (1) THEN",
      "ADD K / Y",
      "ENDIF",
      "MATPRN Y",
      "JUMP AWAY",
    ]),
  );
  const expected = [
    /^3: There is no module RAED/,
    /^4: Q is used before/,
    /^5: K is of type matrix, where type constraints/,
    /^6: ADD has no parameter GAMMA/,
    /^10: Y is not made on every path/,
    /^11: There is no LABEL AWAY/,
  ];
  expect(errors.toSorted((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
});

test("endless loops, recursion, deep nesting and matrices that do not fit are refused", async () => {
  expect((await withSequence(program(["DO WHILE (1)", "ENDDO"]))).errors.join()).toMatch(/Check that this loop ends/);
  expect((await check(`${program(["CALL A"])}\nSUBDMAP A $\nCALL A $\nEND $`)).errors.join()).toMatch(/A calls itself/);
  expect(
    (await check(program([...new Array(70).fill("IF (1) THEN"), ...new Array(70).fill("ENDIF")]))).errors.join(),
  ).toMatch(/nested more than 64/);
  const mismatch = await withSequence(program(["EMA MODEL / K", "MATGEN / I / ROWS=2", "ADD K, I / X"]));
  expect([mismatch.status, mismatch.errors]).toEqual([
    "invalid",
    [expect.stringMatching(/^4: ADD: a 6 × 6 and a 2 × 2 matrix cannot be added/)],
  ]);
});

test("a damaged sequence is run or refused, never a crash", () => {
  const pieces = sequences.get("modes").text.split(/([ ,/$()\n]+)/);
  const token = fc.constantFrom(...pieces.filter(Boolean), "", "ELSE", "'", "LABEL", "COMPILE", "SUBDMAP", "-1");
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(pieces.length - 1), token), { maxLength: 3 }),
    async (edits) => {
      const text = edits.reduce((damaged, [at, put]) => damaged.with(at, put), pieces).join("");
      const result = await (/I = I \+ 1 \$/.test(text) ? withSequence(text) : check(text));
      expect(result.errors.length > 0).toBe(result.status !== "done");
    },
  );
  return fc.assert(property);
});

test.each(["wet-modes", "wet-modes-modal"])(
  "%s reuses the rest when only the request, or only the liquid, changes",
  async (sequence) => {
    const stored = new Map();
    const tank = {
      shape: { type: "box", length: 2, width: 1, height: 1 },
      wall: { material: "steel", thickness: 0.01 },
      elementSize: 0.5,
    };
    const model = (level, count) => ({ tanks: [{ ...tank, level }], liquid: { dryModes: 30 }, modes: { count } });
    const first = await solved(model(0.5, 3), { stored, sequence });
    expect(first.reused).toEqual([]);

    const moreModes = await solved(model(0.5, 5), { stored, sequence });
    expect(moreModes.reused).toEqual(expect.arrayContaining(["EMA", "FLBMG", "GP4", "PROJECT", "GFSMA"]));
    expect(moreModes.steps.findLast(({ module }) => module === "READ").cached).toBe(false);
    expect(moreModes.hz[2]).toBeWithin(first.hz[2], "1e-7%");

    const newLiquid = await solved(model(0.7, 3), { stored, sequence });
    expect(newLiquid.reused).toEqual(
      expect.arrayContaining(["EMA", "GP4", ...(sequence === "wet-modes" ? [] : ["READ"])]),
    );
    expect(newLiquid.reused).not.toContain("FLBMG");
    expect(newLiquid.hz).toEqual((await solved(model(0.7, 3), { sequence })).hz);
    expect((await solved(model(0.5, 3), { stored, sequence })).diagnostics).toEqual(first.diagnostics);
  },
);

import * as fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test, vi } from "vitest";
import { parseReal } from "../../../src-solver/formats/nastran/card.ts";
import { folder, hertz, runDeck, runFile, solved, write } from "../../support/running.ts";

const CONTROL = ["SOL 101", "CEND", "SPC = 1", "LOAD = 2", "DISP = ALL", "BEGIN BULK"];
/** A cantilever whose tip sags by 1/3 from bending and 1/10 from shear. */
const CARDS = [
  ["GRID", "1", "", "0.", "0.", "0."],
  ["GRID", "2", "", "10.", "0.", "0."],
  ["MAT1", "1", "1.+3", "5.+2"],
  ["PBAR", "1", "1", "2.", "1.", "1.", "1.", "", "", "", "", "", "", "", "", "", "", ".1", ".1"],
  ["CBAR", "7", "1", "1", "2", "0.", "1.", "0."],
  ["SPC1", "1", "123456", "1"],
  ["FORCE", "2", "2", "", "1.", "0.", "1.", "0."],
];
const SAG = 1 / 3 + 1 / 10;
const rows = (fields, width) =>
  Array.from({ length: Math.ceil(fields.length / width) }, (_, i) => fields.slice(width * i, width * (i + 1)));
const FORMATS = {
  small: ([name, ...fields]) =>
    rows(fields, 8).map((row, i) => [i ? "+" : name, ...row].map((field) => field.padEnd(8)).join("")),
  large: ([name, ...fields]) =>
    rows(fields, 4).map((row, i) => (i ? "*" : `${name}*`).padEnd(8) + row.map((field) => field.padStart(16)).join("")),
  tabs: ([name, ...fields]) => rows(fields, 8).map((row, i) => [i ? "+" : name, ...row].join("\t")),
  free: ([name, ...fields]) => rows(fields, 8).map((row, i) => [i ? "" : name, ...row].join(", ")),
  long: (card) => [card.join(",").toLowerCase()],
  tagged: ([name, ...fields]) =>
    rows(fields, 8).flatMap((row, i, all) => [
      [i ? `  +${name}${i}` : name, ...row, ...(i + 1 < all.length ? [`+${name}${i + 1}`] : [])].join(","),
      "$ a comment inside",
    ]),
};
const BULK = CARDS.flatMap(FORMATS.free);
const sagOf = (result) => result.subcases[0]?.displacements[2][1] ?? result.errors;

test("reals are read in every Nastran spelling", () => {
  const spellings = {
    "1.-3": 1e-3,
    "1.2D+1": 12,
    "-.5+2": -50,
    "7": 7,
    "+1.E 3": 1e3,
    "3.E-2": 0.03,
    "1.0 +7": 1e7,
    "1+2": 100,
  };
  for (const [text, value] of Object.entries(spellings)) expect(parseReal(text)).toBe(value);
  for (const text of ["", ".", "1 2", "1..", "E5", "0X10", "INFINITY"]) expect(parseReal(text)).toBeNaN();
});

test("cards in any order and any mixture of formats, encodings and line ends give the same answer", () => {
  const formats = fc.array(fc.constantFrom(...Object.keys(FORMATS)), { minLength: 7, maxLength: 7 });
  const encodings = fc.constantFrom(
    ["utf8", false],
    ["utf8", true],
    ["utf16le", true],
    ["utf16be", true],
    ["utf16le", false],
    ["win1252", false],
    ["utf32le", true],
  );
  const property = fc.asyncProperty(
    fc.shuffledSubarray(CARDS, { minLength: 7 }),
    formats,
    encodings,
    fc.constantFrom("\n", "\r\n", "\r"),
    async (cards, chosen, [encoding, addBOM], end) => {
      const lines = [...CONTROL, "$ Größe, 5 °C", ...cards.flatMap((card, i) => FORMATS[chosen[i]](card)), "ENDDATA"];
      expect(sagOf(await runFile(write("mixed.dat", iconv.encode(lines.join(end), encoding, { addBOM }))))).toBeWithin(
        SAG,
        1e-12,
      );
    },
  );
  return fc.assert(property);
});

test("a damaged deck is run or refused, never a crash, and every error has a line", () => {
  const text = [...CONTROL, ...CARDS.flatMap(FORMATS.small), "ENDDATA"].join("\n");
  const junk = fc.constantFrom(
    "",
    "\n",
    ",",
    "-1",
    "0",
    "THRU",
    "1.+999",
    "99999999999",
    "*",
    "=",
    "\t",
    "INCLUDE '",
    "SUBCASE 1\n",
    "é",
  );
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(text.length), fc.nat(9), junk), { maxLength: 4 }),
    async (edits) => {
      const result = await runDeck(
        edits.reduce((damaged, [at, cut, put]) => damaged.slice(0, at) + put + damaged.slice(at + cut), text),
      );
      expect(result.errors.length > 0).toBe(result.status !== "done");
      expect(result.errors.filter((message) => !/^\d+: /.test(message))).toEqual([]);
    },
  );
  return fc.assert(property);
});

test("continuations may stand apart from their cards, and bulk data needs no control sections", async () => {
  const [first, , second, , third] = FORMATS.tagged(CARDS[3]);
  const others = CARDS.filter(([name]) => name !== "PBAR").flatMap(FORMATS.small);
  expect(sagOf(await runDeck([others[0], third, first, others.slice(1), second]))).toBeWithin(SAG, 1e-12);
  expect(sagOf(await runDeck(["BEGIN BULK", BULK]))).toBeWithin(SAG, 1e-12);
});

test("INCLUDE may be unquoted, split, nested or symbolic, and a missing file lists where it was sought", async () => {
  write("parts/a.inc", `${BULK[0]}\ninclude b.inc $ beside this file`);
  write("parts/b.inc", `${BULK[1]}\nINCLUDE 'top.inc'`);
  write("top.inc", "INCLUDE 'PARTS:rest.inc'");
  write("elsewhere/rest.inc", BULK.slice(2).join("\n"));
  vi.stubEnv("PARTS", `${folder}/elsewhere`);
  expect(sagOf(await runDeck([CONTROL, "INCLUDE 'parts\\", "   a.inc'", "ENDDATA"]))).toBeWithin(SAG, 1e-12);
  vi.unstubAllEnvs();
  expect((await runDeck([CONTROL, BULK, "INCLUDE 'gone.inc'"])).errors).toEqual([
    expect.stringMatching(/gone.inc" is not found. Tried .*gone.inc/),
  ]);
});

test("check reports every problem at once, each at its line", async () => {
  write("loop.inc", "INCLUDE 'loop.inc'");
  const faults = [
    ["GRID,2,,1.,1.,1.", /duplicate: grid 2 is already defined at line 8/],
    ["CROD,8,4,1,9001", /CROD 8 refers to grid 9001, which is not defined/],
    ["PSHELL,5,44,.1", /PSHELL 5 refers to material 44/],
    ["CQUAD4,9,6,1,2,3,4", /Element 9 is inverted/],
    ["CGAP,10,1,1,2", /CGAP is not supported/],
    ["PARAM,INREL,-2", /PARAM INREL is not supported/],
    ["this is not a card", /fits no card/],
    ["CONM2,11,2,,heavy", /"HEAVY" for M in field 5/],
    ["PROD,4,1,1.,,,,,3.", /in field 9, which is not supported/],
  ];
  const sound = ["GRID,3,,0.,5.,0.", "GRID,4,,10.,6.,0.", "PSHELL,6,1,.1", "INCLUDE 'loop.inc'", "ENDDATA"];
  const { errors, status } = await runDeck([CONTROL, BULK, faults.map(([line]) => line), sound], { checkOnly: true });
  expect(status).toBe("invalid");
  for (const [i, [, pattern]] of faults.entries())
    expect(errors.find((message) => pattern.test(message))).toMatch(new RegExp(`^${16 + i}: `));
  expect(errors.join()).toMatch(/INCLUDE forms a cycle: loop.inc → loop.inc/);
  expect(errors).toHaveLength(faults.length + 1);
});

test("what cannot change the answer gets one note, and what can stops the run", async () => {
  const quiet = await runDeck([
    CONTROL,
    BULK,
    "PLOTEL,1,1,2",
    "PLOTEL,2,1,2",
    "PARAM,POST,-1",
    "PLOAD1,77,7,FY,FR,0.,1.",
    "ENDDATA",
  ]);
  expect(sagOf(quiet)).toBeWithin(SAG, 1e-12);
  expect(quiet.notes.filter((message) => /PLOTEL|POST|PLOAD1/.test(message))).toHaveLength(3);
  expect((await runDeck([CONTROL, BULK, "PLOAD1,2,7,FY,FR,0.,1."])).errors).toEqual([
    expect.stringMatching(/PLOAD1 is not supported/),
  ]);
  expect((await runDeck(["TEMP(LOAD)=3", BULK].toSpliced(1, 0, "BEGIN BULK"))).errors.join()).toMatch(
    /TEMP\(LOAD\)=3" is not supported/,
  );
  expect((await runDeck(["ALTER 3,4 $", "ENDALTER $", CONTROL, BULK])).errors.join()).toMatch(
    /ALTER 3,4.*not supported/,
  );
});

test("curved systems place grids, loads and results, and LOAD combines sets", async () => {
  const result = await solved([
    CONTROL,
    ["CORD2C,1,,0.,0.,0.,0.,0.,1.", ",1.,0.,0.", "CORD2S,2,1,0.,0.,0.,0.,0.,1.", ",1.,90.,0.", "GRDSET,,,,,,,456"],
    ["GRID,1", "GRID,2,2,10.,60.,30.,2", "MAT1,1,1.+3,,.3,2.", "CONROD,1,1,2,1,2.", "SPC1,1,123,1", "SPC,1,2,23"],
    ["FORCE,3,2,2,5.,1.", "GRAV,4,,1.,0.,0.,-1.", "LOAD,2,2.,3.,3,.5,4", "ENDDATA"],
  ]);
  expect(result.subcases[0].displacements[2][0]).toBeWithin(((30 - 20 * 0.5) * 10) / 2e3, 1e-12);
});

test.each([
  ["PBEAML", "CBEAM", 1],
  ["PBARL", "CBAR", 0],
])("%s has Nastran's inertia in twist", async (property, element, modes) => {
  const { hz } = await solved([
    [
      "SOL 103",
      "CEND",
      "METHOD=1",
      "BEGIN BULK",
      "EIGRL,1,,,5",
      "GRID,1,,,,,,123456",
      "GRID,2,,10.,,,,2356",
      "MAT1,1,1.+3,5.+2,,2.",
    ],
    [`${property},1,1,,ROD`, ",1.", `${element},1,1,1,2,0.,1.,0.`, "ENDDATA"],
  ]);
  expect(hz).toEqual([...new Array(modes).fill(expect.closeTo(hertz(5), 12)), expect.closeTo(hertz(10), 12)]);
});

test("subcases without a METHOD choose what each mode prints, and DIAG 23 lists the sets", async () => {
  const chain = [1, 2, 3].flatMap((i) => [`CELAS4,${i},1.,${i},${i - 1}`, `CMASS4,${i},1.,${i}`]);
  const control = [
    "SOL 3",
    "DIAG 23",
    "CEND",
    "METHOD=1",
    "SET 5 = 1 THRU 3 EXCEPT 2",
    "SUBCASE 1",
    "MODES=2",
    "DISP=5",
    "SUBCASE 3",
    "DISP=NONE",
  ];
  const result = await solved([control, "BEGIN BULK", "EIGR,1,GIV,,,,3", ",MAX", chain, "ENDDATA"]);
  expect(result.hz[0]).toBeWithin(hertz(4 * Math.sin(Math.PI / 14) ** 2), 1e-12);
  expect(
    Object.entries(result.subcases[0].modeShapes).map(([mode, shape]) => `${mode}: ${Object.keys(shape)}`),
  ).toEqual(["1: 1,3", "2: 1,3"]);
  expect(result.column("setsByFreedom", "set").filter((set) => set === "retained")).toHaveLength(3);
});

test("PLOAD4 on a solid starts its corner pressures at G1", async () => {
  const grids = [0, 1, 3, 2, 4, 5, 7, 6].map(
    (bits, i) => `GRID,${i + 1},,${bits & 1}.,${(bits >> 1) & 1}.,${bits >> 2}.`,
  );
  const cube = [
    "MAT1,1,1.+3,,.3",
    "PSOLID,1,1",
    "CHEXA,1,1,1,2,3,4,5,6,7,8",
    "SPC1,1,123,1,THRU,4",
    "PLOAD4,2,1,36.,72.,0.,0.,6,8",
  ];
  const result = await solved([CONTROL.toSpliced(2, 0, "OLOAD=ALL"), grids, cube, "ENDDATA"]);
  expect([5, 6, 7, 8].map((id) => result.field("load", "z").get(id))).toEqual(
    [-4, -8, -10, -5].map((force) => expect.closeTo(force, 10)),
  );
});

test.each([
  ["READFILE COSHYD1", "wet-modes"],
  ["READFILE COSHYD2", "wet-modes-modal"],
  ["ALTER 1,1 $\nBEGIN HYDROELASTIC ANALYSIS - MODAL FORMULATION $\nENDALTER", "wet-modes-modal"],
  ["", "wet-modes"],
])("%j chooses %s", async (line, sequence) => {
  const fluid = [
    "GRID,1",
    "GRID,2,,1.",
    "GRID,3,,,1.",
    "GRID,4,,,,1.",
    "MATF,1,1.",
    "CFTETRA,1,1,1,2,3,4",
    "EIGRL,1,,,1",
    "PARAM,NEWMODE,-1",
  ];
  const result = await runDeck(["SOL 3,0", line, "CEND", "METHOD=1", "BEGIN BULK", fluid, "ENDDATA"], {
    checkOnly: true,
  });
  expect([result.status, result.sequence]).toEqual(["done", sequence]);
  expect(result.notes.join()).toMatch(/NEWMODE asks for a restart.*is computed/);
  expect(result.warnings.join()).toMatch(/KCOMP has its default/);
});

test("STATSUB tightens a string, which then has the frequency of a mass on two taut threads", async () => {
  const control = [
    "SOL 103",
    "CEND",
    "SPC=1",
    "SUBCASE 1",
    "LOAD=1",
    "SUBCASE 2",
    "STATSUB=1",
    "METHOD=1",
    "BEGIN BULK",
  ];
  const string = [
    "GRID,1",
    "GRID,2,,1.",
    "GRID,3,,2.",
    "MAT1,1,1.+9,,.3",
    "PROD,1,1,1.",
    "CROD,1,1,1,2,2,1,2,3",
    "CONM2,9,2,,4.",
  ];
  const result = await solved([
    control,
    string,
    "SPC1,1,123,1",
    "SPC1,1,23,3",
    "FORCE1,1,3,50.,1,2",
    "EIGRL,1,,,1",
    "ENDDATA",
  ]);
  expect(result.subcases.map(({ id }) => id)).toEqual([1, 2]);
  expect(result.hz[0]).toBeWithin(hertz(25), "1e-4%");
});

test("equations that refer to each other are solved together, and a loop of them is refused", async () => {
  const deck = (factor) => [
    CONTROL.with(2, "MPC = 1"),
    "CELAS4,1,1.,1",
    "CELAS4,2,1.,2",
    "CELAS4,3,1.,3",
    "SLOAD,2,3,1.",
    "MPC,1,1,,1.,2,,-1.",
    `MPC,1,2,,1.,1,,${factor}`,
    ",,3,,-1.",
    "ENDDATA",
  ];
  expect((await solved(deck("-.5"))).subcases[0].displacements[1][0]).toBeWithin(2 / 9, 1e-14);
  expect((await runDeck(deck("-1."))).errors.join()).toMatch(/form a closed loop/);
});

import { expect, test } from "vitest";
import { describeKernels, withThreads } from "../../support/matrices.ts";
import { hertz, runDeck, runModel, solved } from "../../support/running.ts";

const g = 9.80665;
const slosh = (k, depth) => hertz(g * k * Math.tanh(k * depth));
const box = { type: "box", length: 2, width: 1, height: 1.5 };
const wall = { material: "steel", thickness: 0.01 };

withThreads(2);

describeKernels(() => {
  test("a rigid cylinder sloshes at the roots of Bessel's functions, with the masses of linear theory", async () => {
    const tank = {
      shape: { type: "cylinder", radius: 1, height: 2 },
      wall: "rigid",
      level: 1,
      elementSize: 0.06,
      sectors: 48,
    };
    const result = await solved({ tanks: [tank], modes: { count: 5 } });
    for (const [mode, root] of [1.8412, 1.8412, 3.0542, 3.0542, 3.8317].entries())
      expect(result.hz[mode]).toBeWithin(slosh(root, 1), "0.6%");
    expect(result.column("modes", "waves")).toEqual([1, 1, 2, 2, 0]);
    const [first, twin] = result.column("modes", "shareX");
    expect(first + twin).toBeWithin((2 * Math.tanh(1.8412)) / (1.8412 * (1.8412 ** 2 - 1)), "0.5%");
  });
});

test("a box converges at second order, and its surface pressure is ρ g times the wave height", async () => {
  const run = (elementSize) =>
    solved({ tanks: [{ shape: box, wall: "rigid", level: 1, elementSize }], modes: { count: 1, normalise: "max" } });
  const [coarse, fine] = [await run(0.25), await run(0.125)];
  const exact = slosh(Math.PI / 2, 1);
  expect((coarse.hz[0] - exact) / (fine.hz[0] - exact)).toBeWithin(4, 0.3);
  const pressures = fine.field("pressure", "value");
  for (const [id, height] of fine.field("waveHeight", "value"))
    expect(pressures.get(id)).toBeWithin(1000 * g * height, 1e-2);
});

const arc = (to, centre) => ({ to, centre });
test.each([
  ["a sphere", { type: "sphere", radius: 1 }, 1.3, (Math.PI * 1.3 ** 2 * (3 - 1.3)) / 3, 1],
  ["a cone", { type: "revolution", start: [0, 0], profile: [[1, 2]] }, 1, Math.PI / 12, 1],
  [
    "an ellipsoidal dome and a barrel, from the top down",
    { type: "revolution", start: [1, 2], profile: [[1, 0.5], arc([0, 0], [0, 0.5])] },
    1,
    Math.PI * (1 / 3 + 0.5),
    1,
  ],
  [
    "a torus",
    {
      type: "revolution",
      start: [2, 0],
      profile: [arc([2.5, 0.5], [2, 0.5]), arc([2, 1], [2, 0.5]), arc([1.5, 0.5], [2, 0.5]), arc([2, 0], [2, 0.5])],
    },
    0.5,
    Math.PI ** 2 / 2,
    1,
  ],
  [
    "a barrel over an inverted cone",
    {
      type: "revolution",
      start: [0, 1],
      profile: [
        [1, 0],
        [1, 2],
      ],
    },
    0.5,
    Math.PI * (0.5 - 7 / 24),
    1,
  ],
  [
    "a floor with a ridge",
    {
      type: "revolution",
      start: [0, 0],
      profile: [
        [1, 1],
        [2, 0],
        [2, 2],
      ],
    },
    0.5,
    Math.PI * (1 / 24 + 2 - 37 / 24),
    2,
  ],
])("the mesh of %s holds its volume exactly", async (_name, shape, level, volume, bodies) => {
  const result = await solved({
    tanks: [{ shape, wall, level, support: "girth", elementSize: 0.2, sectors: 24 }],
    modes: { count: 2 },
  });
  const volumes = result.column("liquid", "volume");
  expect(volumes).toHaveLength(bodies);
  expect(volumes.reduce((a, b) => a + b)).toBeWithin(volume, "1e-8%");
  expect(result.warnings).toEqual([]);
});

/** Water 2 deep on a rigid piston of area 1 and mass 50, whose mesh does not match the water's. */
const piston = (liquid) => ({
  mesh: {
    patches: [
      { name: "piston", divisions: [3, 2], triangles: true, x: "u", y: "v" },
      { name: "water", divisions: [2, 5, 3], x: "u", y: "v", z: "2 * w", join: false },
    ],
  },
  materials: [{ name: "light", youngsModulus: 1e9, poissonsRatio: 0, density: 5000 }],
  structure: {
    shells: [{ on: "piston", material: "light", thickness: 0.01 }],
    rigidLinks: [{ from: 1, on: "piston" }],
    springs: [{ on: 1, direction: "z", stiffness: 1e6 }],
  },
  supports: [{ on: 1, fix: ["x", "y", "rx", "ry", "rz"] }],
  liquid: { regions: [{ on: "water" }], walls: [{ on: "piston" }], ...liquid },
  modes: { count: 1, from: 3, normalise: "point", grid: 1, direction: "z" },
});

test("a piston carries the whole column of water, through a mesh that does not match", async () => {
  const weightless = await solved(piston({ zeroPressure: [{ on: "water.w1" }] }));
  expect(weightless.hz[0]).toBeWithin(hertz(1e6 / 2050), "1e-7%");
  expect(weightless.field("pressure", "value").get(13)).toBeWithin(-2000 * (1e6 / 2050), "1e-7%");
  expect(weightless.column("modes", "shareZ")[0]).toBeWithin(1, 1e-9);

  // The surface's stiffness and the floor's cancel, since the water only rides up and down.
  const sloshing = piston({ freeSurfaces: [{ on: "water.w1" }], walls: [{ on: "piston", gravity: [0, 0, -g] }] });
  const heavy = await solved({ ...sloshing, modes: { ...sloshing.modes, from: 3.5, count: 1 } });
  expect(heavy.hz[0]).toBeWithin(hertz(1e6 / 2050), "1e-6%");
  expect(heavy.field("pressure", "value").get(13)).toBeWithin(1000 * g - 2000 * (1e6 / 2050), "1e-5%");
});

test("a sealed liquid locks the piston if it is incompressible, and is a spring if it is not", async () => {
  expect((await solved(piston({}))).hz).toEqual([]);
  const springy = await solved(piston({ volumeStiffness: 1e12 }));
  const mean = Array.from(springy.field("pressure", "value").values()).reduce((a, b) => a + b) / 72;
  expect(mean).toBeWithin(1e12, "1e-6%");
  expect(springy.hz[0]).toBeGreaterThan(hertz(1e12 / 2050));
});

test("a free, full, pressurised tank has six rigid modes that carry all of its mass", async () => {
  const tank = { shape: { type: "sphere", radius: 1 }, wall, fill: 1, support: "none", elementSize: 0.3, sectors: 24 };
  const plain = await solved({ tanks: [tank], modes: { count: 7 } });
  expect(plain.hz.slice(0, 6)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(
    plain
      .column("modes", "shareX")
      .slice(0, 6)
      .reduce((a, b) => a + b),
  ).toBeWithin(1, 1e-6);
  const pressurised = await solved({ tanks: [{ ...tank, ullagePressure: "20 bar" }], modes: { count: 7 } });
  expect(pressurised.hz[6]).toBeGreaterThan(plain.hz[6]);
  expect(pressurised.hz[5]).toBeLessThan(0.01 * plain.hz[6]);
});

test("the reactions of a slosh mode balance the momentum of wall and water", async () => {
  const result = await solved({ tanks: [{ shape: box, wall, level: 0.83, elementSize: 0.25 }], modes: { count: 1 } });
  const shear = Array.from(result.field("reaction", "x").values()).reduce((a, b) => a + b);
  expect(Math.abs(shear)).toBeWithin(
    result.column("modes", "eigenvalue")[0] * Math.sqrt(result.column("modes", "massX")[0]),
    "0.1%",
  );
});

test("the modal formulation approaches the direct one from above, and warns when its basis is short", async () => {
  const model = (liquid) => ({
    tanks: [{ shape: box, wall, level: 1, surface: "zeroPressure", elementSize: 0.4 }],
    liquid,
    modes: { count: 4 },
  });
  const [direct, few, all] = [
    await solved(model({})),
    await solved(model({ dryModes: 6 })),
    await solved(model({ dryModes: 500 })),
  ];
  expect([direct.sequence, few.sequence]).toEqual(["wet-modes", "wet-modes-modal"]);
  for (const [mode, hz] of direct.hz.entries()) {
    expect(all.hz[mode]).toBeWithin(hz, "1e-4%");
    expect(few.hz[mode]).toBeGreaterThan(hz);
  }
  expect(few.warnings.join()).toMatch(/6 dry modes can be trusted only up to/);
  expect(all.warnings).toEqual([]);
});

test("separate liquids each keep their own volume and gravity", async () => {
  const tank = { shape: box, wall: "rigid", level: 1, elementSize: 0.125 };
  const { hz } = await solved({
    tanks: [tank, { ...tank, name: "moon", origin: [5, 0, 0], gravity: g / 1.44, density: 70 }],
    modes: { count: 2 },
  });
  expect(hz[1]).toBeWithin(slosh(Math.PI / 2, 1), "0.3%");
  expect(hz[0]).toBeWithin(hz[1] / 1.2, "1e-6%");
});

const halfBox = (elements, rest = [], control = []) => [
  "SOL 3,0",
  "CEND",
  "METHOD=1",
  "DISP=ALL",
  control,
  "BEGIN BULK",
  "EIGR,1,GIV,,,,3",
  "PARAM,COMPTYP,1",
  "MATF,2,9.355-4",
  "GRAV,3,,386.,0.,0.,-1.",
  Array.from({ length: 8 }, (_, i) => `GRID,${i + 1},,${6 * (i & 1)}.,${6 * (i & 2)}.,${3 * (i & 4)}.`),
  elements,
  rest,
  "ENDDATA",
];
const BRICK = ["CFHEX2,1,2,1,2,4,3,5,6", ",8,7", "CFFREE,1,3,6"];

test("one CFHEX2 in a rigid half box has the three roots of NASTRAN's formulation", async () => {
  const { hz, subcases } = await solved(halfBox(BRICK));
  for (const [mode, expected] of [2.66663, 4.3249, 4.3249].entries()) expect(hz[mode]).toBeWithin(expected, "0.01%");
  expect(Object.keys(subcases[0].modeFields.waveHeight[1])).toEqual(["5", "6", "7", "8"]);
});

test.each([
  ["CFHEX1", ["CFHEX1,1,2,1,2,4,3,5,6", ",8,7", "CFFREE,1,3,6"]],
  ["CFWEDGE", ["CFWEDGE,1,2,1,2,4,5,6,8", "CFWEDGE,2,2,1,4,3,5,8,7", "CFFREE,1,3,5,,2,3,5"]],
  [
    "CFTETRA",
    ["1,2,4,6", "1,4,3,7", "1,5,6,7", "4,6,8,7", "1,4,7,6"]
      .map((grids, i) => `CFTETRA,${i + 1},2,${grids}`)
      .concat("CFFREE,3,3,3,,4,3,3"),
  ],
])(
  "%s elements fill the box, and a plane of zero pressure leaves only antisymmetric modes",
  async (_name, elements) => {
    const result = await solved(halfBox(elements, ["SPC1,9,1,1,3,5,7"], ["SPC=9"]));
    expect(result.column("liquid", "volume")[0]).toBeWithin(864, "1e-10%");
    expect(result.hz).toHaveLength(2);
    expect(result.field("pressure", "value").get(5)).toBe(0);
  },
);

test("a wall that wets nothing, a surface on the floor and a level above the rim are named", async () => {
  const far = [11, 12, 13].map((id, i) => `GRID,${id},,${i & 1}.,${i >> 1}.,-5.`);
  const dry = await runDeck(
    halfBox(BRICK, [...far, "MAT1,1,1.+7,,.3,1.", "PTRIA2,1,1,.1", "CTRIA2,9,1,11,12,13", "CFLSTR,1,3,9"]),
  );
  expect(dry.errors).toEqual([expect.stringMatching(/^27: The wall element 9 wets nothing/)]);
  expect((await runDeck(halfBox([...BRICK.slice(0, 2), "CFFREE,1,3,1"]))).errors).toEqual([
    expect.stringMatching(/Face 1 of element 1 does not face up/),
  ]);
  expect((await runModel({ tanks: [{ shape: box, wall, level: 2 }] })).errors).toEqual([
    expect.stringMatching(/^2: The level, 2, is above the 1.5/),
  ]);
});

test("a sequence that leaves the liquid out says so", async () => {
  const { warnings } = await solved(
    { tanks: [{ shape: box, wall, fill: 0.5, elementSize: 0.5 }] },
    { sequence: "modes" },
  );
  expect(warnings.join()).toMatch(/leaves the liquid out/);
});

test("a baffle is wet on both sides, and two sealed chambers that share it make one constraint, not two", async () => {
  const chamber = (name, x, cells) => ({ name, divisions: [2, cells, cells], x, y: "v", z: "w", join: false });
  const model = (liquid) => ({
    mesh: {
      patches: [
        { name: "baffle", divisions: [4, 4], y: "u", z: "v" },
        chamber("left", "-2 * u", 3),
        chamber("right", "3 * u", 5),
      ],
    },
    structure: {
      shells: [{ on: "baffle", material: "steel", thickness: 0.01 }],
      springs: [{ on: 13, direction: "x", stiffness: 1e5 }],
    },
    supports: [{ on: "baffle", fix: ["y", "z"] }],
    liquid: { regions: [{ on: "left" }, { on: "right", density: 800 }], walls: [{ on: "baffle" }], ...liquid },
    modes: { count: 3 },
  });
  const open = model({ zeroPressure: [{ on: ["left.u1", "right.u1"] }] });
  open.structure.rigidLinks = [{ from: 13, on: "baffle", directions: ["x", "ry", "rz"] }];
  open.supports.push({ on: 13, fix: "rotations" });
  expect((await solved(open)).hz[0]).toBeWithin(hertz(1e5 / (78.5 + 2000 + 2400)), "1e-6%");

  const [exact, stiff] = [await solved(model({})), await solved(model({ volumeStiffness: 1e15 }))];
  expect(exact.column("liquid", "wettedArea")).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
  expect(exact.hz[2]).toBeWithin(stiff.hz[2], "1e-4%");
});

test("the liquid's weight stiffens the wall's modes with many waves, and the reactions carry it", async () => {
  const tank = {
    shape: { type: "cylinder", radius: 5, height: 6 },
    wall: { ...wall, thickness: 0.003 },
    level: 5,
    surface: "zeroPressure",
    sectors: 48,
    elementSize: 1,
  };
  const [plain, stressed] = [
    await solved({ tanks: [tank], modes: { count: 1 } }),
    await solved({ tanks: [{ ...tank, weightPrestress: true }], modes: { count: 1 } }),
  ];
  expect(stressed.hz[0]).toBeGreaterThan(1.2 * plain.hz[0]);
  expect(stressed.column("balance", "z")[1]).toBeWithin(1000 * g * Math.PI * 125, "1e-8%");
});

test("a free tank translates without stiffness, and its free surface makes it unstable in tilt", async () => {
  const tank = { shape: box, wall: { ...wall, thickness: 0.03 }, level: 1, support: "none", elementSize: 0.25 };
  const result = await solved({ tanks: [tank], modes: { count: 7 } });
  const roots = result.column("modes", "eigenvalue");
  expect(roots.map(Math.sign).toSpliced(2, 1)).toEqual([-1, -1, 0, 0, 0, 1]);
  expect(Math.abs(roots[2])).toBeLessThan(1e-3 * roots[6]); // Heave, which is exact only if the walls are rigid.
  expect(result.warnings.join()).toMatch(/modes 1-3: the eigenvalue is negative/);
});

test("with the liquid's weight as prestress, a pivoted tank tips over at the stiffness that its metacentre gives", async () => {
  // Pivoted along the middle of its floor, on a spring at one edge. Upsetting moment per radian: ρ g (V h / 2 + I).
  const critical = 1000 * g * (2 * 0.5 + 2 ** 3 / 12);
  const lowest = async (share) => {
    const result = await solved({
      tanks: [
        {
          shape: box,
          wall: { material: "stiff", thickness: 0.05 },
          level: 1,
          weightPrestress: true,
          elementSize: 0.125,
        },
      ],
      materials: [{ name: "stiff", youngsModulus: 2e11, poissonsRatio: 0.3, density: 8000 }],
      groups: [
        { name: "pivot", where: "abs(x) + abs(z) < 1e-6", within: "tank.shell" },
        { name: "edge", nearest: [1, 0, 0], within: "tank.shell" },
      ],
      structure: { springs: [{ on: "edge", direction: "z", stiffness: share * critical }] },
      supports: [{ on: "pivot", fix: "translations" }],
      modes: { count: 1 },
    });
    return result.column("modes", "eigenvalue")[0];
  };
  expect([await lowest(0.98), await lowest(1.02)].map(Math.sign)).toEqual([-1, 1]);
});

import { expect, test } from "vitest";
import { sectionProperties } from "../../../src-solver/structure/section-shapes.ts";
import { hertz, runModel, STEEL, solved } from "../../support/running.ts";

const { modulus: E, shear: G, density } = STEEL;
const bar = { shape: "bar", height: 0.2, width: 0.1 };
const [area, izz, iyy] = [0.02, (0.1 * 0.2 ** 3) / 12, (0.2 * 0.1 ** 3) / 12];
const line = (divisions, length = 2) => ({ patches: [{ name: "b", divisions: [divisions], x: `${length} * u` }] });
const beams = (extra = {}) => [{ on: "b", material: "steel", section: bar, orientation: [0, 1, 0], ...extra }];
const clamped = [{ on: 1, fix: "all" }];

test("one element gives Timoshenko's cantilever, with its reactions, forces and stresses", async () => {
  const result = await solved({
    mesh: line(1),
    structure: { beams: beams() },
    supports: clamped,
    loads: [{ type: "force", on: 2, value: [5e3, 1e3, 2e3] }],
  });
  expect(result.field("displacement", "y").get(2)).toBeWithin(
    8e3 / (3 * E * izz) + 2e3 / ((5 / 6) * G * area),
    "1e-8%",
  );
  expect(result.field("displacement", "z").get(2)).toBeWithin(
    16e3 / (3 * E * iyy) + 4e3 / ((5 / 6) * G * area),
    "1e-8%",
  );
  expect(result.field("reaction", "rz").get(1)).toBeWithin(-2e3, 1e-6);
  expect(result.field("beamForce", "momentYA").get(1)).toBeWithin(-4e3, 1e-6);
  expect(result.field("beamStress", "max").get(1)).toBeWithin(
    5e3 / area + (2e3 * 0.1) / izz + (4e3 * 0.05) / iyy,
    "1e-8%",
  );
});

test("an offset beam bends under an axial force, and a hinge carries no moment", async () => {
  const offset = await solved({
    mesh: line(1),
    structure: { beams: beams({ offsetA: [0, 0.3, 0], offsetB: [0, 0.3, 0] }) },
    supports: clamped,
    loads: [{ type: "force", on: 2, value: [1e3, 0, 0] }],
  });
  expect(offset.field("displacement", "rz").get(2)).toBeWithin((300 * 2) / (E * izz), "1e-8%");
  const hinged = await solved({
    mesh: line(1),
    structure: { beams: beams({ releaseB: ["rz"] }) },
    supports: [...clamped, { on: 2, fix: ["rz"] }, { on: 2, fix: "y", value: 1e-3 }],
  });
  expect(hinged.field("reaction", "rz").get(2)).toBeWithin(0, 1e-6);
  expect(hinged.field("reaction", "y").get(2)).toBeWithin(
    1e-3 / (8 / (3 * E * izz) + 2 / ((5 / 6) * G * area)),
    "1e-8%",
  );
});

test("section constants agree with handbook formulas", () => {
  const flanged = { height: 0.3, width: 0.1, webThickness: 1e-4, flangeThickness: 1e-4 };
  const channel = sectionProperties({ shape: "channel", ...flanged });
  expect(channel.centroid[1]).toBeWithin(0.1 ** 2 / 0.5 + (3 * 0.1 ** 2) / 0.9, "0.2%");
  expect(sectionProperties({ shape: "box", ...flanged }).torsionConstant).toBeWithin(
    (4 * 0.03 ** 2 * 1e-4) / 0.8,
    "0.3%",
  );
  expect(sectionProperties({ shape: "h", ...flanged }).iyy).toBeWithin(
    1e-4 * (0.3 ** 3 / 12 + 0.2 * 0.15 ** 2),
    "0.3%",
  );
  expect(sectionProperties({ shape: "tee", ...flanged }).centroid[0]).toBeWithin(-(0.3 * 0.15) / 0.4, "0.2%");
  expect(sectionProperties({ shape: "angle", ...flanged }).iyz).toBeWithin(
    (-1e-4 * (0.3 * 0.1) ** 2) / (4 * 0.4),
    "0.3%",
  );
  expect(sectionProperties({ shape: "bar", height: 1, width: 1 }).torsionConstant).toBeWithin(0.1406, "0.3%");
});

test("axial force changes a pinned beam's frequency as Euler's load says, and beyond it is reported", async () => {
  const euler = (Math.PI ** 2 * E * iyy) / 400;
  const modes = (scale) =>
    solved({
      mesh: line(12, 20),
      structure: { beams: beams(), massMatrix: "consistent" },
      supports: [
        { on: 1, fix: ["x", "y", "z", "rx"] },
        { on: 13, fix: ["y", "z"] },
      ],
      loads: [{ set: "push", type: "force", on: 13, value: [-euler, 0, 0] }],
      prestress: { loads: "push", scale },
      modes: { count: 2 },
    });
  expect((await modes(0.75)).hz[0]).toBeWithin(hertz(((Math.PI / 20) ** 4 * E * iyy) / (density * area)) / 2, "0.05%");
  expect((await modes(1.5)).warnings.join()).toMatch(/mode 1: the eigenvalue is negative/);
});

test("a cantilever's first mode has 61.3% of its mass, and Guyan reduction bounds its frequency from above", async () => {
  const model = (extra) => ({
    mesh: line(20, 20),
    structure: { beams: beams(), massMatrix: "consistent", ...extra },
    supports: clamped,
    modes: { count: 1 },
  });
  const full = await solved(model());
  const exact = hertz((1.8751 ** 4 * E * iyy) / (density * area * 20 ** 4));
  expect(full.hz[0]).toBeWithin(exact, "0.01%");
  expect(full.column("modes", "shareZ")[0]).toBeWithin(0.6131, 1e-3);
  // With the tip alone retained, the shape is the static one, whose effective mass is 33/140 of the whole.
  const reduced = await solved(model({ retain: [{ on: 21, directions: "z" }] }));
  expect(reduced.hz[0]).toBeWithin(hertz((3 * E * iyy) / ((33 / 140) * density * area * 20 ** 4)), "0.01%");
});

test("a free bar without inertia in twist still gives its bending modes, and says what was held", async () => {
  const { hz, warnings } = await solved({
    mesh: line(40, 20),
    structure: { beams: beams({ twistInertia: false }) },
    modes: { count: 6 },
  });
  expect(hz[5]).toBeWithin(hertz((4.73004 ** 4 * E * iyy) / (density * area * 20 ** 4)), "0.3%");
  expect(warnings.join()).toMatch(/neither stiffness nor mass.*grid \d+ about x/);
});

test("a mass on a rigid arm and a torsion spring swings at √(k/I), in turned axes too", async () => {
  const result = await solved({
    mesh: {
      grids: [
        [1, 0, 0, 0],
        [2, 3, 4, 0],
      ],
    },
    systems: [{ name: "round", kind: "cylindrical" }],
    structure: {
      gridAxes: [{ on: 2, system: "round" }],
      masses: [{ on: 2, mass: 2, inertia: [1, 1, 3], offset: [1, 0, 0], system: "round" }],
      springs: [{ on: 1, direction: "rz", stiffness: 300 }],
      rigidLinks: [{ from: 1, on: 2 }],
    },
    supports: [{ on: 1, fix: ["x", "y", "z", "rx", "ry"] }],
    modes: { normalise: "max" },
  });
  expect(result.hz).toEqual([expect.closeTo(hertz(300 / 75), 10)]);
  expect(result.field("displacement", "y").get(2)).toBeWithin(5, 1e-12);
  expect(result.column("mass", "x")[0]).toBeWithin(3.6, 1e-12);
});

test("a mechanism, and a load that nothing resists, are named by grid and direction", async () => {
  const loads = [{ type: "force", on: 3, value: [0, 1, 0] }];
  const sliding = await runModel({
    mesh: line(2),
    structure: { beams: beams() },
    supports: [{ on: 1, fix: ["x", "y", "rx", "ry", "rz"] }],
    loads,
  });
  expect(sliding.status).toBe("failed");
  expect(sliding.errors).toEqual([expect.stringMatching(/Grids 1-3 can move freely.*grid \d along z\. Add a support/)]);
  const rods = await runModel({
    mesh: line(2),
    structure: { rods: [{ on: "b", material: "steel", area }] },
    supports: clamped,
    loads,
  });
  expect(rods.errors).toEqual([expect.stringMatching(/Grid 3 along y is loaded, but nothing resists it/)]);
});

const CUBE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 1],
  [1, 1, 1],
  [0, 1, 1],
  [0.4, 0.55, 0.6],
];
const CUTS = {
  tetra4: "1236 1348 1568 3678 1368",
  wedge6: "123567 134578",
  pyramid5: "12349 58769 15629 26739 37849 48519",
  hexa8: "56781234",
};

test.each(Object.entries(CUTS))(
  "a cube of %s carries pressure uniformly, however it is numbered",
  async (shape, cut) => {
    const list = cut.split(" ").map((digits, i) => [i + 1, ...Array.from(digits, Number)]);
    const result = await solved({
      mesh: { grids: CUBE.map((point, i) => [i + 1, ...point]), elements: [{ name: "c", shape, list }] },
      groups: [{ name: "skin", where: "x > -1" }],
      structure: { solids: [{ on: "c", material: "steel" }] },
      supports: [
        { on: 1, fix: "translations" },
        { on: 2, fix: ["y", "z"] },
        { on: 4, fix: "z" },
      ],
      loads: [{ type: "pressure", on: "skin", value: 1e6 }],
    });
    expect(result.field("displacement", "z").get(7)).toBeWithin((-1e6 * 0.4) / E, "1e-7%");
    for (const stress of result.field("solidStress", "yy").values()) expect(stress).toBeWithin(-1e6, "1e-7%");
    expect(result.column("mass", "total")[0]).toBeWithin(density, "1e-9%");
  },
);

test("distorted bricks pass the patch test, and a single layer of them bends without locking", async () => {
  const block = (patch, rest) => ({
    mesh: { patches: [{ name: "c", ...patch }] },
    structure: { solids: [{ on: "c", material: "steel" }] },
    ...rest,
  });
  const bump = "0.2 * sin(pi*u) * sin(pi*v) * sin(pi*w)";
  const patch = await solved(
    block(
      { divisions: [3, 3, 3], x: `u + ${bump}`, y: `v - 0.5 * ${bump}`, z: `w + u * ${bump}` },
      {
        supports: [
          { on: "c.u0", fix: "x" },
          { on: "c.v0", fix: "y" },
          { on: "c.w0", fix: "z" },
        ],
        loads: [{ type: "pressure", on: "c.u1", value: -1e6 }],
      },
    ),
  );
  for (const stress of patch.field("solidStress", "cornerVonMises").values()) expect(stress).toBeWithin(1e6, "1e-6%");

  const slender = { divisions: [20, 1, 1], x: "10 * u", y: "0.2 * v", z: "0.1 * w" };
  const { outputs } = await solved(
    block(slender, {
      supports: [{ on: "c.u0", fix: "all" }],
      loads: [{ type: "force", on: "c.u1", value: [0, 0, 1], shared: true }],
      outputs: { tip: "max(displacement.z)" },
    }),
  );
  expect(outputs.tip).toBeWithin(1000 / (3 * E * iyy), "1.5%");
  const pulled = await solved(
    block(slender, {
      supports: [{ on: "c.u0", fix: "all" }],
      loads: [
        { set: "push", type: "force", on: "c.u1", value: [(-0.99 * Math.PI ** 2 * E * iyy) / 400, 0, 0], shared: true },
      ],
      prestress: { loads: "push" },
      modes: { count: 1 },
    }),
  );
  expect(pulled.hz[0] / hertz((1.8751 ** 4 * E * iyy) / (density * area * 1e4))).toBeWithin(0.1, 0.1);
});

import { describe, expect, test } from "vitest";
import { hertz, STEEL, solved } from "../../support/running.ts";

const rigidity = (thickness) => (STEEL.modulus * thickness ** 3) / (12 * (1 - 0.3 ** 2));
const shells = (thickness, extra = {}) => ({ shells: [{ on: "p", material: "steel", thickness }], ...extra });
/** A unit square whose inner grids are pushed about. */
const distorted = (divisions, triangles) => ({
  name: "p",
  divisions: [divisions, divisions],
  triangles,
  x: "u + 0.08 * sin(2*pi*u) * sin(pi*v)",
  y: "v + 0.07 * sin(pi*u) * sin(2*pi*v) * (1 + u)",
});

describe.each([
  ["quadrilaterals", false],
  ["triangles", true],
])("%s", (_name, triangles) => {
  test("a distorted patch carries uniform tension and uniform bending exactly", async () => {
    const edge = [4, 8, 12, 16];
    const loads = edge.flatMap((on) => {
      const share = on === 4 || on === 16 ? 1 / 6 : 1 / 3;
      return [
        { type: "force", on, value: [1e5 * share, 0, 0] },
        { type: "moment", on, value: [0, 100 * share, 0] },
      ];
    });
    const supports = [
      { on: "p.u0", fix: ["x", "ry"] },
      { on: 1, fix: ["y", "z", "rx"] },
    ];
    const result = await solved({
      mesh: { patches: [distorted(3, triangles)] },
      structure: shells(0.01),
      supports,
      loads,
    });
    for (const stress of result.field("shellStress", "topVonMises").values())
      expect(stress).toBeWithin(1e7 + 6e6, "0.0001%");
    for (const stress of result.field("shellStress", "bottomVonMises").values())
      expect(stress).toBeWithin(1e7 - 6e6, "0.0001%");
  });

  test.each([1e-4, 0.1])(
    "a simply supported plate %f thick sags as Navier's series says, without locking",
    async (thickness) => {
      const supports = [
        { on: ["p.u0", "p.u1"], fix: ["x", "y", "z", "rx"] },
        { on: ["p.v0", "p.v1"], fix: ["x", "y", "z", "ry"] },
      ];
      const loads = [{ type: "pressure", on: "p", value: 1 }];
      const model = {
        mesh: { patches: [distorted(20, triangles)] },
        structure: shells(thickness),
        supports,
        loads,
        outputs: { sag: "max(displacement.z)" },
      };
      const expected = 0.00406235 / rigidity(thickness) + 0.0736714 / ((5 / 6) * STEEL.shear * thickness);
      expect((await solved(model)).outputs.sag).toBeWithin(expected, "1%");
    },
  );

  test("a free, warped, folded shell has six rigid modes and no more", async () => {
    const patch = { name: "p", divisions: [4, 3], triangles, x: "u", y: "v", z: "0.3 * u * v + 0.4 * abs(u - 0.5)" };
    const { hz } = await solved({ mesh: { patches: [patch] }, structure: shells(0.01), modes: { count: 7 } });
    expect(hz.slice(0, 6)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(hz[6]).toBeGreaterThan(10);
  });

  test("the pinched hemisphere of MacNeal and Harder does not lock in membrane action", async () => {
    const patch = {
      name: "p",
      divisions: [20, 20],
      triangles,
      x: "10 * cos(v*72 deg) * cos(u*90 deg)",
      y: "10 * cos(v*72 deg) * sin(u*90 deg)",
      z: "10 * sin(v*72 deg)",
    };
    const result = await solved({
      mesh: { patches: [patch] },
      materials: [{ name: "steel", youngsModulus: 6.825e7, poissonsRatio: 0.3 }],
      structure: shells(0.04),
      supports: [
        { on: "p.u0", fix: ["y", "rx", "rz"] },
        { on: "p.u1", fix: ["x", "ry", "rz"] },
        { on: 1, fix: "z" },
      ],
      loads: [
        { type: "force", on: 1, value: [1, 0, 0] },
        { type: "force", on: 21, value: [0, -1, 0] },
      ],
    });
    expect(result.field("displacement", "x").get(1)).toBeWithin(0.0935, "2%");
  });
});

test("fixing the rotation about the normal does not stiffen a sheet in its plane", async () => {
  const bend = async (fix) => {
    const { outputs } = await solved({
      mesh: { patches: [{ name: "p", divisions: [20, 2], x: "2 * u", y: "0.1 * v" }] },
      structure: shells(0.01),
      supports: [
        { on: "p.u0", fix: "all" },
        { on: "p", fix },
      ],
      loads: [{ type: "force", on: "p.u1", value: [0, 1, 0], shared: true }],
      outputs: { tip: "max(displacement.y)" },
    });
    return outputs.tip;
  };
  expect(await bend(["z"])).toBeWithin(8 / ((3 * STEEL.modulus * (0.01 * 0.1 ** 3)) / 12), "0.5%");
  expect(await bend(["z", "rx", "ry", "rz"])).toBeWithin(await bend(["z"]), "0.01%");
});

test.each(["lumped", "consistent"])("plate frequencies converge at second order with %s mass", async (massMatrix) => {
  const exact = hertz((rigidity(1e-3) * 4 * Math.PI ** 4) / (STEEL.density * 1e-3));
  const errorOf = async (divisions) => {
    const supports = [{ on: ["p.u0", "p.u1", "p.v0", "p.v1"], fix: "translations" }];
    const mesh = { patches: [{ name: "p", divisions: [divisions, divisions], x: "u", y: "v" }] };
    return (
      (await solved({ mesh, structure: shells(1e-3, { massMatrix }), supports, modes: { count: 1 } })).hz[0] / exact - 1
    );
  };
  expect((await errorOf(8)) / (await errorOf(16))).toBeWithin(4, 0.5);
});

test.each([
  [true, 3],
  [false, 4],
])("pressure stiffens a free ring's ovalling; follower %s gives the factor %i", async (followerPressure, factor) => {
  const [thickness, pressure] = [2e-3, 2e3];
  const { hz, notes } = await solved({
    mesh: { patches: [{ name: "p", divisions: [96, 1], x: "cos(2*pi*u)", y: "sin(2*pi*u)", z: "0.05 * v" }] },
    structure: shells(thickness),
    supports: [{ on: "p", fix: ["z", "rx", "ry"] }],
    loads: [{ set: "ullage", type: "pressure", on: "p", value: pressure }],
    prestress: { loads: "ullage", followerPressure },
    modes: { count: 5 },
  });
  // Inextensible ring, n = 2. Without the follower term, (n² - 1)² / n² replaces n² - 1 and adds the hoop's own turning.
  const stiffening = followerPressure ? factor : (factor - 1) ** 2 / factor;
  const expected = hertz(((9 * rigidity(thickness) + stiffening * pressure) / (STEEL.density * thickness)) * (4 / 5));
  expect(hz[4]).toBeWithin(expected, "0.5%");
  expect(notes.join()).toMatch(/free and its load is in balance/);
});

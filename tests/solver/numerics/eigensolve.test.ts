import * as fc from "fast-check";
import { expect, test } from "vitest";
import { innerProducts } from "../../../src-solver/numerics/dense/products.ts";
import { symmetricEigen } from "../../../src-solver/numerics/dense/symmetric-eigen.ts";
import { eigensolve } from "../../../src-solver/numerics/eigen/eigensolve.ts";
import { asDense, asOperator, identity } from "../../../src-solver/numerics/matrix.ts";
import { randomStream } from "../../../src-solver/numerics/random.ts";
import { applyOperator, operatorOn } from "../../../src-solver/numerics/sparse/operator.ts";
import { diagonalMatrix, entryOf, SparseBuilder } from "../../../src-solver/numerics/sparse/sparse.ts";
import { describeKernels, gridLaplacian, largestDifference, symmetricFrom } from "../../support/matrices.ts";

const spring = (i, j, k) => [
  [i, i, k],
  [j, j, k],
  [i, j, -k],
];
const chain = (size, first = 0) =>
  Array.from({ length: size - 1 }, (_, i) => spring(first + i, first + i + 1, 1)).flat();
const freeChainRoot = (index, size) => 4 * Math.sin((Math.PI * index) / (2 * size)) ** 2;
const solved = (stiffness, mass, request) => eigensolve(asOperator(stiffness), asOperator(mass), request);

function expectRoots({ values }, expected, floor = 1e-9) {
  expect(values.length).toBe(expected.length);
  for (const [i, value] of expected.entries()) expect(values[i]).toBeWithin(value, 1e-7 * Math.abs(value) + floor);
}

describeKernels(() => {
  const { matrix, eigenvalues } = gridLaplacian(12, 12, 12);

  test("a cube's roots, repeated up to six times, are all found and orthonormal", () => {
    const solution = solved(matrix, identity(1728), { count: 170 });
    expectRoots(solution, eigenvalues.slice(0, 170));
    const gram = innerProducts([solution.vectors], solution.vectors);
    expect(largestDifference(gram.values, asDense(identity(170)).values)).toBeLessThan(1e-8);
  });

  test("a range, a count within a range and an empty range give exactly their roots", () => {
    const inside = eigenvalues.filter((value) => value > 2 && value < 2.4);
    expectRoots(solved(matrix, identity(1728), { lowest: 2, highest: 2.4 }), inside);
    expectRoots(solved(matrix, identity(1728), { lowest: 2, highest: 2.4, count: 5 }), inside.slice(0, 5));
    expectRoots(solved(matrix, identity(1728), { lowest: 2, count: 7 }), inside.slice(0, 7));
    expectRoots(solved(matrix, identity(1728), { highest: 0.1 }), []);
  });
});

test("twenty free bodies have twenty rigid modes, more than a block holds", () => {
  const stiffness = symmetricFrom(600, Array.from({ length: 20 }, (_, body) => chain(30, 30 * body)).flat());
  const expected = [...new Array(20).fill(0), ...new Array(20).fill(freeChainRoot(1, 30)), freeChainRoot(2, 30)];
  expectRoots(solved(stiffness, identity(600), { count: 41 }), expected, 0);
});

test("a small lower bound leaves out the rigid mode and still gives the full count", () => {
  const solution = solved(symmetricFrom(50, chain(50)), identity(50), { lowest: 1e-14, count: 3 });
  expectRoots(
    solution,
    [1, 2, 3].map((index) => freeChainRoot(index, 50)),
  );
});

test("five of a thousand equal roots do not cost a thousand", () => {
  expectRoots(solved(identity(1000), identity(1000), { count: 5 }), [1, 1, 1, 1, 1]);
});

test("with two masses on a long chain there are two roots, however many are asked for", () => {
  const masses = new Float64Array(101);
  masses[0] = 1;
  masses[100] = 3;
  const solution = solved(symmetricFrom(101, chain(101)), diagonalMatrix(masses), { count: 10 });
  expectRoots(solution, [0, 0.01 * (1 + 1 / 3)]);
  const middle = solution.vectors.values[2 * 50 + 1];
  expect(middle).toBeWithin((solution.vectors.values[1] + solution.vectors.values[201]) / 2, 1e-9);
});

test("negative roots and roots sixteen orders apart are found in order", () => {
  const roots = [-4e5, -3, 1e-6, 2e-6, 1, 5e3, 1e7, 1e10];
  expectRoots(solved(diagonalMatrix(roots), identity(8), { count: 8 }), roots, 1e-12);
});

test("a condensed mass with a constraint has the roots of the same problem formed densely", () => {
  const size = 40;
  const random = randomStream(3);
  const coupling = new SparseBuilder(size, 12);
  for (let i = 0; i < size; i++) coupling.add(i, i % 12, random());
  const constraint = new SparseBuilder(size, 1);
  constraint.add(size - 1, 0, 2);
  const term = { coupling: coupling.build(), core: gridLaplacian(12, 1, 1).matrix };
  const mass = operatorOn(symmetricFrom(size, []), [term]);
  const solution = eigensolve(operatorOn(identity(size), [], constraint.build()), mass, { count: 20 });

  const dense = applyOperator(mass, asDense(identity(size))).values;
  const inverses = symmetricEigen(size - 1, (i, j) => dense[i * size + j]).values.filter((value) => value > 1e-10);
  expectRoots(solution, Array.from(inverses, (value) => 1 / value).reverse());
});

test("random spring networks, free or held, with uneven masses, match the dense solution", () => {
  const sizes = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 100 }), fc.integer({ min: 0, max: 5 })];
  const property = fc.property(...sizes, fc.integer(), (size, count, decades, seed) => {
    const random = randomStream(seed);
    const magnitude = () => 10 ** Math.round(decades * random());
    const entries = random() < 0.5 ? [[0, 0, 1]] : [];
    for (let i = 1; i < size; i++)
      if (random() < 0.9) entries.push(...spring(i, Math.floor(i * random()), magnitude()));
    const stiffness = symmetricFrom(size, entries);
    const masses = Array.from({ length: size }, () => Math.sqrt(magnitude()));
    const { values } = symmetricEigen(size, (i, j) => entryOf(stiffness, i, j) / Math.sqrt(masses[i] * masses[j]));
    const floor = 1e-13 * (values[size - 1] + 1);
    expectRoots(solved(stiffness, diagonalMatrix(masses), { count }), Array.from(values.slice(0, count)), floor);
  });
  return fc.assert(property);
});

test("random networks in which many freedoms have no mass match the dense solution", () => {
  const property = fc.property(
    fc.integer({ min: 2, max: 120 }),
    fc.integer({ min: 1, max: 60 }),
    fc.integer(),
    (size, count, seed) => {
      const random = randomStream(seed);
      const coupling = new SparseBuilder(size, Math.ceil(size / 3));
      for (let i = 0; i < size; i++) if (random() < 0.8) coupling.add(i, Math.floor(i / 3), 10 ** (2 * random()));
      const mass = operatorOn(symmetricFrom(size, []), [
        { coupling: coupling.build(), core: gridLaplacian(Math.ceil(size / 3), 1, 1).matrix },
      ]);
      const stiffnesses = Array.from({ length: size }, () => 10 ** (3 * random()));
      const dense = asDense(mass).values;
      const { values } = symmetricEigen(
        size,
        (i, j) => dense[i * size + j] / Math.sqrt(stiffnesses[i] * stiffnesses[j]),
      );
      const expected = Array.from(
        values.filter((value) => value > 1e-12 * values[size - 1]),
        (value) => 1 / value,
      ).reverse();
      expectRoots(solved(diagonalMatrix(stiffnesses), mass, { count }), expected.slice(0, count));
    },
  );
  return fc.assert(property);
});

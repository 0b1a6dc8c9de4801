import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { largestMagnitude } from "../../../src-solver/numerics/arrays.ts";
import { denseFrom } from "../../../src-solver/numerics/dense/dense.ts";
import { symmetricEigen } from "../../../src-solver/numerics/dense/symmetric-eigen.ts";
import { analyse } from "../../../src-solver/numerics/ldl/analysis.ts";
import { countInertia, factorise } from "../../../src-solver/numerics/ldl/factor.ts";
import { solveByRefinement } from "../../../src-solver/numerics/ldl/mixed-precision.ts";
import { schedule } from "../../../src-solver/numerics/ldl/schedule.ts";
import { solve } from "../../../src-solver/numerics/ldl/solve.ts";
import { randomStream } from "../../../src-solver/numerics/random.ts";
import { entryOf } from "../../../src-solver/numerics/sparse/sparse.ts";
import { sparseTimes } from "../../../src-solver/numerics/sparse/vector-products.ts";
import {
  describeKernels,
  gridLaplacian,
  largestDifference,
  symmetricFrom,
  withThreads,
} from "../../support/matrices.ts";

function backwardError(matrix, factor, width = 3) {
  const random = randomStream(5);
  const right = denseFrom(matrix.rows, width, () => random() - 0.5);
  const solution = solve(factor, right);
  const scale = largestMagnitude(matrix.values) * largestMagnitude(solution.values);
  return largestDifference(sparseTimes(matrix, solution).values, right.values) / scale;
}

function randomIndefinite(size, perRow, zeroShare, seed) {
  const random = randomStream(seed);
  const entries = [];
  for (let i = 0; i < size; i++) {
    if (random() > zeroShare) entries.push([i, i, (random() - 0.5) * 10 ** (-4 * random())]);
    for (let k = 0; k < perRow; k++) entries.push([i, Math.floor(size * random()), random() - 0.5]);
  }
  return symmetricFrom(size, entries);
}

test("the dense eigensolver reproduces the spectrum of a Laplacian", () => {
  const { matrix, eigenvalues } = gridLaplacian(4, 4, 3);
  const { values, vectors } = symmetricEigen(48, (i, j) => entryOf(matrix, i, j));
  expect(largestDifference(values, eigenvalues)).toBeLessThan(1e-13);
  const basis = denseFrom(48, 48, (i, k) => vectors[k][i]);
  const scaled = basis.values.map((value, p) => value * values[p % 48]);
  expect(largestDifference(sparseTimes(matrix, basis).values, scaled)).toBeLessThan(1e-13);
});

describeKernels(() => {
  test("random indefinite matrices with zero diagonals are solved stably, with the inertia of their spectrum", () => {
    const shapes = [fc.integer({ min: 1, max: 220 }), fc.integer({ min: 1, max: 5 }), fc.constantFrom(0, 0.5, 1)];
    const property = fc.property(...shapes, fc.integer(), (size, perRow, zeroShare, seed) => {
      const matrix = randomIndefinite(size, perRow, zeroShare, seed);
      const { values } = symmetricEigen(size, (i, j) => entryOf(matrix, i, j));
      fc.pre(values.every((value) => Math.abs(value) > 1e-8));
      const factor = factorise(matrix);
      expect(factor.negative).toBe(values.filter((value) => value < 0).length);
      expect(backwardError(matrix, factor)).toBeLessThan(1e-10);
    });
    return fc.assert(property);
  });

  test("an empty row and two equal rows are counted as zero eigenvalues", () => {
    const matrix = symmetricFrom(4, [
      [0, 0, 2],
      [0, 1, 2],
      [1, 1, 2],
      [3, 3, -1],
    ]);
    expect(countInertia(matrix)).toEqual({ negative: 1, zero: 2 });
  });

  test("the ordering keeps the fill of a square grid near George's 31/4 n² log n", () => {
    const { factorEntries } = schedule(analyse(gridLaplacian(128, 128, 1).matrix), 1);
    expect(factorEntries).toBeLessThan((31 / 4) * 128 * 128 * 7);
  });

  describe("on three threads", () => {
    withThreads(3);

    test("single precision with refinement matches double precision, and gives way if the matrix is nearly singular", () => {
      const { matrix, eigenvalues } = gridLaplacian(27, 26, 22);
      const right = denseFrom(matrix.rows, 2, (i, j) => (j ? 1e-60 : Math.sin(i)));
      const [refined, direct] = [solveByRefinement(matrix, analyse(matrix), right), solve(factorise(matrix), right)];
      expect(largestDifference(refined.values, direct.values)).toBeLessThan(1e-9 * largestMagnitude(direct.values));
      expect(refined.values[1]).toBeWithin(direct.values[1], "1e-7%");
      const nearlySingular = gridLaplacian(27, 26, 22, eigenvalues[0] - 1e-9).matrix;
      expect(solveByRefinement(nearlySingular, analyse(nearlySingular), right)).toBeUndefined();
    });

    test.each([0, 0.9, 6.001])("a Laplacian shifted by %f has its known inertia", (shift) => {
      const { matrix, eigenvalues } = gridLaplacian(27, 26, 22, shift);
      const factor = factorise(matrix);
      expect(factor.threads).toBe(3);
      expect(factor.negative).toBe(eigenvalues.filter((value) => value < 0).length);
      expect(countInertia(matrix).negative).toBe(factor.negative);
      expect(backwardError(matrix, factor, 70)).toBeLessThan(1e-9);
    });
  });
});

test("a factorisation that cannot fit is refused before it starts", () => {
  vi.stubEnv("SEICHE_MEMORY_GB", "0.01");
  expect(() => factorise(gridLaplacian(10, 10, 10).matrix)).toThrow(
    /Factoring 1000 unknowns needs about .* GB .* coarser mesh/,
  );
  vi.unstubAllEnvs();
});

test("values that are not finite are refused", () => {
  expect(() =>
    factorise(
      symmetricFrom(2, [
        [0, 0, 1],
        [0, 1, Infinity],
        [1, 1, 1],
      ]),
    ),
  ).toThrow(/not finite/);
});

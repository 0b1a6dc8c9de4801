import * as fc from "fast-check";
import { expect, test } from "vitest";
import { view } from "../../../src-solver/numerics/kernels/blas.ts";
import { agreesWithEmbedded, blas, blasFor } from "../../../src-solver/numerics/kernels/selection.ts";
import { randomStream } from "../../../src-solver/numerics/random.ts";
import { describeKernels, largestDifference } from "../../support/matrices.ts";

const size = fc.oneof({ weight: 6, arbitrary: fc.integer({ min: 1, max: 40 }) }, fc.integer({ min: 190, max: 260 }));
const at = ({ data, offset, stride }, i, j) => data[offset + i + j * stride];

function padded(rows, columns, random) {
  const stride = rows + Math.floor(50 * random() ** 3);
  return view(
    Float64Array.from({ length: 3 + stride * columns }, () => random() - 0.5),
    3,
    stride,
  );
}

function product(k, left, right) {
  let total = 0;
  for (let p = 0; p < k; p++) total += left(p) * right(p);
  return total;
}

describeKernels(() => {
  test("a product matches the triple loop and writes nothing outside its result", () => {
    const forms = fc.constantFrom("NN", "NT", "TN", "TT");
    const property = fc.property(
      forms,
      size,
      size,
      size,
      fc.constantFrom(0, 1),
      fc.integer(),
      (form, m, n, k, beta, seed) => {
        const random = randomStream(seed);
        const a = form[0] === "T" ? padded(k, m, random) : padded(m, k, random);
        const b = form[1] === "T" ? padded(n, k, random) : padded(k, n, random);
        const c = padded(m, n, random);
        const expected = c.data.slice();
        for (let j = 0; j < n; j++) {
          for (let i = 0; i < m; i++) {
            const left = (p) => (form[0] === "T" ? at(a, p, i) : at(a, i, p));
            const right = (p) => (form[1] === "T" ? at(b, j, p) : at(b, p, j));
            expected[3 + i + j * c.stride] = beta * at(c, i, j) + 0.7 * product(k, left, right);
          }
        }
        blas().gemm(form, m, n, k, 0.7, a, b, beta, c);
        expect(largestDifference(expected, c.data)).toBeLessThan(1e-12);
      },
    );
    return fc.assert(property);
  });

  test("the lower update is right on and below the diagonal", () => {
    const property = fc.property(size, size, size, fc.integer(), (n, extra, k, seed) => {
      const random = randomStream(seed);
      const m = n + extra - 1;
      const [a, b, c] = [padded(m, k, random), padded(n, k, random), padded(m, n, random)];
      const before = { ...c, data: c.data.slice() };
      blas().subtractLower(m, n, k, a, b, 1, c);
      let worst = 0;
      for (let j = 0; j < n; j++) {
        for (let i = j; i < m; i++) {
          const expected =
            at(before, i, j) -
            product(
              k,
              (p) => at(a, i, p),
              (p) => at(b, j, p),
            );
          worst = Math.max(worst, Math.abs(at(c, i, j) - expected));
        }
      }
      expect(worst).toBeLessThan(1e-12);
    });
    return fc.assert(property);
  });

  test("dividing by a unit triangle undoes multiplying by it", () => {
    const property = fc.property(fc.boolean(), size, size, fc.integer(), (transposed, m, n, seed) => {
      const random = randomStream(seed);
      const [l, x] = [padded(n, n, random), padded(m, n, random)];
      l.data = l.data.map((value) => value / Math.sqrt(n));
      const lower = (i, j) => (i > j ? at(l, i, j) : Number(i === j));
      const y = { ...x, data: x.data.slice() };
      for (let j = 0; j < n; j++) {
        for (let i = 0; i < m; i++) {
          y.data[3 + i + j * y.stride] = product(
            n,
            (p) => at(x, i, p),
            (p) => (transposed ? lower(j, p) : lower(p, j)),
          );
        }
      }
      blas().divideByLower(transposed, m, n, l, y);
      expect(largestDifference(x.data, y.data)).toBeLessThan(1e-11);
    });
    return fc.assert(property);
  });
});

test("the self-test rejects a library that miscomputes large products only", () => {
  const sound = blasFor("wasm");
  const faulty = {
    divideByLower: (...parameters) => sound.divideByLower(...parameters),
    gemm: (form, m, n, k, ...rest) => sound.gemm(form, m, n, k > 64 ? k - 1 : k, ...rest),
  };
  expect(agreesWithEmbedded(sound)).toBe(true);
  expect(agreesWithEmbedded(faulty)).toBe(false);
});

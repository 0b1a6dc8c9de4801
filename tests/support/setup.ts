import * as fc from "fast-check";
import { expect } from "vitest";

// FUZZ=50 runs fifty times as many cases, from a new seed.
const fuzz = Number(process.env.FUZZ ?? 0);
fc.configureGlobal(fuzz ? { numRuns: 100 * fuzz, endOnFailure: true } : { seed: 1977, numRuns: 100 });

expect.extend({
  /** `tolerance` is a percentage in text, or an absolute number. */
  toBeWithin(actual, expected, tolerance) {
    const allowed =
      typeof tolerance === "string" ? Math.abs((expected * Number.parseFloat(tolerance)) / 100) : tolerance;
    return {
      pass: Math.abs(actual - expected) <= allowed,
      message: () => `expected ${actual} to be within ${tolerance} of ${expected}`,
    };
  },
});

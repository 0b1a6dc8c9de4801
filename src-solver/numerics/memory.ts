import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** A computation that was well posed but could not be carried out. The message names the cause and the cure. */
export class NumericalFailure extends Error {}

const USABLE_SHARE = 0.9;
const GIGABYTE = 1e9;

/** Bytes that one run may hold: most of the machine or container, or SEICHE_MEMORY_GB. */
export function memoryLimit(): number {
  const stated = process.env.SEICHE_MEMORY_GB;
  if (stated) {
    if (Number(stated) > 0) return Number(stated) * GIGABYTE;
    throw new NumericalFailure(`SEICHE_MEMORY_GB is "${stated}". Set it to a positive number of gigabytes.`);
  }
  return USABLE_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Refuses a step before it starts if `bytes` more would not fit beside what the process already holds. */
export function requireMemory(bytes: number, step: string, cure: string): void {
  const total = bytes + process.memoryUsage.rss();
  const limit = memoryLimit();
  if (total <= limit) return;
  const inGigabytes = (count: number): string => `${(count / GIGABYTE).toPrecision(3)} GB`;
  throw new NumericalFailure(
    `${step} needs about ${inGigabytes(total)} of memory, and the limit is ${inGigabytes(limit)}. ${cure}`,
  );
}

let collector: (() => void) | undefined;

/** V8 does not count shared buffers as memory pressure, so gigabytes of dead factors linger unless collected by hand. */
export function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
  }
  collector();
}

import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { DamagedData } from "../model/codec.ts";
import type { Parcel } from "./protocol.ts";

/** The most that one system call moves. */
const STRIDE = 1 << 28;

export function writeParcel(folder: string, values: Iterable<Iterable<Uint8Array>>): Parcel {
  const file = join(folder, randomUUID());
  const descriptor = openSync(file, "wx");
  const sizes: number[] = [];
  try {
    for (const pieces of values) {
      let size = 0;
      for (const piece of pieces) {
        for (let done = 0; done < piece.length; )
          done += writeSync(descriptor, piece, done, Math.min(STRIDE, piece.length - done));
        size += piece.length;
      }
      sizes.push(size);
    }
  } finally {
    closeSync(descriptor);
  }
  return { file, sizes };
}

/** Hands each value of a parcel to `take`, which must draw all its bytes through `fill`. Then deletes the file. */
export function consumeParcel<Result>(
  { file, sizes }: Parcel,
  take: (size: number, fill: (into: Uint8Array) => void) => Result,
): Result[] {
  const descriptor = openSync(file, "r");
  const fill = (into: Uint8Array): void => {
    for (let done = 0; done < into.length; ) {
      const count = readSync(descriptor, into, done, Math.min(STRIDE, into.length - done), null);
      if (count === 0) throw new DamagedData("stored data is cut short");
      done += count;
    }
  };
  try {
    return sizes.map((size) => take(size, fill));
  } finally {
    closeSync(descriptor);
    rmSync(file, { force: true });
  }
}

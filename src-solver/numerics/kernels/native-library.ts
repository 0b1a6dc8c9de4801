import { createRequire } from "node:module";

export type NativeFunction = (...parameters: (number | Float64Array | Float32Array | Int32Array | null)[]) => number;

export interface NativeLibrary {
  path: string;
  /** Binds a C prototype; throws if the library lacks the symbol. Typed arrays pass as pointers, without a copy. */
  bind(prototype: string): NativeFunction;
}

interface Koffi {
  load(path: string): { func(prototype: string): NativeFunction };
}

/** The first of `paths` that loads. */
export function openLibrary(paths: readonly string[]): NativeLibrary | undefined {
  for (const path of paths) {
    try {
      const library = (createRequire(import.meta.url)("koffi") as Koffi).load(path);
      return { path, bind: (prototype) => library.func(prototype) };
    } catch {
      // Not on this machine: the next name may be.
    }
  }
  return undefined;
}

import { digest, encode, encodedSize } from "../model/codec.ts";
import type { Dataset } from "../model/dataset.ts";
import { type Diagnostic, Diagnostics } from "../model/diagnostics.ts";
import type { Preparation } from "../model/discipline.ts";
import { MODEL, type ModelHandle, type Module, NUMBER, type Part } from "../model/module.ts";

/** Where module outputs are kept between runs. */
export interface ResultCache {
  hasAll(keys: string[]): boolean;
  /** Undefined if the entry has gone. */
  load(key: string): Promise<unknown>;
  save(key: string, encoded: Uint8Array[]): void;
}

/** A data block. Its key stands for its contents, so what depends on it can be found in the cache without loading it. */
export interface Block {
  key: string;
  number?: number;
  value(): Promise<unknown>;
  /** Puts it in the cache, if its module would not have. */
  keep?(): void;
}

export interface RunHost {
  preparation: Preparation;
  cache: ResultCache;
  /** Differs between builds of the solver, so that no build trusts another's results. */
  build: string;
  diagnostics: Diagnostics;
  publish(dataset: Dataset): void;
  progress(fraction: number): void;
}

export interface Invocation {
  module: Module;
  inputs: (Block | undefined)[];
  inputNames: string[];
  settings: Record<string, number | string>;
}

interface CacheRecord {
  diagnostics: Diagnostic[];
  numbers: Record<string, number>;
}

/** Writing to a project runs at roughly this rate; an output that is quicker to make again is not stored. */
const BYTES_PER_SECOND = 100e6;
const ALWAYS_WORTH_STORING = 2e6;

export const numberBlock = (number: number): Block => ({ key: `=${number}`, number, value: async () => number });
export const MODEL_BLOCK: Block = { key: "model", value: async () => undefined };

/** Runs modules, or finds their outputs in the cache. */
export class ModuleRunner {
  readonly #host: RunHost;
  readonly #partKeys = new Map<string, string>();
  /** The names of the parts of the model that the results so far depend on. */
  readonly partsRead = new Set<string>();

  constructor(host: RunHost) {
    this.#host = host;
  }

  #partKey(part: Part<unknown>): string {
    const key = this.#partKeys.get(part.name) ?? digest(encode(this.#host.preparation.get(part)));
    this.#partKeys.set(part.name, key);
    return key;
  }

  async #compute({
    module,
    inputs,
    inputNames,
    settings,
  }: Invocation): Promise<{ outputs: Record<string, unknown>; diagnostics: Diagnostic[]; seconds: number }> {
    const { preparation, publish, progress } = this.#host;
    const model: ModelHandle = {
      read(part) {
        if (!module.reads?.includes(part))
          throw new Error(`${module.name} reads the part "${part.name}" without declaring it.`);
        return preparation.get(part);
      },
    };
    const ports = Object.keys(module.inputs);
    const values: Record<string, unknown> = {};
    for (const [index, port] of ports.entries())
      values[port] = module.inputs[port].name === MODEL.name ? model : await inputs[index]?.value();

    const diagnostics = new Diagnostics();
    const context = {
      diagnostics,
      publish,
      progress,
      inputNames: Object.fromEntries(ports.map((port, index) => [port, inputNames[index] ?? port])),
    };
    const start = performance.now();
    try {
      const outputs = module.run(values, context, settings as Parameters<Module["run"]>[2]);
      return { outputs, diagnostics: diagnostics.list(), seconds: (performance.now() - start) / 1000 };
    } finally {
      for (const diagnostic of diagnostics.list()) this.#host.diagnostics.add(diagnostic);
    }
  }

  async #recall(invocation: Invocation, key: string, stored: string[]): Promise<Block[] | undefined> {
    const { cache, diagnostics } = this.#host;
    if (!cache.hasAll([key, ...stored.map((port) => `${key}/${port}`)])) return undefined;
    const record = (await cache.load(key)) as CacheRecord | undefined;
    if (!record) return undefined;
    for (const diagnostic of record.diagnostics) diagnostics.add(diagnostic);
    return Object.keys(invocation.module.outputs).map((port) => {
      if (!stored.includes(port)) return numberBlock(record.numbers[port]);
      let loading: Promise<unknown> | undefined;
      const load = async (): Promise<unknown> =>
        (await cache.load(`${key}/${port}`)) ?? (await this.#compute(invocation)).outputs[port];
      return { key: `${key}/${port}`, value: () => (loading ??= load()) };
    });
  }

  async run(invocation: Invocation): Promise<{ outputs: Block[]; cached: boolean }> {
    const { module, inputs, settings } = invocation;
    const { cache, build } = this.#host;
    const ports = Object.keys(module.outputs);
    const stored = ports.filter((port) => module.outputs[port].name !== NUMBER.name);
    for (const part of module.reads ?? []) this.partsRead.add(part.name);

    const parts = module.cache === "never" ? [] : (module.reads ?? []).map((part) => this.#partKey(part));
    const key = digest(
      encode([build, module.name, module.version, settings, inputs.map((input) => input?.key), parts]),
    );
    const recalled = module.cache === "never" ? undefined : await this.#recall(invocation, key, stored);
    if (recalled) return { outputs: recalled, cached: true };

    const { outputs, diagnostics, seconds } = await this.#compute(invocation);
    const encoded = new Map(stored.map((port) => [port, encode(outputs[port])]));
    const keep = storer(cache, key, encoded, {
      diagnostics,
      numbers: Object.fromEntries(
        ports.filter((port) => !encoded.has(port)).map((port) => [port, outputs[port] as number]),
      ),
    });
    const size = encodedSize(Array.from(encoded.values()).flat());
    if (
      module.cache === "always" ||
      (module.cache === "ifCostly" && size < ALWAYS_WORTH_STORING + seconds * BYTES_PER_SECOND)
    )
      keep();

    const blocks = ports.map((port) => {
      const bytes = encoded.get(port);
      if (!bytes) return numberBlock(outputs[port] as number);
      return module.cache === "never"
        ? heldBlock(digest(bytes), outputs[port])
        : heldBlock(`${key}/${port}`, outputs[port], keep);
    });
    return { outputs: blocks, cached: false };
  }
}

function heldBlock(key: string, value: unknown, keep?: () => void): Block {
  return { key, value: async () => value, keep };
}

/** The record goes in last, so that an interrupted run never leaves one without its blocks. */
function storer(cache: ResultCache, key: string, encoded: Map<string, Uint8Array[]>, record: CacheRecord): () => void {
  let done = false;
  return () => {
    if (done) return;
    done = true;
    for (const [port, bytes] of encoded) cache.save(`${key}/${port}`, bytes);
    cache.save(key, encode(record));
  };
}

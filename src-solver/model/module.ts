import type { Matrix } from "../numerics/matrix.ts";
import type { Dataset } from "./dataset.ts";
import type { Diagnostics } from "./diagnostics.ts";

/** A kind of data block. Its values are plain data, so that they can be hashed, stored and sent to threads. */
export interface BlockType<Value> {
  name: string;
  /** Never set: it only carries the type. */
  value?: Value;
}

export const blockType = <Value>(name: string): BlockType<Value> => ({ name });
export const optional = <Value>(type: BlockType<Value>): BlockType<Value | undefined> & { optional: true } => ({
  ...type,
  optional: true,
});

/** A piece of the model, prepared for the solver. A module's result depends on the parts it reads, and no others. */
export interface Part<Value> extends BlockType<Value> {
  /** What to tell the user if the model has this part and the sequence never reads it. */
  ifUnused?: string;
}

export interface ModelHandle {
  /** Only the parts that the module lists under `reads` can be read. */
  read<Value>(part: Part<Value>): Value;
}

export const MODEL = blockType<ModelHandle>("model");
export const MATRIX = blockType<Matrix>("matrix");
export const NUMBER = blockType<number>("number");
export const RESULTS = blockType<Dataset[]>("results");

/** The evaluated tree. */
export const TREE_PART: Part<unknown> = { name: "tree" };

export interface Parameter<Value extends number | string> {
  help: string;
  default: Value;
  choices?: readonly string[];
}

export interface ModuleContext {
  diagnostics: Diagnostics;
  /** The names that the sequence gave the inputs. */
  inputNames: Readonly<Record<string, string>>;
  progress(fraction: number): void;
  publish(dataset: Dataset): void;
}

type Ports = Record<string, BlockType<unknown> & { optional?: true }>;
type Values<Declared extends Ports> = {
  [Port in keyof Declared]: Declared[Port] extends BlockType<infer Value> ? Value : never;
};
type Parameters = Record<string, Parameter<number> | Parameter<string>>;
type Settings<Declared extends Parameters> = {
  [Name in keyof Declared]: Declared[Name]["default"] extends number ? number : string;
};

export interface Module<
  Inputs extends Ports = Ports,
  Outputs extends Ports = Ports,
  Declared extends Parameters = Parameters,
> {
  name: string;
  /** Raised whenever the same inputs would give other outputs. */
  version: number;
  help: string;
  /** In the order in which a statement lists them. */
  inputs: Inputs;
  outputs: Outputs;
  parameters?: Declared;
  reads?: readonly Part<unknown>[];
  /**
   * `always`: outputs are cached. `ifCostly`: only if they are small, or slower to make than to store.
   * `never`: the module runs every time, and its outputs are known by their contents, so that one that has not
   * changed still finds its dependants in the cache.
   */
  cache: "always" | "ifCostly" | "never";
  run(inputs: Values<Inputs>, context: ModuleContext, settings: Settings<Declared>): Values<Outputs>;
}

export function defineModule<
  Inputs extends Ports,
  Outputs extends Ports,
  Declared extends Parameters = Record<never, never>,
>(module: Module<Inputs, Outputs, Declared>): Module {
  return module as unknown as Module;
}

import type { MeshBuilder } from "../mesh/builder.ts";
import type { CoreTree } from "./core-schema.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { Model } from "./model.ts";
import type { Module, Part } from "./module.ts";

/** What the disciplines make of a model, each in turn. */
export class Preparation {
  /** Elements that are too misshapen to compute with. */
  readonly unusable: ReadonlySet<number>;
  /** For each element, whether a discipline has taken it. */
  readonly claimed: Uint8Array;
  /** Parts that the user would expect to affect the result. */
  readonly significant: Part<unknown>[] = [];
  readonly #parts = new Map<string, unknown>();

  constructor(cellCount: number, unusable: ReadonlySet<number>) {
    this.claimed = new Uint8Array(cellCount);
    this.unusable = unusable;
  }

  set<Value>(part: Part<Value>, value: Value): void {
    this.#parts.set(part.name, value);
  }

  get<Value>(part: Part<Value>): Value {
    return this.#parts.get(part.name) as Value;
  }
}

/** A field of physics. It declares its branches of the tree beside this, in its schema. */
export interface Discipline<Tree> {
  modules: readonly Module[];
  /** Turns shorthand, such as a tank, into mesh and ordinary entries. Undefined if the tree holds none. */
  expander?(tree: Tree & CoreTree): ((builder: MeshBuilder, diagnostics: Diagnostics) => void) | undefined;
  /** Checks its branches, reporting every problem, and makes the parts that its modules read. */
  prepare(model: Model<Tree>, preparation: Preparation): void;
  /** The shipped sequence that suits the model, if this discipline has a view. A later discipline's view prevails. */
  sequenceFor(tree: Tree): string | undefined;
}

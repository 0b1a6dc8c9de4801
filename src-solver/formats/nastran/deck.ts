import { MeshBuilder } from "../../mesh/builder.ts";
import type { CoordinateSystem } from "../../mesh/coordinate-systems.ts";
import type { Shape } from "../../mesh/shapes.ts";
import { type Diagnostics, InputError, type Place, type TreePath } from "../../model/diagnostics.ts";
import { AlreadyReported } from "../../model/fields.ts";
import type { ModelSource } from "../../model/model.ts";
import { type Origins, pathKey } from "../../model/origins.ts";
import { pointAt, type Vector3 } from "../../numerics/vector3.ts";
import { type Card, type IdRange, idsWithin } from "./card.ts";
import type { DeckLines } from "./deck-lines.ts";
import type { Skipped } from "./skipped.ts";

/** Things that cards define by id. An id whose card was faulty is known, but has no value. */
export class Registry<Value> {
  readonly entries = new Map<number, { card: Card; value?: Value }>();
  readonly #noun: string;
  readonly #lines: DeckLines;

  constructor(noun: string, lines: DeckLines) {
    this.#noun = noun;
    this.#lines = lines;
  }

  /** Claims an id, and then reads its value. */
  define(card: Card, id: number, read: () => Value): void {
    const earlier = this.entries.get(id);
    if (earlier) {
      const { file, line } = this.#lines.place(earlier.card.line);
      const where = file === this.#lines.place(card.line).file ? `line ${line}` : `${file}:${line}`;
      card.fail(`is a duplicate: ${this.#noun} ${id} is already defined at ${where}. Give one of them another id.`);
    }
    const entry: { card: Card; value?: Value } = { card };
    this.entries.set(id, entry);
    entry.value = read();
  }

  find(user: Card, id: number): Value {
    const entry = this.entries.get(id);
    if (!entry) return user.fail(`refers to ${this.#noun} ${id}, which is not defined. Define it, or correct the id.`);
    if (entry.value === undefined) throw new AlreadyReported();
    return entry.value;
  }

  /** The ids of a list. Gaps in a THRU range are allowed, but it must hold something. */
  idsIn(user: Card, ranges: readonly IdRange[]): number[] {
    return ranges.flatMap((range) => {
      if (!range.isRange) this.find(user, range.first);
      const ids = idsWithin(range, this.entries);
      for (const id of ids) this.find(user, id);
      return ids.length > 0
        ? ids
        : user.fail(
            `refers to ${range.first} THRU ${range.last}, in which no ${this.#noun} is defined. Correct the range.`,
          );
    });
  }
}

export interface Grid {
  node: number;
  /** The system of its freedoms. */
  output: number;
  kind: "structure" | "scalar" | "fluid";
}

export interface Element {
  /** Its place in the mesh; -1 for a spring, mass or link. */
  cell: number;
  kind: "shell" | "line" | "solid" | "fluid" | "spring" | "other";
}

/** A model in the making: what the cards read so far have defined, and where. */
export class Deck {
  readonly lines: DeckLines;
  readonly diagnostics: Diagnostics;
  readonly skipped: Skipped;
  readonly mesh = new MeshBuilder();
  readonly grids: Registry<Grid>;
  readonly elements: Registry<Element>;
  readonly systems: Registry<CoordinateSystem>;
  readonly #cards: Map<string, Card[]>;
  readonly #document: Record<string, unknown> = { units: "unnamed" };
  readonly #paths: Origins["paths"] = {};
  readonly #positions = { nodes: [] as number[], cells: [] as number[] };
  readonly #groups = new Map<string, { cells: number[]; faces: number[] }>();

  constructor(lines: DeckLines, cards: readonly Card[], skipped: Skipped, diagnostics: Diagnostics) {
    this.lines = lines;
    this.diagnostics = diagnostics;
    this.skipped = skipped;
    this.#cards = Map.groupBy(cards, ({ name }) => name);
    this.grids = new Registry("grid", lines);
    this.elements = new Registry("element", lines);
    this.systems = new Registry("coordinate system", lines);
  }

  cards(...names: string[]): Card[] {
    return names.flatMap((name) => this.#cards.get(name) ?? []).sort((a, b) => a.line - b.line);
  }

  get cardNames(): string[] {
    return Array.from(this.#cards.keys());
  }

  place({ line }: { line: number }): Place {
    return this.lines.place(line);
  }

  /** Does `work`, and reports a fault in it at the given line. */
  attempt(at: { line: number }, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof InputError)
        this.diagnostics.error(error.message, error.subject.file ? error.subject : this.place(at));
      else if (!(error instanceof AlreadyReported)) throw error;
    }
  }

  /** Reads every card of the given names, and refuses any field that `read` leaves. */
  read(names: readonly string[], read: (card: Card) => void): void {
    for (const card of this.cards(...names)) {
      this.attempt(card, () => {
        read(card);
        card.finish();
      });
      if (card.hasIntegerForReal)
        this.skipped.note(
          "integer",
          this.place(card),
          `${card.label} has an integer where a real number belongs. Such fields are read as reals.`,
        );
    }
  }

  #holder(path: TreePath): Record<string, unknown> {
    let holder = this.#document;
    for (const key of path.slice(0, -1)) {
      holder[key] ??= {};
      holder = holder[key] as Record<string, unknown>;
    }
    return holder;
  }

  set(path: TreePath, value: unknown, at?: { line: number }): void {
    this.#holder(path)[path[path.length - 1]] = value;
    if (at) this.#paths[pathKey(path)] = this.lines.position(at.line);
  }

  /** Appends an entry to a list of the tree. */
  add(path: TreePath, entry: object, at: { line: number }): void {
    const holder = this.#holder(path);
    const key = path[path.length - 1];
    holder[key] ??= [];
    const index = (holder[key] as object[]).push(entry) - 1;
    this.#paths[pathKey([...path, index])] = this.lines.position(at.line);
    this.#paths[pathKey(path)] ??= this.lines.position(at.line);
  }

  addNode(card: Card, id: number, point: Vector3): number {
    this.#positions.nodes.push(...this.lines.position(card.line));
    return this.mesh.addNode(point, id);
  }

  addCell(card: Card, id: number, shape: Shape, grids: readonly Grid[]): number {
    this.#positions.cells.push(...this.lines.position(card.line));
    return this.mesh.addCell(
      shape,
      grids.map(({ node }) => node),
      id,
    );
  }

  pointOf({ node }: Grid): Vector3 {
    return pointAt(this.mesh.coordinates, node);
  }

  group(name: string): { cells: number[]; faces: number[] } {
    const group = this.#groups.get(name) ?? { cells: [], faces: [] };
    this.#groups.set(name, group);
    return group;
  }

  finish(): ModelSource {
    for (const [name, members] of this.#groups) this.mesh.addGroup(name, members);
    const { nodes, cells } = this.#positions;
    const origins = {
      files: this.lines.files,
      nodes: Int32Array.from(nodes),
      cells: Int32Array.from(cells),
      paths: this.#paths,
    };
    return { document: this.#document, mesh: this.mesh.build(), origins };
  }
}

import type { Component, Field } from "../../model/dataset.ts";
import type { Dense } from "../../numerics/dense/dense.ts";
import { MatrixMismatch } from "../../numerics/matrix.ts";
import { type CaseOutput, type Request, type ResultKind, requestFor } from "../cases.ts";
import { hertz, type Roots } from "./modes.ts";

export interface FieldShape {
  name: string;
  title: string;
  location: Field["location"];
  ids: Int32Array;
  components: Component[];
}

function listedIds(request: Request, ids: Int32Array): Int32Array {
  if (request === "all") return ids;
  const wanted = new Set(typeof request === "string" ? [] : request);
  return wanted.size > 0 ? ids.filter((id) => wanted.has(id)) : new Int32Array(0);
}

/** Makes the fields that are asked for. A column of results is a static case, or else a mode of one modal case. */
export class FieldMaker {
  readonly fields: Field[] = [];
  readonly #outputs: readonly CaseOutput[];
  readonly #roots: Roots | undefined;
  readonly #columns: number;

  constructor(outputs: readonly CaseOutput[], roots: Roots | undefined, columns: number) {
    const expected = roots ? roots.eigenvalues.length : outputs.length;
    if (columns !== expected)
      throw new MatrixMismatch(
        `the results have ${columns} columns for ${expected} ${roots ? "modes" : "static cases"}`,
      );
    this.#outputs = outputs;
    this.#roots = roots;
    this.#columns = columns;
  }

  #request(kind: ResultKind, column: number): Request {
    return this.#roots ? requestFor(this.#outputs[0], kind, column) : this.#outputs[column].requests[kind];
  }

  wants(kind: ResultKind): boolean {
    return Array.from({ length: this.#columns }, (_, column) => this.#request(kind, column)).some(
      (request) => request !== "none",
    );
  }

  /** Adds fields of zeros, and returns the array to fill for each column; none where it is not wanted. */
  open(kind: ResultKind, shape: FieldShape): (Float64Array | undefined)[] {
    const byCase = new Map<CaseOutput, Field>();
    return Array.from({ length: this.#columns }, (_, column) => {
      const request = this.#request(kind, column);
      if (request === "none" || shape.ids.length === 0) return undefined;
      const output = this.#outputs[this.#roots ? 0 : column];
      const title = output.label ? `${shape.title}: ${output.label}` : shape.title;
      const field = byCase.get(output) ?? { kind: "field", ...shape, title, caseId: output.id, frames: [], values: [] };
      if (!byCase.has(output)) this.fields.push(field);
      byCase.set(output, field);
      const frequency = this.#roots && hertz(this.#roots.eigenvalues[column]);
      field.frames.push({ number: this.#roots ? column + 1 : 1, frequency, listed: listedIds(request, shape.ids) });
      return field.values[field.values.push(new Float64Array(shape.ids.length * shape.components.length)) - 1];
    });
  }

  /** Fields whose values are rows of a matrix: by default all in order, or else row r goes to `places[r]`. */
  copy(kind: ResultKind, shape: FieldShape, { rows, columns, values }: Dense, places?: ArrayLike<number>): void {
    if (columns !== this.#columns)
      throw new MatrixMismatch(`one result has ${columns} columns, and another ${this.#columns}`);
    const frames = this.open(kind, shape);
    const BAND = 512; // Rows at a time, so that the strided reads stay in cache.
    for (let first = 0; first < rows; first += BAND) {
      for (const [column, frame] of frames.entries()) {
        if (frame)
          for (let row = first, end = Math.min(rows, first + BAND); row < end; row++)
            frame[places ? places[row] : row] = values[row * columns + column];
      }
    }
  }
}

import { rmSync } from "node:fs";
import type { Dataset, FieldHeader } from "../../src-solver/model/dataset.ts";
import { InputError } from "../../src-solver/model/diagnostics.ts";
import { listIds } from "../../src-solver/model/wording.ts";
import { writeParcel } from "../../src-solver/run/parcels.ts";
import type { FromSolver, Parcel } from "../../src-solver/run/protocol.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { Blobs } from "./blobs.ts";
import { StoredCache } from "./cache.ts";
import { type Connection, openDatabase } from "./database.ts";

type Message<Type extends FromSolver["type"]> = Extract<FromSolver, { type: Type }>;

export interface StoredDataset {
  header: Exclude<Dataset, { kind: "field" }> | FieldHeader;
  /** Reads one frame of a field, by its position. */
  frame(position: number): Float64Array;
}

/** One file with a model, its sequences, and every run with its exact input and its results. */
export class Project {
  readonly file: string;
  readonly cache: StoredCache;
  readonly #database: Connection;
  readonly #blobs: Blobs;

  constructor(file: string) {
    this.file = file;
    this.#database = openDatabase(file);
    this.#blobs = new Blobs(this.#database);
    this.cache = new StoredCache(this.#database, this.#blobs);
  }

  close(): void {
    this.#database.close();
  }

  /** All of `work` is stored, or none. */
  transaction<Result>(work: () => Result): Result {
    return this.#database.transaction(work).immediate();
  }

  modelParcel(scratchFolder: string): Parcel {
    const blob = this.#database.prepare<[], number>("SELECT blob FROM model").pluck().get();
    if (blob === undefined)
      throw new InputError("The project holds no model. Run a deck or a YAML model with --out and this file.", {
        file: this.file,
      });
    return writeParcel(scratchFolder, [this.#blobs.chunks(blob)]);
  }

  sequences(): Record<string, string> {
    return Object.fromEntries(
      this.#database.prepare<[], [string, string]>("SELECT name, text FROM sequences").raw().all(),
    );
  }

  /** The run's model becomes the project's. Runs of one model share its storage. */
  beginRun({ model, modelHash, sequence }: Message<"begin">, overrides: object): number {
    const blob = this.#blobs.withHash(modelHash) ?? this.#blobs.add(model, modelHash)[0];
    rmSync(model.file, { force: true });
    this.#database.prepare("INSERT OR REPLACE INTO model (id, blob) VALUES (1, ?)").run(blob);
    if (!sequence.shipped)
      this.#database
        .prepare("INSERT OR REPLACE INTO sequences (name, text) VALUES (?, ?)")
        .run(sequence.name, sequence.text);
    const insert = this.#database.prepare(
      "INSERT INTO runs (started, status, model, sequence_name, sequence_text, overrides) VALUES (?, 'running', ?, ?, ?, ?)",
    );
    return Number(
      insert.run(new Date().toISOString(), blob, sequence.name, sequence.text, JSON.stringify(overrides))
        .lastInsertRowid,
    );
  }

  addDataset(run: number, { about, parcel }: Message<"dataset">): void {
    const [header, ...frames] = this.#blobs.add(parcel);
    const insert = this.#database.prepare(
      "INSERT INTO datasets (run, name, title, kind, case_id, header) VALUES (?, ?, ?, ?, ?, ?)",
    );
    const dataset = insert.run(run, about.name, about.title, about.kind, about.caseId ?? null, header).lastInsertRowid;
    const addFrame = this.#database.prepare("INSERT INTO frames (dataset, position, blob) VALUES (?, ?, ?)");
    for (const [position, blob] of frames.entries()) addFrame.run(dataset, position, blob);
  }

  finishRun(run: number, report: Report): void {
    this.#database
      .prepare("UPDATE runs SET status = ?, report = ? WHERE id = ?")
      .run(report.status, JSON.stringify(report), run);
    this.cache.tidy(run);
  }

  /** The report of a run; by default, of the last. */
  report(run?: number): Report & { run: number } {
    const ids = this.#database.prepare<[], number>("SELECT id FROM runs ORDER BY id").pluck().all();
    const id = run ?? ids.at(-1);
    if (id === undefined) throw new InputError("The project has no runs. Run it first.", { file: this.file });
    if (!ids.includes(id))
      throw new InputError(`The project has no run ${id}. Its runs are ${listIds(ids)}.`, { file: this.file });
    const text = this.#database
      .prepare<[number], string | null>("SELECT report FROM runs WHERE id = ?")
      .pluck()
      .get(id);
    if (text) return { ...(JSON.parse(text) as Report), run: id };
    const message = `Run ${id} has not finished: it is still going, or it was interrupted. The project's runs are ${listIds(ids)}.`;
    return { status: "cancelled", run: id, diagnostics: [{ severity: "error", message, file: this.file }] };
  }

  /** The last dataset of that name in a run, or in one case of it. */
  dataset(run: number, name: string, caseId?: number): StoredDataset | undefined {
    const query =
      "SELECT id, header FROM datasets WHERE run = @run AND name = @name AND (@caseId IS NULL OR case_id = @caseId) ORDER BY id DESC";
    const row = this.#database
      .prepare<[object], { id: number; header: number }>(query)
      .get({ run, name, caseId: caseId ?? null });
    if (!row) return undefined;
    const frames = this.#database
      .prepare<[number], number>("SELECT blob FROM frames WHERE dataset = ? ORDER BY position")
      .pluck()
      .all(row.id);
    return {
      header: this.#blobs.value(row.header) as StoredDataset["header"],
      frame: (position) => this.#blobs.value(frames[position]) as Float64Array,
    };
  }
}

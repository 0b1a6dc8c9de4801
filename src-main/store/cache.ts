import { writeParcel } from "../../src-solver/run/parcels.ts";
import type { Parcel } from "../../src-solver/run/protocol.ts";
import type { Blobs } from "./blobs.ts";
import type { Connection } from "./database.ts";

/** An entry that none of this many runs has used is dropped. */
export const CACHE_RUNS = 5;

/** The outputs of modules, kept for later runs. Losing any of it costs only time. */
export class StoredCache {
  readonly #database: Connection;
  readonly #blobs: Blobs;
  readonly #used = new Set<string>();

  constructor(database: Connection, blobs: Blobs) {
    this.#database = database;
    this.#blobs = blobs;
  }

  #blobOf(key: string): number | undefined {
    return this.#database.prepare<[string], number>("SELECT blob FROM cache WHERE key = ?").pluck().get(key);
  }

  keys(): string[] {
    return this.#database.prepare<[], string>("SELECT key FROM cache").pluck().all();
  }

  markUsed(keys: readonly string[]): void {
    for (const key of keys) this.#used.add(key);
  }

  load(key: string, scratchFolder: string): Parcel | undefined {
    const blob = this.#blobOf(key);
    return blob === undefined ? undefined : writeParcel(scratchFolder, [this.#blobs.chunks(blob)]);
  }

  save(key: string, parcel: Parcel, run: number): void {
    this.#database.prepare("DELETE FROM blobs WHERE id = ?").run(this.#blobOf(key) ?? null);
    this.#database
      .prepare("INSERT INTO cache (key, blob, last_run) VALUES (?, ?, ?)")
      .run(key, this.#blobs.add(parcel)[0], run);
  }

  /** Marks what this run used, and drops what has long been idle. */
  tidy(run: number): void {
    const touch = this.#database.prepare("UPDATE cache SET last_run = max(last_run, ?) WHERE key = ?");
    for (const key of this.#used) touch.run(run, key);
    this.#database
      .prepare("DELETE FROM blobs WHERE id IN (SELECT blob FROM cache WHERE last_run <= ?)")
      .run(run - CACHE_RUNS);
  }
}

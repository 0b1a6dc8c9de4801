import { decodeChunks } from "../../src-solver/model/codec.ts";
import { consumeParcel } from "../../src-solver/run/parcels.ts";
import type { Parcel } from "../../src-solver/run/protocol.ts";
import type { Connection } from "./database.ts";

const CHUNK_BYTES = 1 << 20;

/** Encoded values of any size, cut into rows so that neither SQLite nor this process holds one whole. */
export class Blobs {
  readonly #database: Connection;
  readonly #buffer = Buffer.allocUnsafe(CHUNK_BYTES);

  constructor(database: Connection) {
    this.#database = database;
  }

  /** Stores each value of a parcel, and returns their ids. */
  add(parcel: Parcel, hash?: string): number[] {
    const addBlob = this.#database.prepare("INSERT INTO blobs (size, hash) VALUES (?, ?)");
    const addChunk = this.#database.prepare("INSERT INTO chunks (blob, position, data) VALUES (?, ?, ?)");
    return consumeParcel(parcel, (size, fill) => {
      const id = Number(addBlob.run(size, hash ?? null).lastInsertRowid);
      for (let position = 0; position * CHUNK_BYTES < size; position++) {
        const chunk = this.#buffer.subarray(0, size - position * CHUNK_BYTES);
        fill(chunk);
        addChunk.run(id, position, chunk);
      }
      return id;
    });
  }

  withHash(hash: string): number | undefined {
    return this.#database.prepare<[string], number>("SELECT id FROM blobs WHERE hash = ?").pluck().get(hash);
  }

  chunks(id: number): IterableIterator<Uint8Array> {
    return this.#database
      .prepare<[number], Uint8Array>("SELECT data FROM chunks WHERE blob = ? ORDER BY position")
      .pluck()
      .iterate(id);
  }

  value(id: number): unknown {
    const size = this.#database
      .prepare<[number], number>("SELECT total(length(data)) FROM chunks WHERE blob = ?")
      .pluck()
      .get(id);
    const chunks = this.chunks(id);
    try {
      return decodeChunks(size ?? 0, chunks);
    } finally {
      chunks.return?.();
    }
  }
}

/** "SEIC", which marks an SQLite file as a project. */
export const APPLICATION_ID = 0x53454943;

/**
 * Step n turns format n into format n + 1; a new project is an empty file that goes through them all.
 * A released step never changes: add another.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE blobs (id INTEGER PRIMARY KEY, size INTEGER NOT NULL, hash TEXT UNIQUE);
  CREATE TABLE chunks (
    blob INTEGER NOT NULL REFERENCES blobs ON DELETE CASCADE, position INTEGER NOT NULL, data BLOB NOT NULL,
    PRIMARY KEY (blob, position)
  );
  CREATE TABLE model (id INTEGER PRIMARY KEY CHECK (id = 1), blob INTEGER NOT NULL REFERENCES blobs);
  CREATE TABLE sequences (name TEXT PRIMARY KEY, text TEXT NOT NULL);
  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, started TEXT NOT NULL, status TEXT NOT NULL,
    model INTEGER NOT NULL REFERENCES blobs, sequence_name TEXT NOT NULL, sequence_text TEXT NOT NULL,
    overrides TEXT NOT NULL, report TEXT
  );
  CREATE TABLE datasets (
    id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, name TEXT NOT NULL,
    title TEXT NOT NULL, kind TEXT NOT NULL, case_id INTEGER, header INTEGER NOT NULL REFERENCES blobs
  );
  CREATE INDEX datasets_by_run ON datasets (run);
  CREATE TABLE frames (
    dataset INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE, position INTEGER NOT NULL,
    blob INTEGER NOT NULL REFERENCES blobs, PRIMARY KEY (dataset, position)
  );
  CREATE TABLE cache (key TEXT PRIMARY KEY, blob INTEGER NOT NULL REFERENCES blobs ON DELETE CASCADE, last_run INTEGER NOT NULL);
  `,
];

import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import Database from "better-sqlite3";
import { AnalysisError, InputError } from "../../src-solver/model/diagnostics.ts";
import { APPLICATION_ID, MIGRATIONS } from "./migrations.ts";

export type Connection = Database.Database;

const SQLITE_MAGIC = "SQLite format 3\0";
const PAGE_SIZE = 16384;
const LOCK_WAIT_MS = 60_000;

/** Whether a file starts as every SQLite database does. */
export function isDatabase(file: string): boolean {
  if (!existsSync(file) || !statSync(file).isFile()) return false;
  const start = Buffer.alloc(SQLITE_MAGIC.length);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return start.toString("latin1") === SQLITE_MAGIC;
}

/** What an error of SQLite or of the file system means to the user; any other error is returned as it is. */
export function explainStoreError(error: unknown, file: string): unknown {
  const { code = "" } = error as { code?: string };
  if (/CORRUPT|NOTADB/.test(code))
    return new InputError("The project is damaged or cut short. Restore a copy, or choose another file.", { file });
  if (/READONLY|CANTOPEN|EACCES|EPERM|EROFS/.test(code))
    return new InputError(
      "The project cannot be opened or written. Check the permissions of the file and its folder.",
      { file },
    );
  if (/FULL|IOERR|ENOSPC/.test(code))
    return new AnalysisError(
      "The project cannot be written: the disk is full or failing. Earlier runs are whole. Free some space.",
      { file },
    );
  if (/BUSY|LOCKED/.test(code))
    return new AnalysisError("Another program has kept the project locked for a minute. Close it, and try again.", {
      file,
    });
  return error;
}

function formatOf(database: Connection, file: string, newest: number): number {
  const version = database.pragma("user_version", { simple: true }) as number;
  const application = database.pragma("application_id", { simple: true });
  const isEmpty = application === 0 && version === 0 && !database.prepare("SELECT 1 FROM sqlite_schema").get();
  if (!isEmpty && application !== APPLICATION_ID)
    throw new InputError("This database is not a Seiche project, and is left as it is. Choose another file.", { file });
  if (version > newest) {
    throw new InputError(
      `The project has format ${version}, from a newer Seiche; this one reads formats up to ${newest}. Upgrade Seiche to open it.`,
      { file },
    );
  }
  return version;
}

/** Opens a project, or makes one of an empty or missing file, and brings it to the newest format in one transaction. */
export function openDatabase(file: string, migrations = MIGRATIONS): Connection {
  let database: Connection | undefined;
  try {
    if (existsSync(file) && statSync(file).size > 0 && !isDatabase(file)) {
      throw new InputError("This is not a Seiche project, and is left as it is. Choose another file.", { file });
    }
    const opened = new Database(file, { timeout: LOCK_WAIT_MS });
    database = opened;
    opened.pragma("trusted_schema = OFF");
    opened.pragma("foreign_keys = ON");
    if (formatOf(opened, file, migrations.length) === migrations.length) return opened;

    // These two take effect only in a file that has no tables yet.
    opened.pragma(`page_size = ${PAGE_SIZE}`);
    opened.pragma("auto_vacuum = INCREMENTAL");
    const migrate = opened.transaction(() => {
      for (const step of migrations.slice(formatOf(opened, file, migrations.length))) opened.exec(step);
      opened.pragma(`application_id = ${APPLICATION_ID}`);
      opened.pragma(`user_version = ${migrations.length}`);
    });
    migrate.immediate();
    return opened;
  } catch (error) {
    database?.close();
    throw explainStoreError(error, file);
  }
}

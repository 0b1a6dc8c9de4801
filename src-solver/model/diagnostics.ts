export type Severity = "error" | "warning" | "note";
export type TreePath = readonly (string | number)[];

export interface Place {
  file?: string;
  line?: number;
}

/** What a message is about. The model's origins turn this into a file and line, so cached results need hold neither. */
export interface Subject extends Place {
  node?: number;
  cell?: number;
  path?: TreePath;
}

export interface Diagnostic extends Subject {
  severity: Severity;
  /** The cause and the cure, in full sentences. */
  message: string;
}

/** The user's input is at fault. */
export class InputError extends Error {
  readonly subject: Subject;

  constructor(message: string, subject: Subject = {}) {
    super(message);
    this.subject = subject;
  }
}

/** The input is well formed, but the analysis has no answer, as for a mechanism. */
export class AnalysisError extends InputError {}

/** Messages that differ only in their numbers are of one kind. Past this many of a kind, the rest are counted. */
const MAX_OF_A_KIND = 25;
const MAX_KINDS = 400;
const MAX_LENGTH = 2000;

export class Diagnostics {
  readonly #list: Diagnostic[] = [];
  readonly #kinds = new Map<string, { count: number; severity: Severity }>();
  readonly #seen = new Set<string>();
  #errors = 0;

  get errorCount(): number {
    return this.#errors;
  }

  add(diagnostic: Diagnostic): void {
    const { severity, message, file, line, path } = diagnostic;
    if (severity === "error") this.#errors++;
    const identity = `${message} ${file}:${line} ${path}`;
    if (this.#seen.has(identity)) return;
    const kind = this.#kinds.size < MAX_KINDS ? message.replace(/\d+/g, "#") : severity;
    const tally = this.#kinds.get(kind) ?? { count: 0, severity };
    this.#kinds.set(kind, tally);
    if (++tally.count > MAX_OF_A_KIND) return;
    this.#seen.add(identity);
    this.#list.push(
      message.length > MAX_LENGTH ? { ...diagnostic, message: `${message.slice(0, MAX_LENGTH)}...` } : diagnostic,
    );
  }

  error(message: string, subject: Subject = {}): void {
    this.add({ severity: "error", message, ...subject });
  }

  warning(message: string, subject: Subject = {}): void {
    this.add({ severity: "warning", message, ...subject });
  }

  note(message: string, subject: Subject = {}): void {
    this.add({ severity: "note", message, ...subject });
  }

  /** Runs `work`, and records an input error from it instead of stopping, so that later problems are found too. */
  attempt<Result>(work: () => Result, subject: Subject = {}): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.error(error.message, Object.keys(error.subject).length > 0 ? error.subject : subject);
      return undefined;
    }
  }

  list(): Diagnostic[] {
    const list = [...this.#list];
    for (const [kind, { count, severity }] of this.#kinds) {
      if (count > MAX_OF_A_KIND)
        list.push({ severity, message: `${count - MAX_OF_A_KIND} more like this: ${kind.slice(0, MAX_LENGTH)}` });
    }
    return list;
  }
}

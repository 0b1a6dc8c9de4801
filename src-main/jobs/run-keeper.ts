import type { FromSolver, Parcel } from "../../src-solver/run/protocol.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { Project } from "../store/project.ts";

type Stored = Extract<FromSolver, { type: "begin" | "dataset" | "cacheSave" | "cacheHit" }>;

/** Keeps what one run produces in its project. No file is made until the solver has found the input sound. */
export class RunKeeper {
  readonly #file: string;
  readonly #overrides: object;
  readonly #scratchFolder: string;
  #project: Project | undefined;
  #run: number | undefined;
  /** Writes wait here, so that many share one transaction. */
  #pending: Stored[] = [];

  constructor(file: string, existing: Project | undefined, overrides: object, scratchFolder: string) {
    this.#file = file;
    this.#project = existing;
    this.#overrides = overrides;
    this.#scratchFolder = scratchFolder;
  }

  get #opened(): Project {
    this.#project ??= new Project(this.#file);
    return this.#project;
  }

  enqueue(message: Stored): void {
    this.#pending.push(message);
  }

  flush(andThen?: (project: Project, run: number) => void): void {
    const messages = this.#pending.splice(0);
    if (messages.length === 0 && (!andThen || this.#run === undefined)) return;
    const project = this.#opened;
    this.#run = project.transaction(() => {
      let run = this.#run as number;
      for (const message of messages) {
        if (message.type === "begin") run = project.beginRun(message, this.#overrides);
        else if (message.type === "dataset") project.addDataset(run, message);
        else if (message.type === "cacheHit") project.cache.markUsed(message.keys);
        else project.cache.save(message.key, message.parcel, run);
      }
      andThen?.(project, run);
      return run;
    });
  }

  loadCached(key: string): Parcel | undefined {
    if (this.#pending.some((message) => message.type === "cacheSave" && message.key === key)) this.flush();
    return this.#project?.cache.load(key, this.#scratchFolder);
  }

  /** Returns the report as stored: with its project and run number, if the run got as far as beginning. */
  finish(report: Report): Report {
    let stored = report;
    this.flush((project, run) => {
      stored = { ...report, project: this.#file, run };
      project.finishRun(run, stored);
    });
    return stored;
  }

  close(): void {
    this.#project?.close();
  }
}

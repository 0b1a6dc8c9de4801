import type { FromSolver, ToSolver } from "../../src-solver/run/protocol.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { Project } from "../store/project.ts";

type Stored = Extract<FromSolver, { type: "begin" | "dataset" | "cacheSave" }>;
type Question = Extract<FromSolver, { type: "cacheHas" | "cacheLoad" }>;

/** Keeps what one run produces in its project. No file is made until the solver has found the input sound. */
export class RunKeeper {
  readonly #file: string;
  readonly #overrides: object;
  readonly #scratchFolder: string;
  #project: Project | undefined;
  #run: number | undefined;
  /** Writes wait here, so that many share one transaction and the solver's questions are answered first. */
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
        else project.cache.save(message.key, message.parcel, run);
      }
      andThen?.(project, run);
      return run;
    });
  }

  answer(question: Question): ToSolver {
    const keys = question.type === "cacheHas" ? question.keys : [question.key];
    if (this.#pending.some((message) => message.type === "cacheSave" && keys.includes(message.key))) this.flush();
    const cache = this.#project?.cache;
    return {
      type: "answer",
      value: question.type === "cacheHas" ? cache?.hasAll(keys) : cache?.load(question.key, this.#scratchFolder),
    };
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

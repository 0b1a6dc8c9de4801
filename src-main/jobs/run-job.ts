import { accessSync, constants, existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../src-solver/model/diagnostics.ts";
import type { FromSolver, Job, Machine } from "../../src-solver/run/protocol.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { explainStoreError, isDatabase } from "../store/database.ts";
import { Project } from "../store/project.ts";
import { RunKeeper } from "./run-keeper.ts";
import { type Ending, forkSolver, type SolverProcess } from "./solver-process.ts";

export interface RunOptions extends Pick<Job, "sequence" | "overrides" | "units"> {
  /** A deck, a YAML model or a project. */
  input: string;
  /** The project to store the run in. Without one, the input is only checked. */
  out?: string;
  threads?: number;
  signal?: AbortSignal;
  onProgress?(module: string, fraction: number): void;
}

/** Beyond this, more threads gain a sparse factorisation little. */
const MAX_DEFAULT_THREADS = 16;
const WRITE_DELAY_MS = 250;

export const defaultThreads = (): number => Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
export const isProject = (file: string): boolean => isDatabase(file) || /\.seiche$/i.test(file);

export function openExisting(file: string): Project {
  if (!existsSync(file)) throw new InputError("There is no such file. Check its name and folder.", { file });
  return new Project(file);
}

function requireWritable(file: string): void {
  try {
    accessSync(dirname(resolve(file)), constants.W_OK);
    if (existsSync(file)) accessSync(file, constants.W_OK);
  } catch {
    throw new InputError(
      "The project cannot be written: its folder is missing or read-only. Choose another place with --out.",
      { file },
    );
  }
}

function reportOfEnding({ signal, lastWords }: Ending): Report {
  const starved = signal === "SIGKILL" || /out of memory|allocation failed/i.test(lastWords);
  const message = starved
    ? "The solver was killed, most likely for lack of memory. Earlier runs are whole. Use a coarser mesh, or free some memory."
    : `The solver stopped unexpectedly (${signal ?? "no report"}). Earlier runs are whole. Try SEICHE_KERNELS=wasm, and please report this: ${lastWords.trim()}`;
  return { status: "failed", fault: !starved, diagnostics: [{ severity: "error", message }] };
}

/** Passes the solver's messages on until it reports, ends or is cancelled. */
function converse(solver: SolverProcess, keeper: RunKeeper, { signal, onProgress }: RunOptions): Promise<Report> {
  let timer: NodeJS.Timeout | undefined;
  let over = false;
  const conversation = new Promise<Report>((finish, fail) => {
    const guarded = (work: () => void): void => {
      try {
        if (!over) work();
      } catch (error) {
        over = true;
        fail(error);
      }
    };
    const writeSoon = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined;
        guarded(() => keeper.flush());
      }, WRITE_DELAY_MS);
    };
    const handle = (message: FromSolver): void => {
      if (message.type === "finished") finish(message.report);
      else if (message.type === "progress") onProgress?.(message.module, message.fraction);
      else if (message.type === "cacheLoad") solver.send({ type: "answer", value: keeper.loadCached(message.key) });
      else {
        keeper.enqueue(message);
        writeSoon();
      }
    };
    const cancel = (): void =>
      finish({
        status: "cancelled",
        diagnostics: [{ severity: "note", message: "The run was cancelled. Earlier runs are whole." }],
      });
    solver.onMessage((message) => guarded(() => handle(message)));
    solver.ended.then((ending) => finish(reportOfEnding(ending)));
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel, { once: true });
  });
  return conversation.finally(() => {
    over = true;
    clearTimeout(timer);
  });
}

function readInput(file: string, scratchFolder: string): Pick<Job, "input" | "storedSequences"> {
  if (!isProject(file)) return { input: file };
  const project = openExisting(file);
  try {
    return { input: project.modelParcel(scratchFolder), storedSequences: project.sequences() };
  } catch (error) {
    throw explainStoreError(error, file);
  } finally {
    project.close();
  }
}

/** Runs or checks a model in a solver process. This process alone writes the project. */
export async function runJob(options: RunOptions): Promise<Report> {
  const { out, sequence, overrides = {}, units, threads = defaultThreads() } = options;
  const start = performance.now();
  const scratchFolder = mkdtempSync(join(tmpdir(), "seiche-"));
  const solver = forkSolver();
  let keeper: RunKeeper | undefined;
  try {
    const { input, storedSequences } = readInput(options.input, scratchFolder);
    if (out !== undefined) requireWritable(out);
    const existing = out !== undefined && existsSync(out) ? new Project(out) : undefined;
    keeper = new RunKeeper(out ?? "", existing, overrides, scratchFolder);
    const stored = { ...existing?.sequences(), ...storedSequences };
    solver.send({
      type: "job",
      job: {
        input,
        storedSequences: stored,
        sequence,
        overrides,
        units,
        threads,
        scratchFolder,
        cachedKeys: existing?.cache.keys() ?? [],
        checkOnly: out === undefined,
      },
    });
    const report = await converse(solver, keeper, options);
    solver.kill();
    return keeper.finish({ ...report, seconds: (performance.now() - start) / 1000 });
  } catch (error) {
    throw explainStoreError(error, out ?? options.input);
  } finally {
    solver.kill();
    keeper?.close();
    await solver.ended;
    rmSync(scratchFolder, { recursive: true, force: true });
  }
}

/** Asks a solver process what it finds, since loading a faulty library may crash it. */
export async function examineMachine(): Promise<{ report: Report; machine?: Machine }> {
  const solver = forkSolver();
  solver.send({ type: "examine" });
  const answer = await new Promise<{ report: Report; machine?: Machine }>((finish) => {
    solver.onMessage((message) => message.type === "finished" && finish(message));
    solver.ended.then((ending) => finish({ report: reportOfEnding(ending) }));
  });
  solver.kill();
  return answer;
}

import { catalog, type ModelTree, modules } from "../catalog.ts";
import { extentOf } from "../mesh/mesh.ts";
import type { Dataset } from "../model/dataset.ts";
import { AnalysisError, type Diagnostic, Diagnostics, InputError } from "../model/diagnostics.ts";
import type { ModelSource } from "../model/model.ts";
import { locate } from "../model/origins.ts";
import { evaluateOutputs } from "../model/outputs.ts";
import type { Overrides } from "../model/parameters.ts";
import { type ResolvedModel, resolveModel } from "../model/resolve.ts";
import { chosenKernels } from "../numerics/kernels/selection.ts";
import { NumericalFailure } from "../numerics/memory.ts";
import { threadCount } from "../numerics/threads/pool.ts";
import { interpret, type Step } from "../sequence/interpreter.ts";
import { ModuleRunner, type ResultCache } from "../sequence/module-runner.ts";
import { STRUCTURE_PART } from "../structure/structure.ts";
import { BUILD } from "./installation.ts";
import {
  type ChosenSequence,
  chooseSequence,
  compileSequence,
  defaultSequence,
  isSequenceFile,
  readModelFile,
  sequenceOverrides,
  withUnits,
} from "./loading.ts";
import type { Report } from "./report.ts";
import { summarise } from "./summary.ts";

export interface Request {
  /** Only reads and checks. */
  checkOnly?: boolean;
  /** A file to read, or a model that is already in hand. */
  input: string | ModelSource;
  sequence?: string;
  /** The project's own sequences, by name. */
  storedSequences?: Record<string, string>;
  overrides?: Overrides;
  units?: string;
}

/** Whoever keeps what a run produces. */
export interface Recorder {
  cache: ResultCache;
  /** Called once the input is known to be sound, and before anything is stored. */
  begin(source: ModelSource, sequence: ChosenSequence): Promise<void>;
  dataset(dataset: Dataset): void;
  progress(module: string, fraction: number): void;
}

class Run {
  readonly #request: Request;
  readonly #recorder: Recorder;
  readonly #diagnostics = new Diagnostics();
  readonly #report: Omit<Report, "status" | "diagnostics"> = {};
  #source: ModelSource | undefined;

  constructor(request: Request, recorder: Recorder) {
    this.#request = request;
    this.#recorder = recorder;
  }

  #resolve(): ResolvedModel<ModelTree> | undefined {
    const { input, units, overrides = {} } = this.#request;
    const read = typeof input === "string" ? readModelFile(input, this.#diagnostics) : input;
    if (!read) return undefined;
    this.#source = units === undefined ? read : withUnits(read, units);
    const resolved = resolveModel(this.#source, catalog, overrides, this.#diagnostics);
    if (!resolved) return undefined;
    const { mesh, tree } = resolved.model;
    const { pointMasses, springs } = resolved.preparation.get(STRUCTURE_PART);
    if (mesh.cellIds.length + pointMasses.length + springs.length === 0 && this.#diagnostics.errorCount === 0) {
      this.#diagnostics.error("The model has no elements. Give it a tank, a mesh, or element cards.", {
        file: read.origins.files[0],
        line: 1,
      });
    }
    this.#report.title = tree.title;
    this.#report.model = {
      grids: mesh.nodeIds.length,
      elements: mesh.cellIds.length,
      extent: extentOf(mesh.coordinates),
      units: tree.units,
    };
    return resolved;
  }

  async #attempt(): Promise<void> {
    const { input, checkOnly, storedSequences = {}, overrides = {} } = this.#request;
    const diagnostics = this.#diagnostics;
    if (typeof input === "string" && isSequenceFile(input)) {
      if (!checkOnly)
        throw new InputError("This is a sequence, not a model. Run a model with --sequence and this file.", {
          file: input,
        });
      compileSequence(chooseSequence(input, {}, true), diagnostics);
      return;
    }
    const resolved = this.#resolve();
    const wanted = this.#request.sequence ?? (resolved && defaultSequence(resolved.model.tree));
    const sequence =
      wanted === undefined ? undefined : chooseSequence(wanted, storedSequences, this.#request.sequence !== undefined);
    const program = sequence && compileSequence(sequence, diagnostics);
    this.#report.sequence = sequence?.name;
    if (!resolved || !program) return;
    const { model, preparation } = resolved;
    const defaults = sequenceOverrides(program, model, overrides, diagnostics);
    if (checkOnly || diagnostics.errorCount > 0) return;

    const recorder = this.#recorder;
    const [datasets, steps]: [Dataset[], Step[]] = [[], []];
    this.#report.kernels = chosenKernels();
    await recorder.begin(this.#source as ModelSource, sequence);
    Object.assign(this.#report, { threads: threadCount(), steps });
    let current = "";
    const runner = new ModuleRunner({
      preparation,
      diagnostics,
      cache: recorder.cache,
      build: BUILD,
      progress: (fraction) => recorder.progress(current, fraction),
      publish(dataset) {
        datasets.push(dataset);
        recorder.dataset(dataset);
      },
    });
    const starting = ({ module }: Pick<Step, "module">): void => {
      current = module;
      recorder.progress(module, 0);
    };
    try {
      await interpret({
        program,
        modules,
        runner,
        overrides: defaults,
        starting,
        finished: (step) => steps.push(step),
      });
    } finally {
      Object.assign(this.#report, summarise(datasets, model.tree.units));
    }
    for (const { name, ifUnused } of preparation.significant)
      if (ifUnused && !runner.partsRead.has(name)) diagnostics.warning(ifUnused, { path: [name] });
    this.#report.outputs = evaluateOutputs(model, datasets, diagnostics);
  }

  #located(): Diagnostic[] {
    const source = this.#source;
    const all = this.#diagnostics.list();
    return source ? all.map((diagnostic) => locate(diagnostic, source.origins, source.mesh)) : all;
  }

  async perform(): Promise<Report> {
    let status: Report["status"] | undefined;
    try {
      await this.#attempt();
    } catch (error) {
      const outOfMemory =
        error instanceof RangeError && /allocation failed|Invalid (typed )?array/i.test(error.message);
      if (!(error instanceof InputError || error instanceof NumericalFailure || outOfMemory)) throw error;
      const message = outOfMemory
        ? "The machine ran out of memory. Use a coarser mesh, or ask for fewer modes."
        : (error as Error).message;
      this.#diagnostics.error(message, error instanceof InputError ? error.subject : {});
      status = error instanceof InputError && !(error instanceof AnalysisError) ? "invalid" : "failed";
    }
    status ??= this.#diagnostics.errorCount > 0 ? "invalid" : "done";
    return { status, outputs: {}, subcases: [], ...this.#report, diagnostics: this.#located() };
  }
}

/** Reads, checks and runs a model. It throws only for a fault of the program. */
export function execute(request: Request, recorder: Recorder): Promise<Report> {
  return new Run(request, recorder).perform();
}

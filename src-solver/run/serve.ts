import { DamagedData, decode, digest, encode } from "../model/codec.ts";
import type { ModelSource } from "../model/model.ts";
import { NumericalFailure } from "../numerics/memory.ts";
import { startThreads } from "../numerics/threads/pool.ts";
import { examineMachine } from "./examine.ts";
import { execute, type Recorder } from "./execute.ts";
import { consumeParcel, writeParcel } from "./parcels.ts";
import type { FromSolver, Job, Parcel, ToSolver } from "./protocol.ts";
import type { Report } from "./report.ts";

/** A solver process's line to its parent. */
export interface Channel {
  send(message: FromSolver): void;
  receive(): Promise<ToSolver>;
}

function recorderFor({ scratchFolder, cachedKeys }: Job, channel: Channel, threadsReady: Promise<void>): Recorder {
  const known = new Set(cachedKeys);
  const ask = async (message: FromSolver): Promise<unknown> => {
    channel.send(message);
    return ((await channel.receive()) as Extract<ToSolver, { type: "answer" }>).value;
  };
  const parcelOf = (...values: Uint8Array[][]): Parcel => {
    try {
      return writeParcel(scratchFolder, values);
    } catch (error) {
      throw new NumericalFailure(
        `Results cannot be written to ${scratchFolder} (${(error as NodeJS.ErrnoException).code}). Free some space, or set TMPDIR to another folder.`,
      );
    }
  };
  return {
    async begin(source, { name, text, shipped }) {
      const model = encode(source);
      channel.send({
        type: "begin",
        model: parcelOf(model),
        modelHash: digest(model),
        sequence: { name, text, shipped },
      });
      await threadsReady;
    },
    progress: (module, fraction) => channel.send({ type: "progress", module, fraction }),
    dataset(dataset) {
      const { name, title, kind, caseId } = dataset;
      const values = dataset.kind === "field" ? [{ ...dataset, values: undefined }, ...dataset.values] : [dataset];
      channel.send({ type: "dataset", about: { name, title, kind, caseId }, parcel: parcelOf(...values.map(encode)) });
    },
    cache: {
      hasAll(keys) {
        if (!keys.every((key) => known.has(key))) return false;
        channel.send({ type: "cacheHit", keys });
        return true;
      },
      save(key, encoded) {
        known.add(key);
        channel.send({ type: "cacheSave", key, parcel: parcelOf(encoded) });
      },
      async load(key) {
        const parcel = (await ask({ type: "cacheLoad", key })) as Parcel | undefined;
        try {
          return parcel && consumeParcel(parcel, decode)[0];
        } catch (error) {
          if (error instanceof DamagedData) return undefined;
          throw error;
        }
      },
    },
  };
}

function failure(error: unknown): Report {
  if (error instanceof NumericalFailure)
    return { status: "failed", diagnostics: [{ severity: "error", message: error.message }] };
  if (error instanceof DamagedData) {
    return {
      status: "invalid",
      diagnostics: [
        {
          severity: "error",
          message: `The project is damaged: ${error.message}. Restore a copy, or run the original model again.`,
        },
      ],
    };
  }
  const message = `Seiche has a fault. Please report it with the model and this text: ${(error as Error).stack ?? error}`;
  return { status: "failed", fault: true, diagnostics: [{ severity: "error", message }] };
}

/** Does the one thing that the parent asks. `threadEntry` is what worker threads run. */
export async function serve(channel: Channel, threadEntry: URL): Promise<void> {
  const message = await channel.receive();
  try {
    if (message.type !== "job") {
      channel.send({ type: "finished", report: { status: "done", diagnostics: [] }, machine: examineMachine() });
      return;
    }
    const { job } = message;
    const recorder = recorderFor(job, channel, startThreads(job.checkOnly ? 1 : job.threads, threadEntry));
    const input = typeof job.input === "string" ? job.input : (consumeParcel(job.input, decode)[0] as ModelSource);
    const report = await execute({ ...job, input }, recorder);
    channel.send({ type: "finished", report: { ...report, peakMemoryBytes: 1024 * process.resourceUsage().maxRSS } });
  } catch (error) {
    channel.send({ type: "finished", report: failure(error) });
  }
}

import { availableParallelism, totalmem } from "node:os";
import { VERSION } from "../../src-solver/run/installation.ts";
import type { Machine } from "../../src-solver/run/protocol.ts";
import { defaultThreads, examineMachine } from "../jobs/run-job.ts";
import { MIGRATIONS } from "../store/migrations.ts";
import type { Answer } from "./answer.ts";

const HOW_TO_GET: Partial<Record<NodeJS.Platform, { blas: string; metis: string }>> = {
  darwin: {
    blas: "Accelerate comes with macOS; or set SEICHE_BLAS to an OpenBLAS library.",
    metis: "Install METIS with `brew install metis`.",
  },
  win32: {
    blas: "Put libopenblas.dll on the PATH, or set SEICHE_BLAS to its path.",
    metis: "Put metis.dll, with 32-bit indices, on the PATH, or set SEICHE_METIS to its path.",
  },
};
const ON_UNIX = {
  blas: "Install a recent OpenBLAS (`apt install libopenblas0-pthread`, `dnf install openblas`), or set SEICHE_BLAS to its path.",
  metis: "Install METIS (`apt install libmetis5`, `dnf install metis`), or set SEICHE_METIS to its path.",
};

function adviceFor({ blas, metis, gigaflops: { wasm = 0, system = Infinity } }: Machine): string[] {
  const how = HOW_TO_GET[process.platform] ?? ON_UNIX;
  return [
    ...("problem" in blas ? [`System kernels solve large models about twice as fast. ${how.blas}`] : []),
    ...(system < wasm
      ? [
          "The system library is the slower here, so it probably does not know this processor. Upgrade it, set OPENBLAS_CORETYPE=Haswell, or set SEICHE_KERNELS=wasm.",
        ]
      : []),
    ...(metis
      ? []
      : [`The built-in ordering is used, which is as good as METIS's and takes about as long. ${how.metis}`]),
  ];
}

export async function doctorCommand(): Promise<Answer> {
  const { report, machine } = await examineMachine();
  if (!machine) return { json: report, lines: () => [] };
  const { kernels, blas, metis, memoryLimitBytes, gigaflops } = machine;
  const advice = adviceFor(machine);
  const runtime = {
    version: VERSION,
    projectFormat: MIGRATIONS.length,
    node: process.version,
    platform: `${process.platform}-${process.arch}`,
  };
  const json = { ...report, ...runtime, ...machine, threads: defaultThreads(), memoryBytes: totalmem(), advice };
  const speed = (value: number | undefined): string => `${value?.toFixed(0)} GFLOP/s on one thread`;
  const lines = (): string[] => [
    `Seiche     ${VERSION}, project format ${runtime.projectFormat}`,
    `Runtime    Node ${runtime.node} on ${runtime.platform}`,
    `Kernels    ${kernels}`,
    `  embedded WebAssembly SIMD, ${speed(gigaflops.wasm)}`,
    `  system   ${"path" in blas ? `${blas.path}, ${speed(gigaflops.system)}` : blas.problem}`,
    `  METIS    ${metis ?? "not found"}`,
    `Threads    ${json.threads} of ${availableParallelism()}`,
    `Memory     ${(memoryLimitBytes / 1e9).toFixed(1)} GB for a run, of ${(totalmem() / 1e9).toFixed(1)} GB`,
    ...advice.flatMap((text) => ["", text]),
  ];
  return { json, lines };
}

import { fork } from "node:child_process";
import { totalmem } from "node:os";
import type { FromSolver, ToSolver } from "../../src-solver/run/protocol.ts";

export interface Ending {
  signal: string | null;
  /** The end of what it wrote to standard error. */
  lastWords: string;
}

/** A solver in a process of its own, so that a crash or a lack of memory ends one run and nothing else. */
export interface SolverProcess {
  send(message: ToSolver): void;
  onMessage(listener: (message: FromSolver) => void): void;
  readonly ended: Promise<Ending>;
  kill(): void;
}

/** For the GNU C library: huge pages, and reuse of freed arrays, make the first touch of memory far cheaper. */
const ALLOCATOR_SETTINGS = ["hugetlb=1", "mmap_threshold=0x2000000", "top_pad=0x2000000", "trim_threshold=0x8000000"];
const KEPT_CHARACTERS = 4000;

export function forkSolver(): SolverProcess {
  const tunables = [
    ...ALLOCATOR_SETTINGS.map((setting) => `glibc.malloc.${setting}`),
    process.env.GLIBC_TUNABLES ?? "",
  ].join(":");
  const child = fork(new URL("./process-entry.js", import.meta.url), {
    // The solver uses no network, and loading certificates slows its start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, GLIBC_TUNABLES: tunables, OPENBLAS_NUM_THREADS: "1" },
    execArgv: [
      `--max-old-space-size=${Math.floor(totalmem() / 2 ** 20)}`,
      "--max-semi-space-size=4",
      ...process.execArgv,
    ],
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let lastWords = "";
  child.stderr?.on("data", (data) => {
    lastWords = (lastWords + data).slice(-KEPT_CHARACTERS);
  });
  return {
    // A message to a process that has died is lost; its ending says why.
    send: (message) => child.send(message, () => {}),
    onMessage: (listener) => child.on("message", listener),
    ended: new Promise((resolve) => {
      child.on("close", (_code, signal) => resolve({ signal, lastWords }));
      child.on("error", (error) => resolve({ signal: null, lastWords: error.message }));
    }),
    kill: () => child.kill("SIGKILL"),
  };
}

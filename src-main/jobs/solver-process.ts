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

const KEPT_CHARACTERS = 4000;

export function forkSolver(): SolverProcess {
  // Huge pages make the first touch of a large factor several times cheaper. Only the GNU C library reads this.
  const tunables = ["glibc.malloc.hugetlb=1", process.env.GLIBC_TUNABLES].filter(Boolean).join(":");
  const child = fork(new URL("./process-entry.js", import.meta.url), {
    env: { ...process.env, GLIBC_TUNABLES: tunables, OPENBLAS_NUM_THREADS: "1" },
    execArgv: [`--max-old-space-size=${Math.floor(totalmem() / 2 ** 20)}`, "--min-semi-space-size=16", ...process.execArgv],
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

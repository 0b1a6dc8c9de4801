// What a solver process runs, as a child of Node.
import { on } from "node:events";
import type { ToSolver } from "./run/protocol.ts";
import { serve } from "./run/serve.ts";

const messages = on(process, "message");
// The parent decides when a run is cancelled, and ends this process once it has the report.
process.on("SIGINT", () => {});
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

await serve(
  {
    send: (message) =>
      process.send?.(message, undefined, undefined, (error) => error && process.kill(process.pid, "SIGKILL")),
    receive: async () => ((await messages.next()).value as [ToSolver])[0],
  },
  new URL("./thread-entry.js", import.meta.url),
);

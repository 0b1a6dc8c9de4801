import { once } from "node:events";
import {
  MessageChannel,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { sharedInts } from "../arrays.ts";
import { chosenKernels, type KernelChoice, useKernels } from "../kernels/selection.ts";
import { collectGarbage, NumericalFailure } from "../memory.ts";
import { defineTask, type Share, type Task, taskNamed } from "./tasks.ts";

// Numerical code is synchronous: the calling thread takes share 0, then blocks until the workers have answered.

interface Link {
  port: MessagePort;
  /** How many requests and replies have been posted. */
  counts: Int32Array;
}
interface Request {
  task: string;
  input: unknown;
  share: Share;
  kernels: KernelChoice;
}
type Reply = { output: unknown } | { error: unknown; numerical: boolean };

const REQUESTS = 0;
const REPLIES = 1;
/** Waking a sleeping thread costs more than many tasks take, so a thread polls this often before it sleeps. */
const SPINS = 30_000;

let links: Link[] = [];
let workers: Worker[] = [];

export function threadCount(): number {
  return links.length + 1;
}

/** Starts `count - 1` workers on `entry`, a module that imports the tasks and calls `serveTasks`. */
export async function startThreads(count: number, entry: URL): Promise<void> {
  const started = Array.from({ length: count - 1 }, () => {
    const { port1, port2 } = new MessageChannel();
    const counts = sharedInts(2);
    const worker = new Worker(entry, { workerData: { port: port2, counts }, transferList: [port2] });
    return { worker, link: { port: port1, counts } };
  });
  workers = started.map(({ worker }) => worker);
  await Promise.all(workers.map((worker) => once(worker, "message")));
  for (const worker of workers) worker.unref();
  links = started.map(({ link }) => link);
}

export async function stopThreads(): Promise<void> {
  links = [];
  await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
}

function waitUntil(counts: Int32Array, slot: number, target: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(counts, slot) === target) return;
  while (Atomics.load(counts, slot) !== target) Atomics.wait(counts, slot, target - 1);
}

function post({ port, counts }: Link, slot: number, message: Request | Reply): void {
  port.postMessage(message);
  Atomics.add(counts, slot, 1);
  Atomics.notify(counts, slot);
}

function attempt(run: () => unknown): Reply {
  try {
    return { output: run() };
  } catch (error) {
    return { error, numerical: error instanceof NumericalFailure };
  }
}

/** Runs a task on up to `wanted` threads and returns their outputs in thread order. Tasks do not nest. */
export function runTask<Input, Output>(task: Task<Input, Output>, input: Input, wanted = Infinity): Output[] {
  const threads = Math.max(1, Math.min(Math.floor(wanted), threadCount()));
  if (threads === 1) return [task.run(input, { thread: 0, threads })];

  const busy = links.slice(0, threads - 1);
  const kernels = chosenKernels();
  for (const [index, link] of busy.entries()) {
    post(link, REQUESTS, { task: task.name, input, share: { thread: index + 1, threads }, kernels });
  }
  const replies = [attempt(() => task.run(input, { thread: 0, threads }))];
  for (const { port, counts } of busy) {
    waitUntil(counts, REPLIES, Atomics.load(counts, REQUESTS));
    replies.push(receiveMessageOnPort(port)?.message as Reply);
  }
  return replies.map((reply) => {
    if ("output" in reply) return reply.output as Output;
    throw reply.numerical ? new NumericalFailure((reply.error as Error).message) : reply.error;
  });
}

function serveOne(link: Link): void {
  const { task, input, share, kernels } = (receiveMessageOnPort(link.port) as { message: Request }).message;
  const reply = attempt(() => {
    useKernels(kernels);
    return taskNamed(task).run(input, share);
  });
  post(link, REPLIES, reply);
}

/** The life of a worker. */
export function serveTasks(): void {
  const link = workerData as Link;
  parentPort?.postMessage("ready");
  for (let served = 1; ; served++) {
    waitUntil(link.counts, REQUESTS, served);
    serveOne(link);
  }
}

const collect = defineTask<undefined, void>("collect garbage", collectGarbage);
/** Below this resident size a collection costs more time than the memory is worth. */
const WORTH_COLLECTING = 400e6;

/** Returns dead shared buffers to the system. A buffer is freed only once every thread has let go of it. */
export function releaseMemory(): void {
  if (process.memoryUsage.rss() > WORTH_COLLECTING) runTask(collect, undefined);
}

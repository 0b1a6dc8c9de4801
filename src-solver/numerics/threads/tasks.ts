/** Which part of a job one thread takes. */
export interface Share {
  thread: number;
  threads: number;
}

/** Work that can run on every thread at once. Input and output cross threads by structured clone. */
export interface Task<Input, Output> {
  name: string;
  run(input: Input, share: Share): Output;
}

const registry = new Map<string, Task<unknown, unknown>>();

/** A worker can run a task only if its entry file imports the module that defines it. */
export function defineTask<Input, Output>(
  name: string,
  run: (input: Input, share: Share) => Output,
): Task<Input, Output> {
  const task = { name, run };
  registry.set(name, task);
  return task;
}

export function taskNamed(name: string): Task<unknown, unknown> {
  const task = registry.get(name);
  if (!task) throw new Error(`The worker entry does not import the task "${name}".`);
  return task;
}

/** This thread's even part of the range [from, to). */
export function evenRange({ thread, threads }: Share, from: number, to: number): [number, number] {
  const cut = (part: number): number => from + Math.floor(((to - from) * part) / threads);
  return [cut(thread), cut(thread + 1)];
}

/** Hands out 0..count-1, each to whichever thread asks first. `counter` is one shared integer, starting at zero. */
export function* claims(counter: Int32Array, count: number): Generator<number> {
  for (let next = Atomics.add(counter, 0, 1); next < count; next = Atomics.add(counter, 0, 1)) yield next;
}

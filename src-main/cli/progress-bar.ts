const WIDTH = 28;
const REFRESH_MS = 100;
/** The share of a typical run that is over when each of the long modules starts, and when it ends. */
const STAGES: Record<string, [number, number]> = {
  EMA: [0.05, 0.15],
  FLBMG: [0.15, 0.25],
  SSG3: [0.25, 0.9],
  READ: [0.25, 0.9],
};

/** One line on standard error that is redrawn in place. It draws nothing unless that is a terminal. */
export class ProgressBar {
  readonly #start = performance.now();
  readonly #timer = process.stderr.isTTY ? setInterval(() => this.#draw(), REFRESH_MS).unref() : undefined;
  #label = "Reading";
  #done = 0;

  update(module: string, fraction: number): void {
    const [from, to] = STAGES[module] ?? [this.#done, this.#done];
    this.#label = module;
    this.#done = from + fraction * (to - from);
  }

  #draw(): void {
    const filled = Math.round(WIDTH * this.#done);
    const seconds = ((performance.now() - this.#start) / 1000).toFixed(1);
    const line = `[${"#".repeat(filled)}${"-".repeat(WIDTH - filled)}] ${this.#label.padEnd(9)} ${seconds} s`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    process.stderr.write("\r\x1b[K");
  }
}

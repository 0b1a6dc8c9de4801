/** A binary heap of vertices, greatest gain first, in which a vertex's gain can change. */
export class GainQueue {
  readonly #heap: Int32Array;
  readonly #gains: Int32Array;
  readonly #places: Int32Array;
  size = 0;

  constructor(capacity: number) {
    this.#heap = new Int32Array(capacity);
    this.#gains = new Int32Array(capacity);
    this.#places = new Int32Array(capacity).fill(-1);
  }

  clear(): void {
    while (this.size > 0) this.#places[this.#heap[--this.size]] = -1;
  }

  insert(vertex: number, gain: number): void {
    this.#gains[vertex] = gain;
    this.#rise(vertex, this.size++);
  }

  /** Does nothing to a vertex that is not queued. */
  raise(vertex: number, amount: number): void {
    if (this.#places[vertex] < 0) return;
    this.#gains[vertex] += amount;
    this.#rise(vertex, this.#places[vertex]);
  }

  pop(): number {
    const heap = this.#heap;
    const gains = this.#gains;
    const top = heap[0];
    const last = heap[--this.size];
    let place = 0;
    for (let child = 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && gains[heap[child + 1]] > gains[heap[child]]) child++;
      if (gains[heap[child]] <= gains[last]) break;
      this.#put(heap[child], place);
      place = child;
    }
    this.#put(last, place);
    this.#places[top] = -1;
    return top;
  }

  #put(vertex: number, place: number): void {
    this.#heap[place] = vertex;
    this.#places[vertex] = place;
  }

  #rise(vertex: number, start: number): void {
    let place = start;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.#gains[this.#heap[parent]] >= this.#gains[vertex]) break;
      this.#put(this.#heap[parent], place);
      place = parent;
    }
    this.#put(vertex, place);
  }
}

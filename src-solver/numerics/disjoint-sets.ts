/** Union-find over 0..size-1. The smallest member represents its set. */
export class DisjointSets {
  readonly #parent: Int32Array;

  constructor(size: number) {
    this.#parent = Int32Array.from({ length: size }, (_, i) => i);
  }

  find(member: number): number {
    const parent = this.#parent;
    let current = member;
    while (parent[current] !== current) {
      parent[current] = parent[parent[current]];
      current = parent[current];
    }
    return current;
  }

  join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    this.#parent[Math.max(a, b)] = Math.min(a, b);
  }
}

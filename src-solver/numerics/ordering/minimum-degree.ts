import type { Graph } from "./graph.ts";

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Sorts a few vertices, in place, into minimum-degree order. Their neighbours outside the list count towards the
 * degrees, since those are eliminated later. `local` is workspace that holds -1 before and after.
 */
export function orderByMinimumDegree({ starts, neighbours }: Graph, vertices: Int32Array, local: Int32Array): void {
  const count = vertices.length;
  const numbered = Array.from(vertices);
  for (let i = 0; i < count; i++) local[numbered[i]] = i;
  for (const v of vertices) {
    for (let p = starts[v]; p < starts[v + 1]; p++) {
      if (local[neighbours[p]] < 0) local[neighbours[p]] = numbered.push(neighbours[p]) - 1;
    }
  }

  // Row i holds vertex i's neighbours, and itself, as bits.
  const words = (numbered.length + 31) >> 5;
  const bits = new Int32Array(count * words);
  const degrees = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const v = numbered[i];
    bits[i * words + (i >> 5)] |= 1 << i;
    for (let p = starts[v]; p < starts[v + 1]; p++) {
      const u = local[neighbours[p]];
      bits[i * words + (u >> 5)] |= 1 << u;
    }
    degrees[i] = starts[v + 1] - starts[v] + 1;
  }
  for (const v of numbered) local[v] = -1;

  const ELIMINATED = 2 ** 30;
  for (let step = 0; step < count; step++) {
    let pivot = 0;
    for (let i = 1; i < count; i++) if (degrees[i] < degrees[pivot]) pivot = i;
    vertices[step] = numbered[pivot];
    degrees[pivot] = ELIMINATED;
    for (let i = 0; i < count; i++) {
      if (degrees[i] === ELIMINATED || !(bits[pivot * words + (i >> 5)] & (1 << i))) continue;
      let degree = -1;
      for (let word = 0; word < words; word++) {
        bits[i * words + word] |= bits[pivot * words + word];
        degree += countBits(bits[i * words + word]);
      }
      bits[i * words + (pivot >> 5)] &= ~(1 << pivot);
      degrees[i] = degree;
    }
  }
}

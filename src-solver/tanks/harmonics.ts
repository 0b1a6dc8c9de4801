import type { Dense } from "../numerics/dense/dense.ts";
import { toGlobal } from "../numerics/vector3.ts";
import { axesOfGrid, type Grids } from "../structure/structure.ts";
import type { Rings } from "./liquid.ts";

/** Adds up, for each number of waves round a ring, the energy of the values given to it. */
class Spectrum {
  readonly energies: number[] = [];
  readonly #tables = new Map<number, { cos: Float64Array; sin: Float64Array }>();

  anglesOf(count: number): { cos: Float64Array; sin: Float64Array } {
    const turn = (wave: (angle: number) => number): Float64Array =>
      new Float64Array(count).map((_, k) => wave((2 * Math.PI * k) / count));
    const table = this.#tables.get(count) ?? { cos: turn(Math.cos), sin: turn(Math.sin) };
    this.#tables.set(count, table);
    return table;
  }

  add(values: readonly number[]): void {
    const count = values.length;
    const { cos, sin } = this.anglesOf(count);
    for (let waves = 0; 2 * waves <= count; waves++) {
      let real = 0;
      let imaginary = 0;
      for (
        let k = 0, phase = 0;
        k < count;
        k++, phase = phase + waves >= count ? phase + waves - count : phase + waves
      ) {
        real += values[k] * cos[phase];
        imaginary += values[k] * sin[phase];
      }
      this.energies[waves] = (this.energies[waves] ?? 0) + (real * real + imaginary * imaginary) / count;
    }
  }
}

/** For each mode, the number of waves round the tank that holds most of the motion of its wall and surface. */
export function circumferentialWaves(rings: Rings, grids: Grids, shapes: Dense, heights: Dense | undefined): number[] {
  const { columns } = shapes;
  const spectrum = new Spectrum();
  return Array.from({ length: columns }, (_, mode) => {
    spectrum.energies.fill(0);
    for (const ring of rings.wall) {
      const { cos, sin } = spectrum.anglesOf(ring.length);
      const at = (freedom: number): number => shapes.values[freedom * columns + mode];
      const motions = ring.map((node) =>
        toGlobal(axesOfGrid(grids, node), [at(6 * node), at(6 * node + 1), at(6 * node + 2)]),
      );
      spectrum.add(motions.map(([x, y], k) => x * cos[k] + y * sin[k]));
      spectrum.add(motions.map(([x, y], k) => y * cos[k] - x * sin[k]));
      spectrum.add(motions.map(([, , z]) => z));
    }
    if (heights)
      for (const ring of rings.surface) spectrum.add(ring.map((row) => heights.values[row * columns + mode]));
    return Math.max(0, spectrum.energies.indexOf(Math.max(...spectrum.energies)));
  });
}

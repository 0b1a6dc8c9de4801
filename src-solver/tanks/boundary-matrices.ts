import { integrateOnFace, integrateOnOverlap } from "../mesh/face-overlap.ts";
import { pointsOf } from "../mesh/mesh.ts";
import { areaVector, outwardFace } from "../mesh/topology.ts";
import { placesIn } from "../numerics/arrays.ts";
import { type Dense, zeros } from "../numerics/dense/dense.ts";
import { type Sparse, SparseBuilder } from "../numerics/sparse/sparse.ts";
import { cross, dot, minus, norm, toLocal, unit, type Vector3 } from "../numerics/vector3.ts";
import { addOnGrids } from "../structure/assembly.ts";
import { axesOfGrid, type Grids } from "../structure/structure.ts";
import type { Liquid, WettedFace } from "./liquid.ts";
import { COVERAGE_TOLERANCE } from "./prepare-walls.ts";
import type { GravityForm } from "./schema.ts";

// With n pointing out of the liquid, a pressure p puts the forces A p on the boundary, where A = ∫ Nuᵀ n Np dS.

/** The area matrix of the surface's heights, and their stiffness ρ g ∫ Nᵀ N dS. */
export function surfaceMatrices(liquid: Liquid): { area: Sparse; stiffness: Sparse } {
  const { nodeIds, pressureNodes, surfaceNodes } = liquid;
  const [pressureOf, heightOf] = [placesIn(pressureNodes, nodeIds.length), placesIn(surfaceNodes, nodeIds.length)];
  const area = new SparseBuilder(surfaceNodes.length, pressureNodes.length);
  const stiffness = new SparseBuilder(surfaceNodes.length, surfaceNodes.length, true);
  for (const { cell, nodes, gravity } of liquid.surface) {
    integrateOnFace(pointsOf(liquid, nodes), (a, b, integral) => {
      if (heightOf[nodes[a]] < 0 || heightOf[nodes[b]] < 0) return;
      area.add(heightOf[nodes[a]], pressureOf[nodes[b]], integral);
      stiffness.add(heightOf[nodes[a]], heightOf[nodes[b]], liquid.densities[cell] * gravity * integral);
    });
  }
  return { area: area.build(), stiffness: stiffness.build() };
}

/** ∫ Na Nb n dS for corner a of the liquid's face and corner b of a wall, at 3 (4a + b), and the area covered. */
function overlapIntegrals(
  face: readonly Vector3[],
  wall: readonly Vector3[],
): { integrals: Float64Array; covered: number } {
  const integrals = new Float64Array(48);
  let covered = 0;
  integrateOnOverlap(face, wall, (a, b, integral, normal) => {
    for (let i = 0; i < 3; i++) integrals[3 * (4 * a + b) + i] += integral * normal[i];
    covered += integral;
  });
  return { integrals, covered };
}

/** The factors a and b of each form. All agree on a level floor. */
const FORM_FACTORS: Record<GravityForm, [a: number, b: number]> = {
  vertical: [0, 1],
  prestressed: [0.5, 0],
  nastran: [1, -1],
};

/**
 * A wall that sinks by d meets a pressure higher by ρ g d. With e along gravity, the stiffness is taken as
 * -ρ g ∫ Ni Nj (a (n eᵀ + e nᵀ) + b (n·e) e eᵀ) dS, spread over the whole wall element in proportion to its wet share.
 */
function gravityStiffness(
  wall: readonly Vector3[],
  wetArea: Vector3,
  density: number,
  gravity: Vector3,
  form: GravityForm,
  out: Float64Array,
): Float64Array {
  const [crossed, upright] = FORM_FACTORS[form];
  const down = unit(gravity);
  const size = 3 * wall.length;
  const factor = (-density * norm(gravity)) / norm(areaVector(wall));
  out.fill(0);
  integrateOnFace(wall, (a, b, integral) => {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        out[(3 * a + i) * size + 3 * b + j] +=
          factor *
          integral *
          (crossed * (wetArea[i] * down[j] + down[i] * wetArea[j]) + upright * dot(wetArea, down) * down[i] * down[j]);
      }
    }
  });
  return out;
}

/** The area matrix over all freedoms of the structure, the walls' gravity stiffness, and each face's wetted area. */
export function wallMatrices(liquid: Liquid, grids: Grids): { area: Sparse; stiffness: Sparse; wettedAreas: number[] } {
  const pressureOf = placesIn(liquid.pressureNodes, liquid.nodeIds.length);
  const size = 6 * grids.nodeIds.length;
  const area = new SparseBuilder(size, liquid.pressureNodes.length);
  const stiffness = new SparseBuilder(size, size, true);
  const block = new Float64Array(144);

  function addFace({ cell, nodes, walls }: WettedFace): number {
    const face = pointsOf(liquid, nodes);
    const overlaps = walls.map((wall) => overlapIntegrals(face, pointsOf(grids, wall.nodes)));
    const covered = overlaps.reduce((total, overlap) => total + overlap.covered, 0);
    let whole = 0;
    integrateOnFace(face, (_a, _b, integral) => {
      whole += integral;
    });
    // Slivers between two facetings of a curved wall would let a rigid translation change the volume.
    const scale = Math.abs(covered / whole - 1) <= COVERAGE_TOLERANCE ? whole / covered : 1;
    for (const [index, wall] of walls.entries()) {
      const wetArea: Vector3 = [0, 0, 0];
      for (const [b, node] of wall.nodes.entries()) {
        for (const a of nodes.keys()) {
          const force = [0, 1, 2].map((i) => scale * overlaps[index].integrals[3 * (4 * a + b) + i]) as Vector3;
          for (const [i, value] of toLocal(axesOfGrid(grids, node), force).entries()) {
            if (pressureOf[nodes[a]] >= 0) area.add(6 * node + i, pressureOf[nodes[a]], value);
            wetArea[i] += force[i];
          }
        }
      }
      if (wall.gravity)
        addOnGrids(
          stiffness,
          grids,
          gravityStiffness(
            pointsOf(grids, wall.nodes),
            wetArea,
            liquid.densities[cell],
            wall.gravity,
            wall.gravityForm,
            block,
          ),
          wall.nodes,
          3,
        );
    }
    return scale * covered;
  }

  const wettedAreas = liquid.wetted.map(addFace);
  return { area: area.build(), stiffness: stiffness.build(), wettedAreas };
}

/** Aᵀ r for the six rigid motions r of the whole boundary, rigid walls included, about `centre`. */
export function rigidBoundaryFlux(liquid: Liquid, centre: Vector3): Dense {
  const pressureOf = placesIn(liquid.pressureNodes, liquid.nodeIds.length);
  const flux = zeros(liquid.pressureNodes.length, 6);
  for (const face of liquid.boundary) {
    const nodes = outwardFace(liquid, face);
    const corners = pointsOf(liquid, nodes);
    integrateOnFace(corners, (a, b, integral, normal) => {
      if (pressureOf[nodes[a]] < 0) return;
      const swing = cross(minus(corners[b], centre), normal);
      for (let i = 0, row = 6 * pressureOf[nodes[a]]; i < 3; i++) {
        flux.values[row + i] += integral * normal[i];
        flux.values[row + 3 + i] += integral * swing[i];
      }
    });
  }
  return flux;
}

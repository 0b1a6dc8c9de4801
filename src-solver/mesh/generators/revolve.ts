import { plus, type Vector3 } from "../../numerics/vector3.ts";
import type { MeshBuilder } from "../builder.ts";
import { faceCode } from "../mesh.ts";
import type { Point2 } from "../polygons.ts";
import { shapeNamed } from "../shapes.ts";
import { addPolygon } from "./lattice.ts";
import type { Triangulation } from "./planar-region.ts";

/** Meshes made by turning (r, z) points about a vertical axis. A point with r = 0 becomes a single node. */
export class Revolution {
  readonly #builder: MeshBuilder;
  readonly #points: readonly Point2[];
  readonly #sectors: number;
  /** The nodes of each point, sector by sector. */
  readonly rings: number[][];

  constructor(builder: MeshBuilder, points: readonly Point2[], sectors: number, origin: Vector3) {
    this.#builder = builder;
    this.#points = points;
    this.#sectors = sectors;
    const angle = (2 * Math.PI) / sectors;
    const widening = Math.sqrt(angle / Math.sin(angle)); // Gives each polygon the area of its circle.
    this.rings = points.map(([r, z]) =>
      Array.from({ length: r === 0 ? 1 : sectors }, (_, k) =>
        builder.addNode(plus(origin, [widening * r * Math.cos(k * angle), widening * r * Math.sin(k * angle), z])),
      ),
    );
  }

  #node(point: number, sector: number): number {
    return this.rings[point][sector % this.rings[point].length];
  }

  /** The shell between two points. Its normal points to the right of the way from the first to the second. */
  addBand(from: number, to: number): number[] {
    return Array.from({ length: this.#sectors }, (_, k) =>
      addPolygon(this.#builder, [
        this.#node(from, k),
        this.#node(from, k + 1),
        this.#node(to, k + 1),
        this.#node(to, k),
      ]),
    ).flat();
  }

  /** The solid cells of an anticlockwise triangle, and their faces on those edges whose ends are both `marked`. */
  addRing(
    triangle: Triangulation["triangles"][number],
    marked: (point: number) => boolean,
  ): { cells: number[]; faces: number[] } {
    const onAxis = (point: number): boolean => this.#points[point][0] === 0;
    const axial = triangle.filter(onAxis).length;
    const first = Math.max(
      0,
      triangle.findIndex((point) => onAxis(point) === (axial === 1)),
    );
    const [a, b, c] = [0, 1, 2].map((i) => triangle[(first + i) % 3]);

    // Turning an anticlockwise (r, z) triangle sweeps it against its own normal. Edges are listed as ab, bc, ca.
    const corners: [point: number, step: number][][] = [
      [
        [a, 1],
        [b, 1],
        [c, 1],
        [a, 0],
        [b, 0],
        [c, 0],
      ],
      [
        [b, 0],
        [c, 0],
        [c, 1],
        [b, 1],
        [a, 0],
      ],
      [
        [a, 1],
        [b, 0],
        [c, 0],
        [a, 0],
      ],
    ];
    const shape = shapeNamed((["wedge6", "pyramid5", "tetra4"] as const)[axial]);
    const edgeFaces = [
      [1, 2, 3],
      [4, 0, 2],
      [1, -1, 3],
    ][axial];
    const markedFaces = edgeFaces.filter(
      (face, edge) => face >= 0 && marked([a, b, c][edge]) && marked([b, c, a][edge]),
    );

    const cells = Array.from({ length: this.#sectors }, (_, k) =>
      this.#builder.addCell(
        shape,
        corners[axial].map(([point, step]) => this.#node(point, k + step)),
      ),
    );
    return { cells, faces: cells.flatMap((cell) => markedFaces.map((face) => faceCode(cell, face))) };
  }
}

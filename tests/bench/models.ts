// The benchmark models, each written as a Nastran deck and, where the peer can solve it, as CalculiX input.

const counting = (count) => Array.from({ length: count }, (_, i) => i);
const real = (value) => value.toExponential(9);
const gridCards = (points, first = 1) => points.map((point, i) => `GRID,${first + i},,${point.map(real)}`);
const nodeLines = (points) => ["*NODE,NSET=ALL", ...points.map((point, i) => `${i + 1},${point.map(real)}`)];
const STEEL = ["*MATERIAL,NAME=STEEL", "*ELASTIC", "2.1E11,0.3", "*DENSITY", "7850."];
const text = (...lines) => `${lines.flat().join("\n")}\n`;

/** Points and bricks of a box. Grids are numbered from 1, x fastest. */
function lattice([nx, ny, nz], sides) {
  const steps = (index, a, b) => [index % a, Math.floor(index / a) % b, Math.floor(index / (a * b))];
  const layer = (nx + 1) * (ny + 1);
  const points = counting(layer * (nz + 1)).map((i) =>
    steps(i, nx + 1, ny + 1).map((step, axis) => (step * sides[axis]) / [nx, ny, nz][axis]),
  );
  const bricks = counting(nx * ny * nz).map((index) => {
    const [i, j, k] = steps(index, nx, ny);
    const base = [0, 1, nx + 2, nx + 1].map((offset) => 1 + i + (nx + 1) * j + layer * k + offset);
    return { at: [i, j, k], grids: [...base, ...base.map((grid) => grid + layer)] };
  });
  return { points, bricks, layer };
}

/** A steel cube, clamped below and sheared by 1 MN on top. */
export function cube(divisions) {
  const { points, bricks, layer } = lattice([divisions, divisions, divisions], [1, 1, 1]);
  const top = counting(layer).map((i) => points.length - i);
  const probe = points.length - (layer - 1) / 2;
  return {
    deck: text(
      [
        "SOL 101",
        "CEND",
        "SPC=1",
        "LOAD=1",
        `SET 1=${probe}`,
        "DISP=1",
        "BEGIN BULK",
        "MAT1,1,2.1+11,,.3,7850.",
        "PSOLID,1,1",
        `SPC1,1,123,1,THRU,${layer}`,
      ],
      gridCards(points),
      bricks.map(({ grids }, i) => `CHEXA,${i + 1},1,${grids}`),
      top.map((grid) => `FORCE,1,${grid},,${real(1e6 / layer)},1.`),
      "ENDDATA",
    ),
    peer: text(
      nodeLines(points),
      ["*ELEMENT,TYPE=C3D8,ELSET=ALL", ...bricks.map(({ grids }, i) => `${i + 1},${grids}`)],
      [
        "*NSET,NSET=BASE,GENERATE",
        `1,${layer}`,
        "*NSET,NSET=TOP,GENERATE",
        `${top.at(-1)},${top[0]}`,
        "*NSET,NSET=PROBE",
        probe,
      ],
      [...STEEL, "*SOLID SECTION,ELSET=ALL,MATERIAL=STEEL", "*BOUNDARY", "BASE,1,3"],
      ["*STEP", "*STATIC", "*CLOAD", `TOP,1,${real(1e6 / layer)}`, "*NODE PRINT,NSET=PROBE", "U", "*END STEP"],
    ),
    answer: ({ subcases }) => subcases[0].displacements[probe][0],
    peerAnswer: (listing) => Number(listing.trim().split(/\s+/).at(-3)),
  };
}

const modalOpening = (count) => ["SOL 103", "CEND", "SPC=1", "METHOD=1", "BEGIN BULK", `EIGRL,1,,,${count}`];

/** Twenty modes of a steel cylinder of radius 5 m, height 12 m and wall 20 mm, clamped at its base. */
export function cylinder(around, up) {
  const points = counting(around * (up + 1)).map((i) => {
    const angle = (2 * Math.PI * i) / around;
    return [5 * Math.cos(angle), 5 * Math.sin(angle), (12 * Math.floor(i / around)) / up];
  });
  const quads = counting(around * up).map((i) => {
    const next = i - (i % around) + ((i + 1) % around);
    return [i, next, next + around, i + around].map((point) => point + 1);
  });
  return {
    deck: text(
      [...modalOpening(20), "MAT1,1,2.1+11,,.3,7850.", "PSHELL,1,1,.02,1,,1", `SPC1,1,123456,1,THRU,${around}`],
      gridCards(points),
      quads.map((grids, i) => `CQUAD4,${i + 1},1,${grids}`),
      "ENDDATA",
    ),
    peer: text(
      nodeLines(points),
      [
        "*ELEMENT,TYPE=S4,ELSET=ALL",
        ...quads.map((grids, i) => `${i + 1},${grids}`),
        "*NSET,NSET=BASE,GENERATE",
        `1,${around}`,
      ],
      [
        ...STEEL,
        "*SHELL SECTION,ELSET=ALL,MATERIAL=STEEL",
        "0.02",
        "*BOUNDARY",
        "BASE,1,3",
        "*STEP",
        "*FREQUENCY",
        "20",
        "*END STEP",
      ],
    ),
    answer: ({ subcases }) => subcases[0].frequenciesHz[0],
    peerAnswer: (listing) => Number(/^ +1(?: +\S+){2} +(\S+)/m.exec(listing)[1]),
  };
}

/** Ten modes of water 1.5 m deep in a very stiff box of 4 m by 2.5 m. Every wall freedom above the floor is solved for. */
export function tank(divisions) {
  const WALL = 1_000_000;
  const { points, bricks, layer } = lattice(divisions, [4, 2.5, 1.5]);
  const sides = [
    [0, 0, "0473"],
    [0, 1, "1265"],
    [1, 0, "0154"],
    [1, 1, "2376"],
    [2, 0, "0321"],
  ];
  const wallGrids = new Set();
  const boundary = bricks.flatMap(({ at, grids }, i) => {
    const walls = sides.flatMap(([axis, far, corners], side) => {
      if (at[axis] !== far * (divisions[axis] - 1)) return [];
      const id = WALL + 5 * i + side;
      for (const corner of corners) wallGrids.add(grids[corner]);
      return [`CQUAD4,${id},1,${Array.from(corners, (corner) => WALL + grids[corner])}`, `CFLSTR,${i + 1},1,${id}`];
    });
    return at[2] === divisions[2] - 1 ? [...walls, `CFFREE,${i + 1},1,6`] : walls;
  });
  return {
    deck: text(
      [...modalOpening(10), "PARAM,COMPTYP,1", "GRAV,1,,9.81,0.,0.,-1.", "MATF,1,1000."],
      ["MAT1,1,2.1+13,,.3,7850.", "PSHELL,1,1,.2,1,,1", `SPC1,1,123456,${WALL + 1},THRU,${WALL + layer}`],
      gridCards(points),
      Array.from(wallGrids).flatMap((grid) => gridCards([points[grid - 1]], WALL + grid)),
      bricks.map(({ grids }, i) => `CFHEX2,${i + 1},1,${grids}`),
      boundary,
      "ENDDATA",
    ),
    answer: ({ subcases }) => subcases[0].frequenciesHz[0],
    exact: Math.sqrt(9.81 * (Math.PI / 4) * Math.tanh((1.5 * Math.PI) / 4)) / (2 * Math.PI),
  };
}

import { type NativeFunction, openLibrary } from "../kernels/native-library.ts";
import { type Graph, subgraph } from "./graph.ts";

const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["/opt/homebrew/lib/libmetis.dylib", "/usr/local/lib/libmetis.dylib"],
  win32: ["metis.dll", "libmetis.dll"],
};
const UNIX_LIBRARIES = ["libmetis.so.5", "libmetis.so"];
const OPTION_COUNT = 40;
const METIS_OK = 1;

interface Metis {
  path: string;
  nodeDissection: NativeFunction;
}

function load(): Metis | undefined {
  const stated = process.env.SEICHE_METIS;
  const library = openLibrary(stated ? [stated] : (LIBRARIES[process.platform] ?? UNIX_LIBRARIES));
  if (!library) return undefined;
  try {
    // The defaults are forty times -1, so a build with 64-bit indices, which we cannot feed, writes twice as far.
    const options = new Int32Array(2 * OPTION_COUNT);
    library.bind("int METIS_SetDefaultOptions(void *)")(options);
    if (options[OPTION_COUNT] !== 0) return undefined;
    const nodeDissection = library.bind("int METIS_NodeND(void *, void *, void *, void *, void *, void *, void *)");
    return { path: library.path, nodeDissection };
  } catch {
    return undefined;
  }
}

let found: { metis: Metis | undefined } | undefined;

export function findMetis(): Metis | undefined {
  found ??= { metis: load() };
  return found.metis;
}

/** Sorts the list `order` of vertices by METIS's nested dissection. Returns false, leaving it alone, if that fails. */
export function orderByMetis(graph: Graph, order: Int32Array): boolean {
  const metis = findMetis();
  if (!metis) return false;
  const { size, starts, neighbours, weights } = subgraph(graph, order, new Int32Array(graph.size).fill(-1));
  if (starts[size] === 0) return true;
  const [sorted, inverse] = [new Int32Array(size), new Int32Array(size)];
  const status = metis.nodeDissection(Int32Array.of(size), starts, neighbours, weights, null, sorted, inverse);
  if (status !== METIS_OK) return false;
  order.set(sorted.map((place) => order[place]));
  return true;
}

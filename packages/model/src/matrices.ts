import { InputError, type BilinearSystem, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import type { Network, NetworkEdge } from "./network.js";
import { quote } from "./text.js";
import type { Coupling, Drift } from "./settings.js";

type Place = [row: number, column: number, value: number];

/** The rows of Aᵀ with each place once, the diagonal included. Filled by columns, so in order. */
function incomingRows({ nodes, edges }: Network, withLoops: boolean): Place[][] {
  const columns = nodes.map((_, node): Place[] => [[node, node, 0]]);
  edges.forEach(({ source, target, directed, weight }) => {
    if (withLoops || source !== target) columns[source].push([target, source, weight]);
    if (!directed && source !== target) columns[target].push([source, target, weight]);
  });
  const rows = nodes.map((): Place[] => []);
  columns.flat().forEach((place) => {
    const last = rows[place[0]].at(-1);
    if (last?.[1] === place[1]) last[2] += place[2];
    else rows[place[0]].push(place);
  });
  return rows;
}

/**
 * The system without channels whose N0 is −L − 11ᵀ/n (consensus), −L − D (leaky) or Aᵀ − D
 * (adjacency), where A[i][j] is the weight of i→j and L = diag(row sums of |Aᵀ|) − Aᵀ.
 * It has the form that `createSystem` gives, without the cost of checking and sorting it again.
 */
export function driftSystem(network: Network, drift: Drift, decay?: number): BilinearSystem {
  const n = network.nodes.length;
  const rows = incomingRows(network, drift === "adjacency");
  rows.forEach((row, i) => {
    const degree = row.reduce((sum, place) => sum + Math.abs(place[2]), 0);
    const leak = drift === "consensus" ? 0 : (decay ?? network.nodes[i].decay ?? 1);
    if (!Number.isFinite(degree + Math.abs(leak))) {
      const fault = `the weights at ${quote(network.nodes[i].name)} have no finite sum.`;
      throw new InputError("bad-weight", `${network.name}: ${fault} Use a larger unit.`);
    }
    row[row.findIndex((place) => place[1] === i)][2] -= leak + (drift === "adjacency" ? 0 : degree);
  });
  const filled = (value: number): number[] => new Array<number>(n).fill(value);
  const identity = inputMatrix([...rows.keys()], n);
  return {
    size: n,
    drift: {
      sparse: { rows: n, columns: n, entries: rows.flat().filter(isNonZero) },
      rankOne: drift === "consensus" ? { left: filled(-1 / n), right: filled(1) } : undefined,
    },
    channels: [],
    input: identity,
    output: identity,
  };
}

/**
 * The arc i→j gives σ E_ji, and under diffusive coupling also −σ sign(w) E_jj, with sign(0) = 1.
 * An undirected edge has both arcs. Entries come row by row, without zeros, as a system keeps them.
 */
export function edgeChannel(
  { source, target, directed, weight }: NetworkEdge,
  coupling: Coupling,
  sigma: number,
  size: number,
): SparseMatrix {
  const own = coupling === "adjacency" ? 0 : weight < 0 ? sigma : -sigma;
  const low = Math.min(source, target);
  const high = Math.max(source, target);
  const intoLow = !directed || target === low;
  const intoHigh = !directed || target === high;
  const entries: Entry[] =
    low === high
      ? [[low, low, sigma + own]]
      : [
          [low, low, intoLow ? own : 0],
          [low, high, intoLow ? sigma : 0],
          [high, low, intoHigh ? sigma : 0],
          [high, high, intoHigh ? own : 0],
        ];
  return { rows: size, columns: size, entries: entries.filter(isNonZero) };
}

function isNonZero(entry: Entry): boolean {
  return entry[2] !== 0;
}

/** B: one column for each disturbed state. */
export function inputMatrix(states: readonly number[], size: number): SparseMatrix {
  return { rows: size, columns: states.length, entries: states.map((i, k): Entry => [i, k, 1]) };
}

/** C: one row for each observed state. */
export function outputMatrix(states: readonly number[], size: number): SparseMatrix {
  return { rows: states.length, columns: size, entries: states.map((i, k): Entry => [k, i, 1]) };
}

// For two links k and l, with the reads v, the pushes u and G = (s − N0)⁻¹, the effect of a loss needs four
// functions of s on the imaginary axis, which we call signals:
//
//   loop = v_kᵀ G u_l      reach = (C G u_k)ᴴ (C G u_l)      drive = v_kᵀ G B (v_lᵀ G B)ᴴ
//   overlap = v_lᵀ G B (C G B)ᴴ C G u_k
//
// They say how a push comes back to the link, how it reaches the output, how disturbances drive the link,
// and how far the output that they cause through the link resembles that which they cause directly.
import { type Entry, type SparseMatrix } from "@bilin/linalg";
import {
  adjacencyOf,
  FactorPattern,
  orderGraph,
  type Reading,
  type SpectralMatrices,
} from "@bilin/linalg/internal";
import { trustedSwing } from "../../system/swing.js";
import type { BilinearSystem, RankOne } from "../../system/system.js";
import type { Link, Loss } from "../losses.js";

export const [LOOP, REACH, DRIVE, OVERLAP] = [0, 1, 2, 3];
export const SIGNALS = 4;

/** Numbers the ordered pairs of links that some losses need. Pair p has the signals from 4 p on. */
export class LinkPairs {
  readonly list: (readonly [number, number])[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(private readonly links: readonly Link[]) {}

  /** The pairs of a loss's links, row by row. New ones are added. */
  of({ changes }: Loss): number[] {
    return changes.flatMap((row) => changes.map((column) => this.numberOf(row.link, column.link)));
  }

  *readings(): Generator<Reading> {
    for (const [k, l] of this.list) {
      const [first, second] = [this.links[k], this.links[l]];
      yield { of: "G", left: first.read, right: second.push };
      yield { of: "GhYG", left: first.push, right: second.push };
      yield { of: "GXGh", left: first.read, right: second.read };
      yield { of: "GXGhYG", left: second.read, right: first.push };
    }
  }

  /** Each two states that a signal joins. */
  *joins(): Generator<readonly [number, number]> {
    for (const { left, right } of this.readings()) {
      for (const [i] of left) for (const [j] of right) if (i !== j) yield [i, j];
    }
  }

  private numberOf(k: number, l: number): number {
    const key = k * this.links.length + l;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.list.length);
    return this.list.push([k, l]) - 1;
  }
}

/** One triangle of Σ f fᵀ over the rows f of a matrix. */
function sumOfSquares(rows: number, entries: readonly Entry[]): Entry[] {
  const members = Array.from({ length: rows }, (): Entry[] => []);
  for (const entry of entries) members[entry[0]].push(entry);
  return members.flatMap((row) =>
    row.flatMap(([, i, a]) =>
      row.filter(([, j]) => j <= i).map(([, j, b]): Entry => [i, j, a * b]),
    ),
  );
}

function nonZero(entries: Entry[]): Entry[] {
  return entries.filter((entry) => entry[2] !== 0);
}

/**
 * −N0, B Bᵀ and Cᵀ C as sparse matrices. A rank-one term would fill them, so its rightᵀ x becomes one more
 * unknown after the states.
 */
function sparseMatrices(
  system: BilinearSystem,
): Omit<SpectralMatrices, "pattern"> & { size: number } {
  const { size: states, drift, input, output, outputRankOne } = system;
  const sums: (readonly number[])[] = [];
  const unknownFor = ({ right }: RankOne): number => {
    const known = sums.findIndex((sum) => sum.every((value, i) => value === right[i]));
    return states + (known >= 0 ? known : sums.push(right) - 1);
  };
  const withRankOne = ({ entries }: SparseMatrix, term: RankOne | undefined): readonly Entry[] => {
    if (!term) return entries;
    const unknown = unknownFor(term);
    return entries.concat(nonZero(term.left.map((value, row): Entry => [row, unknown, value])));
  };
  const negated = withRankOne(drift.sparse, drift.rankOne).map(([i, j, v]): Entry => [i, j, -v]);
  const Y = sumOfSquares(output.rows, withRankOne(output, outputRankOne));
  const definitions = sums.flatMap((sum, k): Entry[] => [
    [states + k, states + k, 1],
    ...nonZero(sum.map((value, state): Entry => [states + k, state, -value])),
  ]);
  const transposedInput = input.entries.map(([i, j, value]): Entry => [j, i, value]);
  const X = sumOfSquares(input.columns, transposedInput);
  return { size: states + sums.length, states, M: negated.concat(definitions), X, Y };
}

/** Each state's node. Under swing, a speed belongs with its angle. */
function nodesOfStates(system: BilinearSystem): number[] {
  const inertia = trustedSwing(system)?.inertia;
  if (!inertia) return Array.from({ length: system.size }, (_, state) => state);
  return [...inertia.keys(), ...[...inertia.keys()].filter((node) => inertia[node] > 0)];
}

/**
 * The matrices on a pattern with little fill, in an order that has no small pivot at low frequencies. A
 * speed goes before its angle. The further unknowns go before the last state, since a Laplacian without
 * them is singular.
 */
export function spectralMatrices(system: BilinearSystem, pairs: LinkPairs): SpectralMatrices {
  const { size, ...matrices } = sparseMatrices(system);
  const { states, M, X, Y } = matrices;
  const [first, second]: number[][] = [[], []];
  for (const joins of [M, X, Y, pairs.joins()]) {
    for (const join of joins) {
      first.push(join[0]);
      second.push(join[1]);
    }
  }
  const nodeOf = nodesOfStates(system);
  const isAmongStates = (_: number, k: number): boolean => first[k] < states && second[k] < states;
  const [from, to] = [first, second].map((ends) =>
    ends.filter(isAmongStates).map((i) => nodeOf[i]),
  );
  const nodes = nodeOf.reduce((most, node) => Math.max(most, node + 1), 0);
  const { position } = orderGraph(adjacencyOf(nodes, from, to));

  const order = [...nodeOf.keys()].sort(
    (a, b) => position[nodeOf[a]] - position[nodeOf[b]] || b - a,
  );
  order.splice(-1, 0, ...Array.from({ length: size - states }, (_, k) => states + k));
  const places = new Int32Array(size);
  order.forEach((unknown, place) => (places[unknown] = place));
  return { ...matrices, pattern: new FactorPattern(adjacencyOf(size, first, second), places) };
}

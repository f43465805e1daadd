import {
  canonical,
  largestEntry,
  minimumDegree,
  scattered,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { factorSparse, type FactorRow, type SparseRow } from "@bilin/linalg/internal";
import { InputError } from "@bilin/lyapunov";
import { groupByRow } from "../arrays.js";

/** slot[target] = Σ weights · slot[sources]. The target is not among the sources. */
export interface Sum {
  readonly target: number;
  readonly sources: readonly number[];
  readonly weights: readonly number[];
}

/**
 * The solution z of (I − γ A) z = b as a fixed list of sums, which serves one vector, a block of
 * them or the SIMD kernel alike. The first slots hold b, and those from `solution` on receive z.
 */
export interface Resolvent {
  readonly slots: number;
  readonly solution: number;
  readonly solve: readonly Sum[];
  /** One round of iterative refinement, and how many follow `solve`: 0 if the factors are complete. */
  readonly refine: readonly Sum[];
  readonly rounds: number;
}

/** Complete factors are used while they hold at most this many entries for each of A's. */
const FILL_ALLOWED = 6;
const DROP_TOLERANCES = [1e-3, 1e-5];
const MOST_ROUNDS = 12;

/** I − γ A. The rank-one term adds the unknown rightᵀ z and its equation, and so fills nothing. */
function shifted({ sparse, rankOne }: SparsePlusRankOne, gamma: number): SparseMatrix {
  const n = sparse.rows;
  const entries = sparse.entries.map(([row, column, a]): Entry => [row, column, -gamma * a]);
  for (let i = 0; i < n; i++) entries.push([i, i, 1]);
  if (rankOne) {
    // The unknown is scaled so that its column is small, and gives a pivot only where nothing else does.
    const scale = 1e-3 / (gamma * largestEntry(rankOne.left) || 1);
    rankOne.left.forEach((left, i) => entries.push([i, n, -gamma * left * scale]));
    rankOne.right.forEach((right, i) => entries.push([n, i, right]));
    entries.push([n, n, -scale]);
  }
  const size = rankOne ? n + 1 : n;
  return canonical({ rows: size, columns: size, entries });
}

type Term = readonly [slot: number, weight: number];

function sum(target: number, terms: readonly Term[], divisor = 1): Sum {
  const weights = terms.map(([, weight]) => weight / divisor);
  return { target, sources: terms.map(([slot]) => slot), weights };
}

/** The terms of minus a row times the vector that starts at the slot `vector`. */
function minus({ indices, values }: SparseRow, vector: number): Term[] {
  return indices.map((index, at) => [vector + index, -values[at]]);
}

/**
 * Solves L y = r and U x = y. The slots hold one vector after another: b, z, y, and for refinement a
 * correction and the previous z. `rightSide` gives the terms of r, and x goes to the slots from `into`.
 */
function substitute(
  factors: readonly FactorRow[],
  rightSide: (row: number) => Term[],
  into: number,
): Sum[] {
  const y = 2 * factors.length;
  const forward = factors.map(({ row, lower }) =>
    sum(y + row, [...rightSide(row), ...minus(lower, y)]),
  );
  const backward = factors.map(({ row, column, pivot, upper }) =>
    sum(into + column, [[y + row, 1], ...minus(upper, into)], pivot),
  );
  return [...forward, ...backward.reverse()];
}

function direct(factors: readonly FactorRow[]): Resolvent {
  const size = factors.length;
  const solve = substitute(factors, (row) => [[row, 1]], size);
  return { slots: 3 * size, solution: size, solve, refine: [], rounds: 0 };
}

/** Adds a round that solves for the residual b − M z, and corrects z by the result. */
function withRefinement(matrix: SparseMatrix, factors: readonly FactorRow[]): Resolvent {
  const size = matrix.rows;
  const [z, correction, previous] = [size, 3 * size, 4 * size];
  const rows = groupByRow(matrix);
  const residual = (row: number): Term[] => [
    [row, 1],
    ...rows[row].map(([column, value]): Term => [z + column, -value]),
  ];
  const refine = [
    ...rows.map((_, i) => sum(previous + i, [[z + i, 1]])),
    ...substitute(factors, residual, correction),
    ...rows.map((_, i) => ({
      target: z + i,
      sources: [previous + i, correction + i],
      weights: [1, 1],
    })),
  ];
  return { ...direct(factors), slots: 5 * size, refine };
}

/** Runs sums on slots of `width` numbers each. */
function runSums(sums: readonly Sum[], slots: Float64Array, width: number): void {
  for (const { target, sources, weights } of sums) {
    const to = target * width;
    let i = 0;
    // Four columns at a time keep their sums in registers.
    for (; i + 4 <= width; i += 4) {
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let term = 0; term < sources.length; term++) {
        const from = sources[term] * width + i;
        const weight = weights[term];
        a += weight * slots[from];
        b += weight * slots[from + 1];
        c += weight * slots[from + 2];
        d += weight * slots[from + 3];
      }
      slots[to + i] = a;
      slots[to + i + 1] = b;
      slots[to + i + 2] = c;
      slots[to + i + 3] = d;
    }
    for (; i < width; i++) {
      let total = 0;
      for (let term = 0; term < sources.length; term++) {
        total += weights[term] * slots[sources[term] * width + i];
      }
      slots[to + i] = total;
    }
  }
}

/** The rounds that bring a rough, irregular right-hand side to `accuracy`, if few enough do. */
function roundsNeeded(resolvent: Resolvent, size: number, accuracy: number): number | undefined {
  const slots = new Float64Array(resolvent.slots);
  slots.set(scattered(size).map((value) => value + 1));
  const z = slots.subarray(resolvent.solution, resolvent.solution + size);
  runSums(resolvent.solve, slots, 1);
  for (let rounds = 0; rounds <= MOST_ROUNDS; rounds++) {
    const before = z.slice();
    runSums(resolvent.refine, slots, 1);
    const error = largestEntry(before.map((value, i) => value - z[i]));
    if (error <= accuracy * largestEntry(z)) return rounds;
  }
  return undefined;
}

/**
 * Prepares to solve (I − γ A) z = b. Where complete factors would fill in, as they do on large
 * well-connected networks, incomplete ones are refined to the relative `accuracy` instead.
 * Throws `InputError` if the matrix is singular, which takes an unstable A.
 */
export function createResolvent(A: SparsePlusRankOne, gamma: number, accuracy: number): Resolvent {
  const matrix = shifted(A, gamma);
  const ordering = minimumDegree(matrix);
  const fillsIn = ordering.fill > FILL_ALLOWED * matrix.entries.length;
  for (const drop of fillsIn ? DROP_TOLERANCES : []) {
    const factors = factorSparse(matrix, { ordering, drop });
    const resolvent = factors && withRefinement(matrix, factors);
    const rounds = resolvent && roundsNeeded(resolvent, A.sparse.rows, accuracy);
    if (resolvent && rounds !== undefined) return { ...resolvent, rounds };
  }
  const complete = factorSparse(matrix, { ordering });
  if (complete) return direct(complete);
  const cause = `The drift grows at the rate ${1 / gamma}, where this implicit step has no solution.`;
  throw new InputError("bad-step", `${cause} Give a shorter step.`);
}

/**
 * Returns a function that gives (I − γ A)⁻¹ times a block of `width` columns, held row by row. It
 * serves the resolvents of one A. Each call overwrites the last one's result.
 */
export function blockSolver(
  width: number,
): (resolvent: Resolvent, block: Float64Array) => Float64Array {
  let slots = new Float64Array();
  return ({ slots: count, solution, solve, refine, rounds }, block) => {
    if (slots.length < count * width) slots = new Float64Array(count * width);
    slots.set(block);
    runSums(solve, slots, width);
    for (let round = 0; round < rounds; round++) runSums(refine, slots, width);
    return slots.subarray(solution * width, solution * width + block.length);
  };
}

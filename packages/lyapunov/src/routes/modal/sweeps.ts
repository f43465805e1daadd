// Passes over the frequencies. Each solves with the transposed drift for some vectors that read the state,
// and meets every vector that pushes it.
import {
  largestEntry,
  transposeOperator,
  transposeSparse,
  Workspace,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import {
  ComplexFactors,
  sumEnergies,
  type EndMatrix,
  type WeightedShift,
} from "@bilin/linalg/internal";
import { annihilates } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { orderingOf } from "../ports/factors.js";
import type { Links } from "./links.js";
import type { Probes } from "./probes.js";

/** From this many states on, the speed of a quadratic form is worth the digits that it costs. */
const WORTH_A_FORM = 100;
/** The pattern of the factors is widened for source vectors with up to this many entries. */
const MOST_JOINED = 4;

/** C, with its rank-one term. */
export function outputRows({ output, outputRankOne }: BilinearSystem): EndMatrix {
  return { ...output, rankOne: outputRankOne };
}

export function noRows({ size }: BilinearSystem): SparseMatrix {
  return { rows: 0, columns: size, entries: [] };
}

/** The rows of `top` above those of `bottom`, of which only the second may have a rank-one term. */
export function stacked(top: SparseMatrix, bottom: EndMatrix): EndMatrix {
  const lowered = bottom.entries.map(([i, j, value]): Entry => [top.rows + i, j, value]);
  const { rankOne } = bottom;
  return {
    rows: top.rows + bottom.rows,
    columns: top.columns,
    entries: top.entries.concat(lowered),
    rankOne: rankOne && {
      ...rankOne,
      left: new Array<number>(top.rows).fill(0).concat(rankOne.left),
    },
  };
}

/** The input as the pooled vectors of a request. */
export function pooledInput(system: BilinearSystem): { pooled: SparseMatrix; asForm: boolean } {
  return { pooled: transposeSparse(system.input), asForm: system.size >= WORTH_A_FORM };
}

/** Whether C u is zero but for rounding. */
function isUnobserved({ output, outputRankOne }: BilinearSystem, u: readonly number[]): boolean {
  if (!outputRankOne) return annihilates(output, u);
  const along = outputRankOne.right.reduce((sum, value, i) => sum + value * u[i], 0);
  const terms = outputRankOne.left.map((value, row): Entry => [row, u.length, value]);
  return annihilates({ ...output, entries: output.entries.concat(terms) }, [...u, along]);
}

/**
 * The drift as the links and the output see it. A rank-one term u vᵀ only moves the state along u, as a
 * shift of all angles does. If nothing reads u, leaving the term out changes no energy and saves a quarter.
 */
export function visibleDrift(system: BilinearSystem, links: Links): SparsePlusRankOne {
  const { sparse, rankOne } = system.drift;
  if (!rankOne || system.size < WORTH_A_FORM) return system.drift;
  const entries = links.list.flatMap(({ read }, link) =>
    read.states.map((state, k): Entry => [link, state, read.values[k]]),
  );
  const reads = { rows: links.list.length, columns: system.size, entries };
  // With entries of ±1, as the shift of all angles then has, sums over u are exact.
  const largest = largestEntry(rankOne.left) || 1;
  const u = rankOne.left.map((value) => value / largest);
  const isUnread = [sparse, reads].every((matrix) => annihilates(matrix, u));
  return isUnread && isUnobserved(system, u) ? { sparse } : system.drift;
}

/** Factors of s I − Aᵀ, for an operator A with the pattern of the system's drift. */
export function adjointFactors(
  workspace: Workspace,
  system: BilinearSystem,
  operator: SparsePlusRankOne,
  joined?: SparseMatrix,
): ComplexFactors {
  return new ComplexFactors(
    workspace,
    transposeOperator(operator),
    orderingOf(system.drift.sparse),
    joined,
  );
}

/** What B and C contribute: the ports of R(B Bᵀ), the readout h and the floor. */
export interface Ends {
  readonly disturbance: Float64Array;
  readonly readout: Float64Array;
  readonly floor: number;
}

/** The ends from the energies of the read vectors and then the outputs with the input, and of the outputs with the write vectors. */
export function endsFrom(probes: Probes, totals: Float64Array, outputEnergies: Float64Array): Ends {
  const ports = probes.ports.length;
  return {
    disturbance: probes.toPorts(totals.slice(0, ports)),
    readout: probes.toPorts(outputEnergies),
    floor: totals.subarray(ports).reduce((sum, energy) => sum + energy, 0),
  };
}

/** The ends without K. */
export function* sweepEnds(
  factors: ComplexFactors,
  points: readonly WeightedShift[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, Ends> {
  const common = { ...pooledInput(system), separate: 0, pausesRarely: true };
  const read = yield* sumEnergies(factors, points, {
    ...common,
    sides: probes.reads,
    readers: noRows(system),
  });
  const observed = yield* sumEnergies(factors, points, {
    ...common,
    sides: outputRows(system),
    readers: probes.writes,
  });
  return endsFrom(probes, Float64Array.from([...read.totals, ...observed.totals]), observed.rest);
}

/**
 * The diagonal of R(B Bᵀ + S), where `noise` holds the ports of S. It has a workspace of its own, so the
 * set-up stays free for others during its pauses.
 */
export function* sweepVariances(
  points: readonly WeightedShift[],
  system: BilinearSystem,
  probes: Probes,
  noise: Float64Array,
  threads: number,
): Generator<number, Float64Array> {
  const input = pooledInput(system);
  const pooled = stacked(probes.writes, input.pooled);
  const lengths = new Int32Array(pooled.rows);
  for (const entry of pooled.entries) lengths[entry[0]]++;
  const asForm = input.asForm && lengths.every((length) => length <= MOST_JOINED);
  const inputFactors = new Array<number>(input.pooled.rows).fill(1);
  const workspace = new Workspace(threads);
  try {
    const factors = adjointFactors(workspace, system, system.drift, asForm ? pooled : undefined);
    // States that are neighbours in the factors' order reach nearly the same unknowns.
    const { position } = factors.ordering;
    const entries = Array.from(position, (place, state): Entry => [place, state, 1]);
    const { totals } = yield* sumEnergies(factors, points, {
      sides: { rows: system.size, columns: system.size, entries },
      separate: 0,
      readers: noRows(system),
      pooled,
      pooledFactors: [...probes.sourceOnProbes(noise), ...inputFactors],
      asForm,
    });
    return Float64Array.from(position, (place) => Math.max(0, totals[place]));
  } finally {
    workspace.dispose();
  }
}

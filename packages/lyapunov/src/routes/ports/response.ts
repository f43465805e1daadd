// R, the response of the drift alone, on the entries of P that the channels touch.
import { finish, type SparseMatrix } from "@bilin/linalg";
import {
  isIdentity,
  pairMap,
  slicePairs,
  sliceWidth,
  solutionEntries,
  type EndMatrix,
  type Entries,
  type Pair,
} from "@bilin/linalg/internal";
import { inNewWorkspace } from "../../contract/setup.js";
import { pairKey } from "../../reduction/channels.js";
import { Coupling } from "../../reduction/coupling.js";
import type { PortLayout } from "../../reduction/reduction.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import type { BilinearSystem } from "../../system/system.js";
import { deepen, errorGoal, factorDrift, type DriftFactors } from "./factors.js";

/** The multiply-adds between two pauses: about a third of a second. */
const WORK_PER_PAUSE = 1e9;

function columnRange(matrix: EndMatrix, first: number, end: number): EndMatrix {
  if (first === 0 && end >= matrix.columns) return matrix;
  const { rows, entries, rankOne } = matrix;
  return {
    rows,
    columns: Math.min(end, matrix.columns) - first,
    entries: entries
      .filter((entry) => entry[1] >= first && entry[1] < end)
      .map(([i, j, value]) => [i, j - first, value]),
    rankOne: rankOne && { left: rankOne.left, right: rankOne.right.slice(first, end) },
  };
}

/** K, with the factors that built it. */
export class DriftResponse {
  readonly portOf: ReadonlyMap<number, number>;

  private constructor(
    readonly factors: DriftFactors,
    readonly ports: readonly Pair[],
    readonly coupling: Coupling,
  ) {
    this.portOf = new Map(ports.map(([a, b], port) => [pairKey(a, b), port]));
  }

  /** Undefined if the drift is unstable. Throws `ConvergenceError` if ADI cannot serve it. */
  static build(
    system: BilinearSystem,
    pairs: readonly Pair[],
    threads: number | undefined,
  ): Generator<Progress, DriftResponse | undefined> {
    return inNewWorkspace(threads, function* (workspace) {
      workspace.expect(100 * pairs.length ** 2);
      const factors = yield* staged(
        "Factoring the drift",
        factorDrift(workspace, system, errorGoal(system)),
      );
      if (!factors) return undefined;
      yield* staged("Factoring the drift", deepen(factors, system));
      const symmetric = factors.forward === factors.adjoint;
      const width = sliceWidth(factors.adjoint, Math.min(system.size, 2 * pairs.length));
      const slices = slicePairs(pairs, width).map((slice) => slice.map((at) => pairs[at]));
      const ports = slices.flat();
      const steps = pairMap(factors.adjoint, slices, ports, symmetric);
      const matrix = yield* staged("Coupling the channels", steps);
      const identity = Float64Array.from(ports, ([a, b]) => Number(a === b));
      return new DriftResponse(factors, ports, new Coupling(matrix, symmetric, identity));
    });
  }

  /** The multiply-adds that building K took, roughly. */
  get work(): number {
    const { terms, fill, rows } = this.factors.adjoint;
    return terms * (this.ports.length ** 2 + (this.ports.length + rows) * fill);
  }

  layoutOf(system: BilinearSystem): PortLayout {
    const { ports, portOf, factors } = this;
    return { system, ports, portOf, isIrreducible: factors.forward.isIrreducible };
  }

  /**
   * The ports of R(B Bᵀ) and trace(C R(B Bᵀ) Cᵀ), for the drift or for its transpose. It pauses between
   * ranges of B's columns, when no thread is at work.
   */
  *follow(side: keyof DriftFactors, B: EndMatrix, C: EndMatrix): Generator<number, Entries> {
    const { ports, coupling } = this;
    const factors = this.factors[side];
    const isOneSolve = coupling.symmetric && !factors.time && isIdentity(B);
    const columnWork = factors.terms * (factors.fill + ports.length);
    const width = isOneSolve ? B.columns : 128 * Math.ceil(WORK_PER_PAUSE / columnWork / 128);
    const sums = new Float64Array(ports.length);
    let trace = 0;
    for (let first = 0; first < B.columns; first += width) {
      yield first / B.columns;
      const columns = columnRange(B, first, first + width);
      const part = finish(solutionEntries(factors, [columns, C], ports, coupling.symmetric));
      part.values.forEach((value, port) => (sums[port] += value));
      trace += part.trace;
    }
    const values = sums.map((sum, port) => (coupling.identity[port] ? sum : sum * Math.SQRT2));
    return { values, trace };
  }

  /** The diagonal of R(B Bᵀ + S) at the given states, where `source` holds the ports of S. */
  diagonal(states: readonly number[], B: SparseMatrix, source: Float64Array): Float64Array {
    const { ports } = this;
    const { workspace, symmetric } = this.coupling;
    const { forward, adjoint } = this.factors;
    const pairs = states.map((state): Pair => [state, state]);
    const nothing = { rows: 0, columns: B.rows, entries: [] };
    const { values } = finish(solutionEntries(forward, [B, nothing], pairs, symmetric));
    const width = sliceWidth(adjoint, Math.min(B.rows, 2 * ports.length));
    for (let first = 0; ports.length > 0 && first < pairs.length; first += 8 * width) {
      const slices = Array.from({ length: 8 }, (_, i) => first + i * width)
        .map((start) => pairs.slice(start, start + width))
        .filter((slice) => slice.length > 0);
      workspace.scoped(() => {
        const rows = finish(pairMap(adjoint, slices, ports, false));
        for (let i = 0; i < rows.rows; i++) {
          values[first + i] += rows.row(i).reduce((sum, entry, q) => sum + entry * source[q], 0);
        }
      });
    }
    return values;
  }
}

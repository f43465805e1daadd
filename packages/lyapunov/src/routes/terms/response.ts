import { operatorNorm, Workspace, type SparseMatrix } from "@bilin/linalg";
import { DenseTerms, Numbering, principalTerms, type Pair } from "@bilin/linalg/internal";
import {
  coordinatesOf,
  type Accuracy,
  type PortEnds,
  type Response,
  type ResponseErrors,
} from "../../contract/response.js";
import { counted, inNewWorkspace, tooLarge } from "../../contract/setup.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import { addTo, lengthOf } from "../../support/vectors.js";
import type { BilinearSystem, RankOne } from "../../system/system.js";
import { factorDrift } from "../ports/factors.js";
import { portPairs } from "../sparse/layout.js";
import { Unknowns } from "../sparse/unknowns.js";
import { ListedPorts } from "./ports.js";

/** The relative error that the ADI factors aim for, and the share of the sum that rough products leave out. */
const FULL_GOAL = 1e-11;
const ROUGH_GOAL = 2e-6;
/** The rounding of a sum in single precision. */
const SINGLE_ROUNDING = 1e-6;

/** B Bᵀ and the sparse part of Cᵀ C. The drift's rank-one term is left out, since the terms hold it. */
export function sparseEnds(system: BilinearSystem): Unknowns {
  return new Unknowns({
    ...system,
    drift: { sparse: system.drift.sparse },
    outputRankOne: undefined,
  });
}

/** The terms of the drift and of its transpose: the same ones if it is symmetric. */
interface Terms {
  readonly forward: DenseTerms;
  readonly adjoint: DenseTerms;
  /** The fastest rate of the drift over its slowest. */
  readonly stiffness: number;
}

/** Undefined if the drift is unstable. The sparse factors are on the workspace's stack. */
function* buildTerms(
  workspace: Workspace,
  system: BilinearSystem,
  { pairs }: ListedPorts,
): Generator<Progress, Terms | undefined> {
  const factors = yield* staged("Factoring the drift", factorDrift(workspace, system, FULL_GOAL));
  if (!factors) return undefined;
  const mixing = principalTerms(factors.forward, ROUGH_GOAL);
  const isSymmetric = factors.forward === factors.adjoint;
  const bytes =
    (isSymmetric ? 1 : 2) * DenseTerms.bytesFor(system.size, mixing.weights.length, mixing.leading);
  if (!workspace.hasRoom(bytes / 8)) {
    throw tooLarge({
      bytes: workspace.size + bytes,
      reason: `its drift needs ${mixing.weights.length} dense matrices of ${counted(system.size)} states`,
    });
  }
  const forward = new DenseTerms(factors.forward, mixing, pairs);
  yield* staged("Inverting the drift", forward.fill(factors.adjoint));
  const adjoint = isSymmetric ? forward : new DenseTerms(factors.adjoint, mixing, pairs);
  if (!isSymmetric) yield* staged("Inverting the transposed drift", adjoint.fill(factors.forward));
  const slowest = Math.min(...factors.forward.shifts.map((shift) => shift.real));
  return { forward, adjoint, stiffness: operatorNorm(system.drift) / slowest };
}

/** Applies K through dense matrices F, with R(X) = Σ F X Fᵀ. Their size does not depend on the number of edges. */
export class TermsResponse implements Response {
  readonly symmetric: boolean;
  readonly errors: ResponseErrors;
  readonly identityImage: Float64Array;
  readonly workspace = new Workspace(1);
  work = 0;

  /** `home` holds the terms. */
  private constructor(
    readonly ports: ListedPorts,
    private readonly terms: Terms,
    private readonly home: Workspace,
  ) {
    this.symmetric = terms.forward === terms.adjoint;
    this.identityImage = this.apply(ports.identity, "full");
    const difference = addTo(this.apply(ports.identity, "rough"), -1, this.identityImage);
    const missed = lengthOf(difference) / lengthOf(this.identityImage);
    const rough = Math.max(missed, ROUGH_GOAL);
    // What the rough product misses is what a full one sums in single precision.
    const rounding = Number.EPSILON * (16 + terms.stiffness) + SINGLE_ROUNDING * rough;
    this.errors = { truncation: FULL_GOAL, rounding, rough };
  }

  /** Undefined if the drift is unstable. Throws `ConvergenceError` if ADI cannot serve it. */
  static build(
    system: BilinearSystem,
    threads?: number,
  ): Generator<Progress, TermsResponse | undefined> {
    return inNewWorkspace(threads, function* (workspace) {
      const ports = new ListedPorts(system.size, portPairs(system, sparseEnds(system)));
      workspace.expect(100 * system.size * ports.size);
      const terms = yield* workspace.scopedSteps(buildTerms(workspace, system, ports));
      return terms && new TermsResponse(ports, terms, workspace);
    });
  }

  serves(system: BilinearSystem): boolean {
    const { rows, columns } = portPairs(system, sparseEnds(system));
    return rows.every((row, e) => this.ports.portAt(row, columns[e]) >= 0);
  }

  endsOf(system: BilinearSystem): PortEnds {
    const { input, output } = sparseEnds(system);
    const ends = {
      input: coordinatesOf(this.ports, input),
      output: coordinatesOf(this.ports, output),
    };
    return system.outputRankOne
      ? { ...ends, denseReadout: this.readRankOne(system.output, system.outputRankOne) }
      : ends;
  }

  workOf(accuracy: Accuracy): number {
    return this.terms.forward.workOf(accuracy === "rough");
  }

  apply(
    x: Float64Array,
    accuracy: Accuracy,
    adjoint = false,
    result: Float64Array = new Float64Array(x.length),
  ): Float64Array {
    const { entryPerCoordinate } = this.ports;
    const terms = adjoint ? this.terms.adjoint : this.terms.forward;
    const entries = terms.sandwich(
      x.map((value, p) => value * entryPerCoordinate[p]),
      accuracy === "rough",
    );
    entries.forEach((entry, p) => (result[p] = entry / entryPerCoordinate[p]));
    this.work += this.workOf(accuracy);
    return result;
  }

  /** K[(a, b), (c, e)] is Σ F_ac F_be + F_ae F_bc, times √½ for each of the two ports that is on the diagonal. */
  block(pairs: readonly Pair[]): Float64Array {
    const states = new Numbering<number>();
    const [first, second] = [0, 1].map((end) =>
      Int32Array.from(pairs, (pair) => states.of(pair[end])),
    );
    const width = states.keys.length;
    const K = new Float64Array(pairs.length ** 2);
    for (const F of this.terms.forward.among(states.keys)) {
      for (let p = 0, at = 0; p < pairs.length; p++) {
        const a = first[p] * width;
        const b = second[p] * width;
        for (let q = 0; q < pairs.length; q++) {
          K[at++] += F[a + first[q]] * F[b + second[q]] + F[a + second[q]] * F[b + first[q]];
        }
      }
      this.work += 8 * K.length;
    }
    const scales = pairs.map(([a, b]) => (a === b ? Math.SQRT1_2 : 1));
    return K.map(
      (sum, at) => sum * scales[Math.floor(at / pairs.length)] * scales[at % pairs.length],
    );
  }

  /** With F = [p q; r s] on the states a and b, these are the entries of F X Fᵀ for the three ports' X. */
  tripleBlocks(triples: Int32Array): Float64Array {
    const { first } = this.ports;
    const count = triples.length / 3;
    const stateAt = (cell: number, end: number): number =>
      first[Math.max(0, triples[3 * (cell >> 2) + end])];
    const rows = new Int32Array(4 * count).map((_, cell) => stateAt(cell, (cell >> 1) & 1));
    const columns = rows.map((_, cell) => stateAt(cell, cell & 1));
    const blocks = new Float64Array(9 * count);
    for (const F of this.terms.forward.at(rows, columns)) {
      for (let k = 0; k < count; k++) {
        const [p, q, r, s] = F.subarray(4 * k, 4 * k + 4);
        // prettier-ignore
        const block = [
          p * p, q * q, Math.SQRT2 * p * q,
          r * r, s * s, Math.SQRT2 * r * s,
          Math.SQRT2 * p * r, Math.SQRT2 * q * s, p * s + q * r,
        ];
        for (let at = 0; at < 9; at++) blocks[9 * k + at] += block[at];
      }
    }
    return blocks;
  }

  dispose(): void {
    this.home.dispose();
    this.workspace.dispose();
  }

  /** With C = S + l rᵀ, Cᵀ C is Sᵀ S + u rᵀ + r uᵀ for u = Sᵀ l + |l|² r / 2. This is the readout of the last two. */
  private readRankOne({ entries }: SparseMatrix, { left, right }: RankOne): Float64Array {
    const half = left.reduce((sum, value) => sum + value ** 2, 0) / 2;
    const u = right.map((value) => half * value);
    for (const [i, j, value] of entries) u[j] += value * left[i];
    const [us, rs] = [u, right].map((vector) => this.terms.adjoint.times(vector));
    return Float64Array.from(this.ports.pairs, ([a, b], port) => {
      const entry = us.reduce((sum, Fu, t) => sum + Fu[a] * rs[t][b] + rs[t][a] * Fu[b], 0);
      return entry / this.ports.entryPerCoordinate[port];
    });
  }
}

import { dot, type Block, type SparseMatrix, type SparsePlusRankOne } from "@bilin/linalg";
import { equalDrifts } from "../drift.js";
import type { Route, Solution } from "../objective/route.js";
import { staged, type Setup } from "../objective/setup.js";
import type { ObjectiveState } from "../objective/types.js";
import { untiedDrift } from "../perron.js";
import type { Progress } from "../run-options.js";
import type { BilinearSystem } from "../system.js";
import { outerSquare } from "./dense.js";
import { forcingPairing, meanForcing, outputWeight, sourceTerm } from "./ends.js";
import { Equation, type FactoredDrift } from "./equation.js";
import { isStable, loadGradientOf, loadOf } from "./load.js";
import { NoiseTerm } from "./noise.js";
import { solveEquation, solveSteps } from "./solve.js";
import { SchurState, type Gramians } from "./state.js";

/** Holds nothing of its own in the workspace, so any number of routes can share one drift. */
class SchurRoute implements Route, Gramians {
  readonly method = "schur";
  readonly floor: number;
  private readonly terms: NoiseTerm[];
  private readonly untied?: SparsePlusRankOne;
  /** What each channel does to the operating points. */
  private readonly forcings: SparseMatrix[];

  constructor(
    readonly system: BilinearSystem,
    readonly drift: FactoredDrift,
    /** The observability Gramian with every channel protected. */
    private readonly linearDual: Float64Array,
  ) {
    this.terms = system.channels.map((channel) => new NoiseTerm(channel));
    this.untied = untiedDrift(system);
    this.forcings = system.channels.map((_, k) => meanForcing(system, k));
    this.floor = this.within(undefined, ({ workspace }) => {
      const disturbance = outerSquare(workspace, system.input).data;
      return Math.max(0, dot(workspace, workspace.floats(this.linearDual), disturbance));
    });
  }

  load(weights: Float64Array): number {
    return this.within(weights, loadOf);
  }

  loadGradient(weights: Float64Array): Float64Array {
    return this.within(weights, loadGradientOf);
  }

  isStable(weights: Float64Array): boolean {
    return this.within(weights, isStable);
  }

  solve(weights: Float64Array): Solution | undefined {
    if (!this.isStable(weights)) return undefined;
    return this.within(weights, (equation) => {
      const Q = sourceTerm(equation.workspace, this.system, weights);
      const P = solveEquation(equation, Q);
      return { excess: this.excess(weights, P.data), residual: equation.residual(P, Q).relative };
    });
  }

  differentiate(weights: Float64Array): { excess: number; gradient: Float64Array } | undefined {
    if (!this.isStable(weights)) return undefined;
    const P = this.reachability(weights);
    const gradient = this.pairings(this.observability(weights), P);
    return { excess: this.excess(weights, P), gradient };
  }

  variances(weights: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const [P, n] = [this.reachability(weights), this.system.size];
    return Float64Array.from({ length: n }, (_, i) => Math.max(0, P[i * n + i]));
  }

  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const n = this.system.size;
    const squares = new Float64Array(n * n);
    for (let i = 0; i < n; i++) squares[i * n + i] = (scales?.[i] ?? 1) ** 2;
    return this.pairings(squares, this.reachability(weights));
  }

  start(variance: number, isProtected: Uint8Array): ObjectiveState {
    return new SchurState(this, variance, isProtected);
  }

  work(): number {
    return this.drift.spent.work;
  }

  reachability(weights: Float64Array): Float64Array {
    return this.within(weights, (equation) =>
      solveEquation(equation, sourceTerm(equation.workspace, this.system, weights)).data.slice(),
    );
  }

  observability(weights: Float64Array): Float64Array {
    return this.within(weights, (equation) => {
      const Q = outputWeight(equation.workspace, this.system);
      return solveEquation(equation, Q, { transposed: true }).data.slice();
    });
  }

  pairings(Q: Float64Array, P: Float64Array, channels = [...this.terms.keys()]): Float64Array {
    return this.within(undefined, (equation) => {
      const enter = (X: Float64Array): Block => equation.view(equation.workspace.floats(X));
      const [left, right] = [enter(Q), enter(P)];
      return Float64Array.from(
        channels,
        (k) => this.terms[k].pairing(left, right) + forcingPairing(left, this.forcings[k]),
      );
    });
  }

  /** ρ − floor = Σ w_k ⟨Q_0, N_k (P + x̄ x̄ᵀ) N_kᵀ⟩. */
  excess(weights: Float64Array, P: Float64Array): number {
    return this.pairings(this.linearDual, P).reduce((sum, part, k) => sum + weights[k] * part, 0);
  }

  private within<Result>(
    weights: Float64Array | undefined,
    body: (equation: Equation) => Result,
  ): Result {
    const equation = new Equation(this.drift, this.terms, weights, this.untied);
    return equation.workspace.scoped(() => body(equation));
  }
}

/** One Schur form of the drift. */
export class SchurSetup implements Setup {
  readonly method = "schur";

  constructor(
    private readonly built: BilinearSystem,
    private readonly drift: FactoredDrift,
  ) {}

  /** It could solve for more channels than it was chosen for, but another route may then be far cheaper. */
  serves({ time, drift, channels }: BilinearSystem): boolean {
    const { built } = this;
    return (
      built.time === time &&
      channels.length <= built.channels.length &&
      equalDrifts(built.drift, drift)
    );
  }

  *route(system: BilinearSystem): Generator<Progress, Route> {
    const linear = new Equation(this.drift, []);
    const { workspace } = linear;
    function* observe(): Generator<void, Float64Array> {
      const Q = yield* solveSteps(linear, outputWeight(workspace, system), { transposed: true });
      return Q.data.slice();
    }
    const dual = yield* staged("Following the output", workspace.scopedSteps(observe()));
    return new SchurRoute(system, this.drift, dual);
  }

  dispose(): void {
    this.drift.matrix.workspace.dispose();
  }
}

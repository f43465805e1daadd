import {
  addScaled,
  dot,
  finish,
  largestEntry,
  type Block,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { ROUNDING, shareOf } from "../../contract/errors.js";
import type { ObjectiveState } from "../../contract/objective.js";
import type { Route, Solution } from "../../contract/route.js";
import { workBySolves, workOfSchurSolve, type OperationWork } from "../../contract/set-function.js";
import type { Setup } from "../../contract/setup.js";
import { untiedDrift } from "../../stability/load-conditioning.js";
import { rememberingSteps } from "../../support/remembering.js";
import type { Progress } from "../../support/run-options.js";
import { scopedSteps, staged } from "../../support/steps.js";
import { outerSquare, traceOf } from "../../system/dense.js";
import { equalDrifts } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { forcingPairing, meanForcing, outputWeight, sourceTerm } from "./ends.js";
import { Equation, type FactoredDrift } from "./equation.js";
import { absoluteDot, noiseSize, residualBound } from "./errors.js";
import { isStable, loadGradientOf, loadOf } from "./load.js";
import { NoiseTerm } from "./noise.js";
import { roughSolution, solveSteps, TOLERANCE, trusted } from "./solve.js";
import { SchurState, type Gramians } from "./state.js";

/** Holds nothing of its own in the workspace, so any number of routes can share one drift. */
class SchurRoute implements Route, Gramians {
  readonly method = "schur";
  readonly floor: number;
  readonly operationWork: OperationWork;
  readonly findObservability = rememberingSteps(
    (weights) => this.inSteps(weights, (equation) => this.solveForQ(equation)),
    1,
  );
  private readonly findLoad = rememberingSteps((weights) => this.inSteps(weights, loadOf));
  private readonly findStability = rememberingSteps((weights) => this.inSteps(weights, isStable));
  private readonly findReachability = rememberingSteps(
    (weights) => this.inSteps(weights, (equation) => this.solveForP(equation)),
    1,
  );
  private readonly findExcessError = rememberingSteps((weights) =>
    this.inSteps(weights, (equation) => this.measureExcessError(equation)),
  );
  private readonly terms: NoiseTerm[];
  private readonly untied?: SparsePlusRankOne;
  /** What each channel does to the operating points. */
  private readonly forcings: SparseMatrix[];
  private weakNoiseErrors?: { floor: number; gains: number };

  constructor(
    readonly system: BilinearSystem,
    readonly drift: FactoredDrift,
    /** The observability Gramian with every channel protected. */
    private readonly linearDual: Float64Array,
  ) {
    this.terms = system.channels.map((channel) => new NoiseTerm(channel));
    this.operationWork = workBySolves(workOfSchurSolve(system.size), system.channels.length);
    this.untied = untiedDrift(system);
    this.forcings = system.channels.map((_, k) => meanForcing(system, k));
    this.floor = this.within(undefined, ({ workspace }) => {
      const disturbance = outerSquare(workspace, system.input).data;
      return Math.max(0, dot(workspace, workspace.floats(this.linearDual), disturbance));
    });
  }

  get floorError(): number {
    return this.errorsAtWeakNoise().floor;
  }

  get gainError(): number {
    return this.errorsAtWeakNoise().gains;
  }

  get driftError(): number {
    return Math.max(this.gainError, shareOf(this.floorError, this.floor));
  }

  prepareLoad(weights: Float64Array): Generator<Progress, unknown> {
    return staged("Finding the load", this.findLoad(weights));
  }

  *prepare(weights: Float64Array, withError: boolean): Generator<Progress, void> {
    if (!(yield* staged("Testing stability", this.findStability(weights)))) return;
    yield* staged("Solving the system", this.findReachability(weights));
    if (withError) yield* staged("Estimating the error", this.findExcessError(weights));
  }

  load(weights: Float64Array): number {
    return finish(this.findLoad(weights));
  }

  loadGradient(weights: Float64Array): Float64Array {
    return finish(this.inSteps(weights, loadGradientOf));
  }

  isStable(weights: Float64Array): boolean {
    return finish(this.findStability(weights));
  }

  reachability(weights: Float64Array): Float64Array {
    return finish(this.findReachability(weights));
  }

  excessError(weights: Float64Array): number {
    return finish(this.findExcessError(weights));
  }

  solve(weights: Float64Array): Solution | undefined {
    if (!this.isStable(weights)) return undefined;
    const P = this.reachability(weights);
    const residual = this.within(weights, (equation) => {
      const source = sourceTerm(equation.workspace, this.system, weights);
      return equation.residual(equation.view(equation.workspace.floats(P)), source).relative;
    });
    return { excess: this.excess(weights, P), residual };
  }

  /** The excess is ⟨Q_0, Π(P)⟩. Its dual solutions are Q − Q_0 for P, and P − P_0 for Q_0. */
  private *measureExcessError(equation: Equation): Generator<void, number> {
    const { workspace, weights } = equation;
    if (weights.every((weight) => weight === 0)) return 0;
    const solution = yield* this.findReachability(weights);
    const [P, Q0] = [solution, this.linearDual].map((X) => equation.view(workspace.floats(X)));
    const dual = { transposed: true };
    const beyond = yield* roughSolution(
      equation,
      equation.addNoise(equation.zeros(), Q0, dual),
      dual,
    );
    if (!beyond) return Infinity;
    const source = sourceTerm(workspace, this.system, weights);
    const pushed = equation.addNoise(source.copy(), P);
    addScaled(workspace, pushed.data, -1, outerSquare(workspace, this.system.input).data);
    const own =
      absoluteDot(beyond, residualBound(equation, P, source)) +
      absoluteDot(equation.respond(pushed), this.linearDualBound()) +
      ROUNDING * absoluteDot(Q0, noiseSize(equation, P));
    // An operating point comes from a solve with the drift.
    if (!this.system.operatingPoints) return own;
    return own + 2 * this.driftError * this.excess(weights, solution);
  }

  private *solveForQ(equation: Equation): Generator<void, Float64Array> {
    const source = outputWeight(equation.workspace, this.system);
    return trusted(yield* solveSteps(equation, source, { transposed: true })).data.slice();
  }

  private *solveForP(equation: Equation): Generator<void, Float64Array> {
    const source = sourceTerm(equation.workspace, this.system, equation.weights);
    return trusted(yield* solveSteps(equation, source)).data.slice();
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

  observability(weights: Float64Array): Float64Array {
    return finish(this.findObservability(weights));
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

  /** Bounds the residual of Q_0. It has the lifetime of `Workspace.allocate`. */
  private linearDualBound(): Block {
    const linear = new Equation(this.drift, []);
    const Q0 = linear.view(linear.workspace.floats(this.linearDual));
    return residualBound(linear, Q0, outputWeight(linear.workspace, this.system), {
      transposed: true,
    });
  }

  /** The absolute error of the floor, and the relative one of ⟨Q_0, Π(P_0)⟩, the sum of the first gains. */
  private errorsAtWeakNoise(): { floor: number; gains: number } {
    this.weakNoiseErrors ??= this.within(undefined, (equation) => {
      const { workspace } = equation;
      const source = outerSquare(workspace, this.system.input);
      const P0 = equation.respond(source.copy());
      const Q0 = equation.view(workspace.floats(this.linearDual));
      const dualBound = this.linearDualBound();
      const floor = absoluteDot(P0, dualBound) + ROUNDING * absoluteDot(Q0, source);
      if (equation.isLinear) return { floor, gains: 0 };
      const pushed = equation.addNoise(equation.zeros(), P0);
      const total = dot(workspace, Q0.data, pushed.data);
      const read = equation.addNoise(equation.zeros(), Q0, { transposed: true });
      // GMRES gets each entry of P only to a share of the largest, and each entry of Q likewise.
      const unresolved =
        TOLERANCE *
        (largestEntry(P0.data) * traceOf(read) + largestEntry(Q0.data) * traceOf(pushed));
      const Q1 = equation.respond(read, { transposed: true });
      const error =
        unresolved +
        absoluteDot(Q1, residualBound(new Equation(this.drift, []), P0, source)) +
        absoluteDot(equation.respond(pushed), dualBound) +
        ROUNDING * absoluteDot(Q0, noiseSize(equation, P0));
      return { floor, gains: shareOf(error, total) };
    });
    return this.weakNoiseErrors;
  }

  private inSteps<Result>(
    weights: Float64Array,
    body: (equation: Equation) => Generator<void, Result>,
  ): Generator<void, Result> {
    const equation = new Equation(this.drift, this.terms, weights, this.untied);
    return scopedSteps(equation.workspace, body(equation));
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
      const Q = yield* solveSteps(linear, outputWeight(workspace, system), {
        transposed: true,
      });
      // The route estimates its own error, and the extended route may yet recover the digits.
      return trusted(Q, Infinity).data.slice();
    }
    const dual = yield* staged("Following the output", scopedSteps(workspace, observe()));
    return new SchurRoute(system, this.drift, dual);
  }

  dispose(): void {
    this.drift.matrix.workspace.dispose();
  }
}

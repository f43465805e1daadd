import {
  ConvergenceError,
  largestEntry,
  rightmostEigenpair,
  transposeOperator,
  type Operator,
} from "@bilin/linalg";
import { ROUNDING, USUAL_ERROR } from "../../contract/errors.js";
import type { ObjectiveState } from "../../contract/objective.js";
import { CRITICAL_LOAD, type Route, type Solution } from "../../contract/route.js";
import { workBySolves, workOfSchurSolve, type OperationWork } from "../../contract/set-function.js";
import { WrappedState } from "../../contract/wrapped-state.js";
import { remembering } from "../../support/remembering.js";
import type { Method } from "../../support/run-options.js";
import { identityMatrix, outputOperator, type BilinearSystem } from "../../system/system.js";
import type { FactoredDrift } from "../schur/equation.js";
import { NoiseTerm } from "../schur/noise.js";
import { SchurState, type Gramians } from "../schur/state.js";
import { WideOperator } from "./operator.js";
import { WideSolver } from "./solver.js";
import { WIDE_EPSILON, WideMatrix, wideSquare } from "./wide.js";

/** A correction is one sample of the rounding noise, so it is counted this many times. */
const SAFETY = 10;
/** An eigenvalue from Arnoldi's method is this accurate, times its condition number. */
const ARNOLDI_ERROR = 1e-13;
/** Below this load, a system is stable whatever the error of the plain route's load. */
const CLEARLY_STABLE = 0.2;

/** The mean of x̄ x̄ᵀ over the operating points. */
function meanSquare({ size, operatingPoints = [] }: BilinearSystem): WideMatrix {
  const mean = new WideMatrix(size);
  for (const point of operatingPoints) {
    const row = new WideMatrix(1, size).add(
      WideMatrix.from(point, 1, size),
      1 / operatingPoints.length,
    );
    point.forEach((value, i) => mean.addRun(i * size, value, row, 0, size));
  }
  return mean;
}

/** The error of a linear function of a solution, from the next two corrections that refinement would make. */
function changeIn(
  read: (change: WideMatrix) => number,
  solver: WideSolver,
  [X, source]: readonly [WideMatrix, WideMatrix],
  weights: Float64Array,
): number {
  const first = solver.correction(X, source, weights);
  const second = solver.correction(X.copy().add(first), source, weights);
  return SAFETY * (Math.abs(read(first)) + Math.abs(read(second)));
}

/**
 * The Schur route with its solutions refined to about 30 digits, for a system on which `plain`, the route
 * that was chosen first, loses too many of its 16.
 */
export class ExtendedRoute implements Route, Gramians<WideMatrix> {
  readonly method: Method = "schur";
  readonly floor: number;
  readonly floorError: number;
  readonly symmetric?: boolean;
  readonly load = remembering((weights) => this.refinedLoad(weights));
  readonly reachability = remembering((weights) =>
    this.forward.solve(this.source(weights), weights),
  );
  private readonly forward: WideSolver;
  private readonly adjoint: WideSolver;
  private readonly disturbance: WideMatrix;
  private readonly readout: WideMatrix;
  private readonly mean: WideMatrix;
  /** The weights that protect every channel, and the observability Gramian there. */
  private readonly none: Float64Array;
  private readonly linearDual: WideMatrix;
  private fullLoad?: number;

  constructor(
    private readonly system: BilinearSystem,
    private readonly drift: FactoredDrift,
    protected readonly plain: Route,
    /** State i of `system` is that of `plain` divided by `units[i]`. */
    private readonly units: Float64Array = new Float64Array(system.size).fill(1),
  ) {
    const terms = system.channels.map((channel) => new NoiseTerm(channel));
    this.symmetric = plain.symmetric;
    this.forward = new WideSolver(new WideOperator(system), drift, terms);
    this.adjoint = new WideSolver(new WideOperator(system, true), drift, terms);
    this.disturbance = wideSquare({ sparse: system.input });
    this.readout = wideSquare(transposeOperator(outputOperator(system)));
    this.mean = meanSquare(system);
    this.none = new Float64Array(terms.length);
    this.linearDual = this.observability(this.none);
    const read = (Q: WideMatrix): number => this.disturbance.dot(Q);
    this.floor = Math.max(0, read(this.linearDual));
    this.floorError =
      changeIn(read, this.adjoint, [this.linearDual, this.readout], this.none) +
      SAFETY * WIDE_EPSILON * this.disturbance.absoluteDot(this.linearDual) +
      (Number.EPSILON + this.dataError) * this.floor;
  }

  get operationWork(): OperationWork {
    return workBySolves(workOfSchurSolve(this.system.size), this.system.channels.length);
  }

  loadGradient(weights: Float64Array): Float64Array {
    return this.plain.loadGradient(weights);
  }

  isStable(weights: Float64Array): boolean {
    this.fullLoad ??= this.load(weights.map(() => 1));
    if (largestEntry(weights) * this.fullLoad < CRITICAL_LOAD) return true;
    return this.plain.load(weights) < CLEARLY_STABLE || this.load(weights) < CRITICAL_LOAD;
  }

  solve(weights: Float64Array): Solution | undefined {
    if (!this.isStable(weights)) return undefined;
    const [P, source] = [this.reachability(weights), this.source(weights)];
    const left = largestEntry(this.forward.operator.residual(P, source, weights).high);
    const size =
      largestEntry(source.high) + 2 * largestEntry(this.drift.matrix.data) * largestEntry(P.high);
    return { excess: this.excess(weights, P), residual: left && left / size };
  }

  excessError(weights: Float64Array): number {
    const { forward, adjoint, linearDual, readout, none } = this;
    const P = this.reachability(weights);
    const read = P.copy().add(this.mean);
    const noise = (X: WideMatrix): WideMatrix =>
      forward.operator.addNoise(new WideMatrix(X.rows), X, weights);
    const pushed = noise(read);
    const excess = this.excess(weights, P);
    const slope = this.dataError && this.observability(weights).dot(pushed);
    const cancelled = forward.operator.channels.reduce(
      (sum, N, k) => sum + weights[k] * N.pairingSize(linearDual, read),
      0,
    );
    return (
      changeIn((X) => linearDual.dot(noise(X)), forward, [P, this.source(weights)], weights) +
      changeIn((Q) => pushed.dot(Q), adjoint, [linearDual, readout], none) +
      SAFETY * WIDE_EPSILON * cancelled +
      this.dataError * (excess + slope) +
      // The weights are rounded squares, and the feedback amplifies that.
      (ROUNDING * excess) / (1 - this.load(weights))
    );
  }

  differentiate(weights: Float64Array): { excess: number; gradient: Float64Array } | undefined {
    if (!this.isStable(weights)) return undefined;
    const P = this.reachability(weights);
    return {
      excess: this.excess(weights, P),
      gradient: this.pairings(this.observability(weights), P),
    };
  }

  variances(weights: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const { high, rows: n } = this.reachability(weights);
    return Float64Array.from(
      { length: n },
      (_, i) => Math.max(0, high[i * n + i]) * this.units[i] ** 2,
    );
  }

  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const n = this.system.size;
    const squares = new WideMatrix(n);
    for (let i = 0; i < n; i++) squares.high[i * n + i] = ((scales?.[i] ?? 1) * this.units[i]) ** 2;
    return this.pairings(squares, this.reachability(weights));
  }

  start(variance: number, isProtected: Uint8Array): ObjectiveState {
    return new SchurState(this, variance, isProtected);
  }

  work(): number {
    return this.plain.work() + this.drift.spent.work;
  }

  observability(weights: Float64Array): WideMatrix {
    return this.adjoint.solve(this.readout, weights);
  }

  pairings(Q: WideMatrix, P: WideMatrix, channels = [...this.none.keys()]): Float64Array {
    const read = this.system.operatingPoints ? P.copy().add(this.mean) : P;
    return Float64Array.from(channels, (k) =>
      Math.max(0, this.forward.operator.channels[k].pairing(Q, read)),
    );
  }

  excess(weights: Float64Array, P: WideMatrix): number {
    return this.pairings(this.linearDual, P).reduce((sum, part, k) => sum + weights[k] * part, 0);
  }

  /**
   * The relative error that no refinement removes. A step matrix, a swing drift and an operating point
   * are rounded when they are formed, which costs about what the plain route's own rounding does.
   */
  private get dataError(): number {
    const { time, swing, operatingPoints } = this.system;
    return time || swing || operatingPoints ? (this.plain.driftError ?? USUAL_ERROR) : 0;
  }

  private source(weights: Float64Array): WideMatrix {
    if (!this.system.operatingPoints) return this.disturbance;
    return this.forward.operator.addNoise(this.disturbance.copy(), this.mean, weights);
  }

  /**
   * The plain route knows which states feed back, and so finds loads that are 0 or ill conditioned. Where
   * the load is well conditioned, it is found again as the largest eigenvalue of Π∘R, with R refined.
   */
  private refinedLoad(weights: Float64Array): number {
    const { plain, forward, none, drift } = this;
    const rough = plain.load(weights);
    if (rough === 0) return 0;
    const n = this.system.size;
    const apply: Operator = (x, y) => {
      const source = WideMatrix.from(x, n);
      const response = forward.solve(source.add(source.transposed()), none);
      y.set(forward.operator.addNoise(new WideMatrix(n), response, weights).high);
    };
    try {
      const start = wideSquare({ sparse: identityMatrix(n) }).high;
      const { value, condition } = rightmostEigenpair(
        drift.matrix.workspace,
        apply,
        start,
        ARNOLDI_ERROR,
      );
      const load = value / 2;
      return Math.abs(load - rough) > condition * ARNOLDI_ERROR * rough && condition < 1e6
        ? load
        : rough;
    } catch (error) {
      if (error instanceof ConvergenceError) return rough;
      throw error;
    }
  }
}

/** A state with its value counted from another floor. */
class StateOnFloor extends WrappedState {
  constructor(
    protected readonly inner: ObjectiveState,
    private readonly floor: number,
  ) {
    super();
  }

  override get value(): number {
    return this.floor + this.excess;
  }

  fork(): ObjectiveState {
    return new StateOnFloor(this.inner.fork(), this.floor);
  }
}

/** Evaluates in extended precision, but searches in double precision, where steps are far cheaper. */
export class ExtendedValuesRoute extends ExtendedRoute {
  override readonly method = this.plain.method;

  override get operationWork(): OperationWork {
    return this.searcher.operationWork;
  }

  /** `searcher` is `plain`, or a more accurate route of its kind. */
  constructor(
    system: BilinearSystem,
    drift: FactoredDrift,
    plain: Route,
    units: Float64Array | undefined,
    readonly searcher: Route,
  ) {
    super(system, drift, plain, units);
  }

  stateError(weights: Float64Array): number {
    return this.searcher.excessError?.(weights) ?? 0;
  }

  override differentiate(
    weights: Float64Array,
  ): { excess: number; gradient: Float64Array } | undefined {
    return this.searcher.differentiate(weights);
  }

  override start(variance: number, isProtected: Uint8Array, steps = 0): ObjectiveState {
    return new StateOnFloor(this.searcher.start(variance, isProtected, steps), this.floor);
  }

  override work(): number {
    return super.work() + (this.searcher === this.plain ? 0 : this.searcher.work());
  }
}

import { Block, InputError, largestEntry } from "@bilin/linalg";
import { ROUNDING, shareOf, USUAL_ERROR, type SetupErrors } from "../contract/errors.js";
import type { ObjectiveState } from "../contract/objective.js";
import type { Route, Solution } from "../contract/route.js";
import { workOnPorts, type OperationWork } from "../contract/set-function.js";
import { remembering } from "../support/remembering.js";
import type { Method, Progress } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import { sizeThroughChannel, throughChannel } from "./channels.js";
import { Loop, noiseEntries } from "./loop.js";
import type { PortLayout, Reduction } from "./reduction.js";
import { PortSolver } from "./solver.js";
import { excessOf, PortState } from "./state.js";
import { ceilingBlock } from "./toggle.js";

/** The error of a gain below this share of the largest is judged against that share. */
const NEGLIGIBLE_GAIN = 1e-3;

/** With more ports than this, a solve takes long enough to show its progress. */
const MOST_WITHOUT_PAUSE = 2500;

/** The diagonal of the matrix whose ports these are. */
function diagonalOf({ system, ports }: PortLayout, values: Float64Array): Float64Array {
  const diagonal = new Float64Array(system.size);
  ports.forEach((pair, port) => {
    if (pair[0] === pair[1]) diagonal[pair[0]] = Math.abs(values[port]);
  });
  return diagonal;
}

/** What the builder of a reduction knows besides its equations. */
export interface PortsRouteOptions {
  readonly method: Method;
  readonly convexLoad: boolean;
  /** The errors of K, z0, h and the floor, where those came from the ADI iteration. */
  readonly errors?: SetupErrors;
  /** Their relative error otherwise. */
  readonly driftError?: number;
  /** Equations with the same load, on which it is better conditioned. */
  readonly forLoad?: Reduction;
  /** A bound on the load with every weight at 1, where one is known. */
  readonly loadCeiling?: number;
  /** The diagonal of P, given z and D z. */
  readonly variances?: (state: Float64Array, noise: Float64Array) => Float64Array;
}

/** Solves a system on its ports with a dense K, however that was built. */
export class PortsRoute implements Route {
  readonly method: Method;
  readonly floor: number;
  readonly operationWork: OperationWork;
  readonly symmetric: boolean;
  readonly driftError: number;
  readonly floorError: number;
  readonly prepare?: Route["prepare"];
  protected readonly solver: PortSolver;
  /** z0 + K D z − z, at stable weights. */
  private readonly residual = remembering((weights) => {
    const { source, coupling } = this.reduction;
    const z = this.solver.solve(weights)?.state ?? source;
    const row = (values: Float64Array): Block =>
      Block.from(coupling.workspace, 1, z.length, values);
    return coupling.workspace.scoped(() => {
      const rest = row(source.map((z0, p) => z0 - z[p]));
      this.loop(weights).add(rest, 1, row(z));
      return rest.data.slice();
    });
  }, 1);
  private ceilings?: { readonly variance: number; readonly blocks: Float64Array[] };

  constructor(
    readonly reduction: Reduction,
    private readonly options: PortsRouteOptions,
  ) {
    this.method = options.method;
    this.floor = reduction.floor;
    this.operationWork = workOnPorts(reduction.source.length, reduction.channels.length);
    this.symmetric = options.convexLoad;
    this.driftError = options.errors?.driftError ?? options.driftError ?? USUAL_ERROR;
    this.floorError = options.errors?.floorError ?? this.driftError * Math.abs(this.floor);
    this.solver = new PortSolver(reduction, options.forLoad, options.loadCeiling);
    if (reduction.source.length > MOST_WITHOUT_PAUSE) {
      this.prepare = (weights, withLoad) => this.solveAhead(weights, withLoad);
    }
  }

  /** A gain cancels where its channel reads a small difference of large entries, as a heavy edge does. */
  get gainError(): number {
    const { channels, readout, source } = this.reduction;
    const gains = channels.map((N) => throughChannel(N, readout, source));
    const matters = NEGLIGIBLE_GAIN * largestEntry(gains);
    return channels.reduce((worst, N, k) => {
      const error = ROUNDING * sizeThroughChannel(N, readout, source);
      return Math.max(worst, shareOf(error, Math.max(gains[k], matters)));
    }, this.driftError);
  }

  load(weights: Float64Array): number {
    return this.solver.load(weights);
  }

  loadGradient(weights: Float64Array): Float64Array {
    return this.solver.loadGradient(weights);
  }

  /** The residual is ‖z0 + K D z − z‖ / ‖z‖, by largest entries. */
  solve(weights: Float64Array): Solution | undefined {
    const z = this.solver.solve(weights)?.state;
    if (!z) return undefined;
    const error = largestEntry(this.residual(weights));
    const excess = excessOf(this.reduction, (k) => weights[k], z);
    return { excess, residual: error && error / largestEntry(z) };
  }

  /** Adds up what the residual, cancellation within the channels and the errors of K, z0 and h cause. */
  excessError(weights: Float64Array): number {
    const vectors = this.solver.solve(weights);
    if (!vectors) return Infinity;
    const { state: z, adjoint: y } = vectors;
    const { channels, layout } = this.reduction;
    const loop = this.loop(weights);
    const pushed = loop.addNoise(new Float64Array(z.length), z);
    const read = loop.addNoise(new Float64Array(z.length), y, true);
    const excess = excessOf(this.reduction, (k) => weights[k], z);
    const slope = read.reduce((sum, value, p) => sum + value * z[p], 0);
    const unsolved = this.residual(weights).reduce((sum, value, p) => sum + read[p] * value, 0);
    const cancelled = channels.reduce(
      (sum, N, k) => sum + weights[k] * sizeThroughChannel(N, y, z),
      0,
    );
    const own = 2 * Math.abs(unsolved) + ROUNDING * cancelled;
    const proportional = this.driftError * (excess + Math.abs(slope));
    const { errors } = this.options;
    if (!errors || !layout) return own + proportional;
    const diagonals = { pushed: diagonalOf(layout, pushed), read: diagonalOf(layout, read) };
    // An operating point comes from a solve with the drift.
    return (
      own +
      errors.excessError(diagonals, excess) +
      (layout.system.operatingPoints ? proportional : 0)
    );
  }

  differentiate(weights: Float64Array): { excess: number; gradient: Float64Array } | undefined {
    const vectors = this.solver.solve(weights);
    if (!vectors) return undefined;
    const { state, adjoint } = vectors;
    const { channels } = this.reduction;
    return {
      excess: excessOf(this.reduction, (k) => weights[k], state),
      gradient: weights.map((_, k) => Math.max(0, throughChannel(channels[k], adjoint, state))),
    };
  }

  pathSums(later: Float64Array, earlier: Float64Array): Float64Array | undefined {
    const [y, z] = [this.solver.solve(later)?.adjoint, this.solver.solve(earlier)?.state];
    if (!y || !z) return undefined;
    return Float64Array.from(this.reduction.channels, (N) => Math.max(0, throughChannel(N, y, z)));
  }

  variances(weights: Float64Array): Float64Array | undefined {
    const z = this.solver.solve(weights)?.state;
    if (!z) return undefined;
    if (!this.options.variances) {
      throw new InputError("unsupported", "A window has no variances. Ask the whole objective.");
    }
    const noise = this.loop(weights).addNoise(new Float64Array(z.length), z);
    return this.options.variances(z, noise).map((variance) => Math.max(0, variance));
  }

  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined {
    const z = this.solver.solve(weights)?.state;
    if (!z) return undefined;
    const trace = this.traceOnPorts(scales);
    const { channels } = this.reduction;
    return Float64Array.from(channels, (channel) => Math.max(0, throughChannel(channel, trace, z)));
  }

  start(variance: number, isProtected: Uint8Array, expectedSteps: number): ObjectiveState {
    const ceilingBlocks = (): Float64Array[] => this.ceilingBlocks(variance);
    return new PortState(
      { solver: this.solver, variance, expectedSteps, ceilingBlocks },
      isProtected,
    );
  }

  work(): number {
    return this.reduction.work;
  }

  /** The vector that takes the ports of a source X to trace(S X S), for S = diag(`scales`). */
  protected traceOnPorts(scales?: Float64Array): Float64Array {
    const { coupling, layout } = this.reduction;
    if (!scales || !layout) return coupling.identity;
    return Float64Array.from(layout.ports, ([a, b]) => (a === b ? scales[a] ** 2 : 0));
  }

  private *solveAhead(weights: Float64Array, withLoad: boolean): Generator<Progress, void> {
    if (withLoad) yield* staged("Finding the load", this.solver.loadSteps(weights));
    yield* staged("Solving the network", this.solver.solveSteps(weights));
  }

  private loop(weights: Float64Array): Loop {
    return new Loop(this.reduction, noiseEntries(this.reduction, weights));
  }

  private ceilingBlocks(variance: number): Float64Array[] {
    if (this.ceilings?.variance !== variance) {
      const { channels, coupling } = this.reduction;
      const blocks = channels.map((channel) => ceilingBlock(channel, coupling.matrix, variance));
      this.ceilings = { variance, blocks };
    }
    return this.ceilings.blocks;
  }
}

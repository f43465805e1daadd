import { Block, InputError, largestEntry } from "@bilin/linalg";
import type { Route, Solution } from "../objective/route.js";
import type { ObjectiveState } from "../objective/types.js";
import type { Method } from "../run-options.js";
import { throughChannel } from "./channels.js";
import { Loop, noiseEntries } from "./loop.js";
import type { Reduction } from "./reduction.js";
import { PortSolver } from "./solver.js";
import { excessOf, PortState } from "./state.js";
import { ceilingBlock } from "./toggle.js";

/** What the builder of a reduction knows besides its equations. */
export interface PortsRouteOptions {
  readonly method: Method;
  readonly convexLoad: boolean;
  /** Equations with the same load, on which it is better conditioned. */
  readonly forLoad?: Reduction;
  /** The diagonal of P, given z and D z. */
  readonly variances?: (state: Float64Array, noise: Float64Array) => Float64Array;
}

/** Solves a system on its ports with a dense K, however that was built. */
export class PortsRoute implements Route {
  readonly method: Method;
  readonly floor: number;
  readonly symmetric: boolean;
  protected readonly solver: PortSolver;
  private ceilings?: { readonly variance: number; readonly blocks: Float64Array[] };

  constructor(
    readonly reduction: Reduction,
    private readonly options: PortsRouteOptions,
  ) {
    this.method = options.method;
    this.floor = reduction.floor;
    this.symmetric = options.convexLoad;
    this.solver = new PortSolver(reduction, options.forLoad);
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
    const { reduction } = this;
    const { workspace } = reduction.coupling;
    const error = workspace.scoped(() => {
      const rest = Block.from(
        workspace,
        1,
        z.length,
        reduction.source.map((z0, p) => z0 - z[p]),
      );
      this.loop(weights).add(rest, 1, Block.from(workspace, 1, z.length, z));
      return largestEntry(rest.data);
    });
    const excess = excessOf(reduction, (k) => weights[k], z);
    return { excess, residual: error && error / largestEntry(z) };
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

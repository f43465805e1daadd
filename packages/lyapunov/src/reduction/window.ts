import { Block, Workspace } from "@bilin/linalg";
import type { Pair } from "@bilin/linalg/internal";
import type { Route } from "../contract/route.js";
import type { Method } from "../support/run-options.js";
import type { Resource } from "../support/shared.js";
import type { BilinearSystem } from "../system/system.js";
import { pairKey, reduceChannels } from "./channels.js";
import { Coupling } from "./coupling.js";
import { Loop, noiseEntries } from "./loop.js";
import { createReduction } from "./reduction.js";
import { PortsRoute } from "./route.js";
import { excessOf } from "./state.js";

/** A few channels of a large system, with the whole system's solution on their ports. */
export interface WindowInput {
  readonly method: Method;
  /** The window's channels, on the whole drift. */
  readonly system: BilinearSystem;
  /** Every entry of P that those channels touch, in the order of K, z and y. */
  readonly ports: readonly Pair[];
  /** K, row by row, in the orthonormal basis of channels.ts. */
  readonly matrix: Float64Array;
  readonly symmetricDrift: boolean;
  /** Whether every state reaches every other through the drift. If not, each load walks the drift. */
  readonly isIrreducible: boolean;
  /** The weights of the window's channels at which `state` (z), `adjoint` (y) and `value` (ρ) hold. */
  readonly weights: Float64Array;
  readonly state: Float64Array;
  readonly adjoint: Float64Array;
  readonly value: number;
  /** The relative error of K, z and y. */
  readonly error?: number;
  /** A bound on the load with every weight at 1, which saves finding the window's own. */
  readonly loadCeiling?: number;
  readonly threads?: number;
}

/**
 * The dense problem on a window, with z0 = z − K D z and h = y − Kᵀ Dᵀ y, so that it has the given z, y
 * and ρ at the given weights. It has no variances. The resource holds its copy of K.
 */
export function windowRoute(input: WindowInput): { route: Route; resource: Resource } {
  const { system, ports, weights, isIrreducible } = input;
  const size = ports.length;
  const workspace = new Workspace(input.threads);
  const identity = Float64Array.from(ports, ([a, b]) => Number(a === b));
  const K = Block.from(workspace, size, size, input.matrix);
  const portOf = new Map(ports.map(([a, b], port) => [pairKey(a, b), port]));
  const solved = createReduction({
    coupling: new Coupling(K, input.symmetricDrift, identity),
    channels: reduceChannels(system.channels, portOf),
    layout: { system, ports, portOf, isIrreducible },
    source: input.state,
    readout: input.adjoint,
    floor: 0,
    work: 0,
  });
  const loop = new Loop(solved, noiseEntries(solved, weights));
  const withoutFeedback = (vector: Float64Array, adjoint: boolean): Float64Array =>
    workspace.scoped(() => {
      const row = Block.from(workspace, 1, size, vector);
      loop.add(row, -1, row, adjoint);
      return row.data.slice();
    });
  const source = withoutFeedback(input.state, false);
  const readout = withoutFeedback(input.adjoint, true);
  const excess = excessOf({ ...solved, readout }, (k) => weights[k], input.state);
  const reduction = { ...solved, source, readout, floor: input.value - excess };
  const route = new PortsRoute(reduction, {
    method: input.method,
    convexLoad: solved.symmetric,
    driftError: input.error,
    loadCeiling: input.loadCeiling,
  });
  return { route, resource: workspace };
}

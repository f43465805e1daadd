import { Block, ConvergenceError, finish, largestEntry } from "@bilin/linalg";
import { CRITICAL_LOAD } from "../contract/route.js";
import { rememberingSteps } from "../support/remembering.js";
import { scopedSteps } from "../support/steps.js";
import { atUnitScale } from "../support/vectors.js";
import { readsPositive } from "./channels.js";
import { MOST_DIRECT } from "./coupling.js";
import { findLoad } from "./load.js";
import { Loop, noiseEntries, unitsOf } from "./loop.js";
import type { Reduction } from "./reduction.js";
import { zeros } from "./vectors.js";

/** The solutions of the port equations at one stable set of weights. */
export interface PortVectors {
  /** z = z0 + K D z: the ports of P. */
  readonly state: Float64Array;
  /** y = h + Kᵀ Dᵀ y: the ports of the observability Gramian. */
  readonly adjoint: Float64Array;
  /** x = I + K D x. It shows stability, and its size is how much the loop amplifies. */
  readonly probe: Float64Array;
}

const MOST_ROUNDS = 6;
/** Beyond the longest path through the ports, enough terms of the series for a load of 0.9. */
const MOST_TERMS = 300;
const TOLERANCE = 1e-14;
/** A probe this large could come from either side of load 1, so the load decides. */
const DOUBTFUL = 1e7;

/** Clears the rounding error from ports that the input never reaches, or the output never sees. */
export function silenced<Vectors extends PortVectors>(
  { silent }: Reduction,
  vectors: Vectors,
): Vectors {
  for (const port of silent?.state ?? []) vectors.state[port] = 0;
  for (const port of silent?.adjoint ?? []) vectors.adjoint[port] = 0;
  return vectors;
}

/** Solves the port equations afresh. */
export class PortSolver {
  /** `solve`, yielding the share done. */
  readonly solveSteps = rememberingSteps((weights) => this.solveAfresh(weights));
  private readonly loadAtUnitScale = rememberingSteps((weights) => findLoad(this.forLoad, weights));

  /** `forLoad` has the same load as `reduction`. `loadCeiling` bounds it with every weight at 1. */
  constructor(
    readonly reduction: Reduction,
    private readonly forLoad: Reduction = reduction,
    private loadCeiling?: number,
  ) {}

  /** Undefined where the system is unstable. */
  solve(weights: Float64Array): PortVectors | undefined {
    return finish(this.solveSteps(weights));
  }

  /** Yields the share done. */
  *loadSteps(weights: Float64Array): Generator<number, number> {
    return largestEntry(weights) * (yield* this.loadAtUnitScale(atUnitScale(weights))).value;
  }

  load(weights: Float64Array): number {
    return finish(this.loadSteps(weights));
  }

  loadGradient(weights: Float64Array): Float64Array {
    return finish(this.loadAtUnitScale(atUnitScale(weights))).gradient();
  }

  private *isBelowCritical(weights: Float64Array): Generator<number, boolean> {
    this.loadCeiling ??= yield* this.loadSteps(weights.map(() => 1));
    const ceiling = largestEntry(weights) * this.loadCeiling;
    return ceiling < CRITICAL_LOAD || (yield* this.loadSteps(weights)) < CRITICAL_LOAD;
  }

  private *solveAfresh(weights: Float64Array): Generator<number, PortVectors | undefined> {
    const { channels, coupling } = this.reduction;
    const iterates = coupling.size > MOST_DIRECT;
    if (iterates && !(yield* this.isBelowCritical(weights))) return undefined;
    const loop = new Loop(this.reduction, noiseEntries(this.reduction, weights));
    const iterated = iterates
      ? yield* scopedSteps(coupling.workspace, this.iterate(loop))
      : undefined;
    const vectors = iterated ?? coupling.workspace.scoped(() => this.factor(loop));
    if (vectors) silenced(this.reduction, vectors);
    const isPositive =
      vectors !== undefined &&
      channels.every((channel, k) => {
        const probe = zeros(channel.ports.length);
        for (let p = 0; p < probe.length; p++) probe[p] = vectors.probe[channel.ports[p]];
        return weights[k] === 0 || readsPositive(channel, probe);
      });
    const isClear = vectors !== undefined && largestEntry(vectors.probe) < DOUBTFUL;
    if (isClear) return isPositive ? vectors : undefined;
    if (!(yield* this.isBelowCritical(weights))) return undefined;
    if (isPositive && Number.isFinite(largestEntry(vectors.state))) return vectors;
    const summed = coupling.workspace.scoped(() => this.sumSeries(loop));
    if (summed) return silenced(this.reduction, summed);
    throw new ConvergenceError(
      "The system is stable, but it amplifies noise too much for double precision. Lower the noise.",
    );
  }

  private sides(...vectors: Float64Array[]): Block {
    const sides = Block.zeros(this.reduction.coupling.workspace, vectors.length, vectors[0].length);
    vectors.forEach((vector, i) => sides.row(i).set(vector));
    return sides;
  }

  private *iterate(loop: Loop): Generator<number, PortVectors | undefined> {
    const { source, readout, coupling, symmetric } = this.reduction;
    const sides = this.sides(source, coupling.identity, readout);
    const rows = (first: number, count: number): Block =>
      sides.part(first, 0, count, sides.columns);
    if (!(yield* loop.iterate(rows(0, symmetric ? 3 : 2), false, TOLERANCE))) return undefined;
    if (!symmetric && !(yield* loop.iterate(rows(2, 1), true, TOLERANCE))) return undefined;
    const [state, probe, adjoint] = [0, 1, 2].map((i) => sides.row(i).slice());
    // GMRES gets every port to one absolute accuracy, too little where their sizes differ widely.
    return largestEntry(probe) < DOUBTFUL ? { state, probe, adjoint } : undefined;
  }

  /** Sums b + K D b + …, which is slow but never mixes large ports into small ones as pivoting does. */
  private sumSeries(loop: Loop): PortVectors | undefined {
    const { source, readout, coupling } = this.reduction;
    const [state, probe, adjoint] = [source, coupling.identity, readout].map((side, i) => {
      const [sum, next] = [this.sides(side), this.sides(side)];
      for (let count = 0; count < side.length + MOST_TERMS; count++) {
        next.data.set(side);
        loop.add(next, 1, sum, i === 2);
        const hasSettled = next.data.every(
          (x, p) => Math.abs(x - sum.data[p]) <= TOLERANCE * Math.abs(x),
        );
        if (!Number.isFinite(largestEntry(next.data))) break;
        if (hasSettled) return next.data.slice();
        sum.assign(next);
      }
      return undefined;
    });
    return state && probe && adjoint && { state, probe, adjoint };
  }

  /** Factors again in the units that the probe shows, until it shows the same ones. */
  private factor(loop: Loop): PortVectors | undefined {
    const { reduction } = this;
    const { source, readout, coupling } = reduction;
    const solveIn = (units: Float64Array | undefined): PortVectors | undefined => {
      const factors = loop.factor(units);
      if (!factors) return undefined;
      const [state, probe] = loop.solve(factors, this.sides(source, coupling.identity), false);
      const [adjoint] = loop.solve(factors, this.sides(readout), true);
      return { state, probe, adjoint };
    };
    for (let round = 1, units: Float64Array | undefined; ; round++) {
      const before = units;
      const vectors = coupling.workspace.scoped(() => solveIn(before));
      units = vectors && unitsOf(reduction, vectors.probe);
      const isSettled =
        before && units?.every((unit, p) => Math.abs(Math.log(unit / before[p])) < 1);
      if (!units || isSettled || round === MOST_ROUNDS) return vectors;
    }
  }
}

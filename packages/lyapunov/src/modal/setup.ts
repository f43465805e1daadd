import {
  ConvergenceError,
  finish,
  transposeSparse,
  type Block,
  type Workspace,
} from "@bilin/linalg";
import { sumEnergies, type ComplexFactors } from "@bilin/linalg/internal";
import { equalDrifts } from "../drift.js";
import type { Route } from "../objective/route.js";
import { staged, type Setup } from "../objective/setup.js";
import { listPorts, meanSquare, pairKey, reduceChannels } from "../ports/channels.js";
import { Coupling } from "../ports/coupling.js";
import { createReduction, type Reduction } from "../ports/reduction.js";
import { PortsRoute, type PortsRouteOptions } from "../ports/route.js";
import type { Progress } from "../run-options.js";
import { trustedSwing } from "../swing.js";
import { equalEnds, identityMatrix, type BilinearSystem } from "../system.js";
import { adjointFactors, checkedRule, stacked, type CheckedRule } from "./check.js";
import { densePoles } from "./dense-poles.js";
import { Probes } from "./probes.js";
import { swingSpectrum } from "./swing-poles.js";

/** Up to this many states, all the eigenvalues are found if the search for a swing's poles fails. */
const MOST_DENSE = 5000;

/** Undefined if the drift is unstable. */
function* findRule(
  factors: ComplexFactors,
  system: BilinearSystem,
  probes: Probes,
): Generator<Progress, CheckedRule | undefined> {
  const { workspace } = factors;
  const [finding, checking] = ["Finding the modes", "Choosing the frequencies"];
  const swing = trustedSwing(system);
  const spectrum = swing && (yield* staged(finding, swingSpectrum(workspace, system, swing)));
  try {
    if (spectrum)
      return yield* staged(checking, checkedRule(factors, spectrum.poles, system, probes));
  } catch (error) {
    if (!(error instanceof ConvergenceError) || system.size > MOST_DENSE) throw error;
  }
  const poles = yield* staged(finding, densePoles(workspace, system));
  return poles && (yield* staged(checking, checkedRule(factors, poles, system, probes)));
}

/** Makes K symmetric if it is so to within `error` · √|K_pp K_qq|, and says whether it is. */
function symmetrizeWithin(K: Block, error: number): boolean {
  const { data, rows: size } = K;
  const roots = Float64Array.from({ length: size }, (_, p) =>
    Math.sqrt(error * Math.abs(K.get(p, p))),
  );
  const tile = 64;
  const eachPair = (visit: (p: number, q: number) => boolean): boolean => {
    for (let left = 0; left < size; left += tile) {
      for (let p = left + 1; p < size; p++) {
        for (let q = left; q < Math.min(p, left + tile); q++) if (!visit(p, q)) return false;
      }
    }
    return true;
  };
  return (
    eachPair((p, q) => Math.abs(data[p * size + q] - data[q * size + p]) <= roots[p] * roots[q]) &&
    eachPair((p, q) => {
      data[q * size + p] = data[p * size + q];
      return true;
    })
  );
}

class ModalRoute extends PortsRoute {
  constructor(
    reduction: Reduction,
    options: PortsRouteOptions,
    private readonly probes: Probes,
  ) {
    super(reduction, options);
  }

  protected override traceOnPorts(scales?: Float64Array): Float64Array {
    const { writes } = this.probes;
    const squares = new Float64Array(writes.rows);
    // The two links of a port may push the same state, and their entries there add.
    for (const [state, port, value] of transposeSparse(writes).entries) {
      squares[port] += (value * (scales?.[state] ?? 1)) ** 2;
    }
    return this.probes.toPorts(squares);
  }
}

/** What one pass over the frequencies gives: K, the ports of R(B Bᵀ), the readout h and the floor. */
interface Response {
  readonly coupling: Coupling;
  readonly disturbance: Float64Array;
  readonly readout: Float64Array;
  readonly floor: number;
}

/** K on the links of a system, from a frequency rule. It holds for the system's own B and C. */
export class ModalSetup implements Setup {
  readonly method = "modal";

  private constructor(
    private readonly built: BilinearSystem,
    private readonly probes: Probes,
    private readonly factors: ComplexFactors,
    private readonly rule: CheckedRule,
    private readonly response: Response,
  ) {}

  /** Undefined if the drift is unstable. */
  static *build(
    workspace: Workspace,
    system: BilinearSystem,
  ): Generator<Progress, Setup | undefined> {
    const probes = new Probes(system);
    const ports = probes.ports.length;
    workspace.expect(500 * ports * system.size);
    const factors = adjointFactors(workspace, system.drift);
    const rule = yield* findRule(factors, system, probes);
    if (!rule) return undefined;
    const steps = sumEnergies(factors, rule.points, {
      sides: stacked(probes.reads, { ...system.output, rankOne: system.outputRankOne }),
      separate: ports,
      readers: probes.writes,
      pooled: transposeSparse(system.input),
    });
    const { matrix, rest, totals } = yield* staged("Coupling the channels", steps);
    const symmetric = symmetrizeWithin(matrix, rule.error);
    probes.matrixToPorts(matrix);
    const identity = Float64Array.from(probes.ports, ([a, b]) => Number(a === b));
    return new ModalSetup(system, probes, factors, rule, {
      coupling: new Coupling(matrix, symmetric, identity),
      disturbance: probes.toPorts(totals.slice(0, ports)),
      readout: probes.toPorts(rest),
      floor: totals.subarray(ports).reduce((sum, energy) => sum + energy, 0),
    });
  }

  serves(system: BilinearSystem): boolean {
    const { built, probes } = this;
    const isSame =
      built.time === system.time &&
      equalDrifts(built.drift, system.drift) &&
      equalEnds(built, system);
    const channels = isSame ? probes.links.express(system.channels) : undefined;
    return (
      channels !== undefined &&
      listPorts(channels).every(([a, b]) => probes.portOf.has(pairKey(a, b)))
    );
  }

  // eslint-disable-next-line require-yield -- the set-up has done all that takes time
  *route(system: BilinearSystem): Generator<Progress, Route> {
    const { probes, factors, rule } = this;
    const { coupling, disturbance, readout, floor } = this.response;
    const mean = meanSquare(
      probes.ports,
      system.operatingPoints?.map((point) => probes.readings(point)),
    );
    const reduction = createReduction({
      coupling,
      channels: reduceChannels(probes.links.express(system.channels) ?? [], probes.portOf),
      source: disturbance.map((value, port) => value + mean[port]),
      readout,
      floor,
      work: 4 * rule.points.length * coupling.size * (factors.entries + 2 * coupling.size),
    });
    const options = {
      method: this.method,
      // An oscillating drift can make K indefinite, even where it is symmetric.
      convexLoad: false,
      driftError: rule.error,
      variances: (_: Float64Array, noise: Float64Array): Float64Array => this.variances(noise),
    } as const;
    return new ModalRoute(reduction, options, probes);
  }

  dispose(): void {
    this.factors.workspace.dispose();
  }

  /** The diagonal of R(B Bᵀ + S), where `noise` holds the ports of S. It takes another pass. */
  private variances(noise: Float64Array): Float64Array {
    const { built, probes, factors } = this;
    const request = {
      sides: identityMatrix(built.size),
      separate: 0,
      readers: { rows: 0, columns: built.size, entries: [] },
      pooled: stacked(probes.writes, transposeSparse(built.input)),
      pooledFactors: [
        ...probes.sourceOnProbes(noise),
        ...new Array<number>(built.input.columns).fill(1),
      ],
    };
    return factors.workspace.scoped(
      () => finish(sumEnergies(factors, this.rule.points, request)).totals,
    );
  }
}

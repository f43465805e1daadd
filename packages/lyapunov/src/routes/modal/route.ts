import { finish, transposeSparse } from "@bilin/linalg";
import type { WeightedShift } from "@bilin/linalg/internal";
import { Loop, noiseEntries } from "../../reduction/loop.js";
import type { Reduction } from "../../reduction/reduction.js";
import { PortsRoute } from "../../reduction/route.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import type { BilinearSystem } from "../../system/system.js";
import type { Probes } from "./probes.js";
import { sweepVariances } from "./sweeps.js";

/** What the route needs besides the equations on the ports. */
export interface ModalParts {
  readonly system: BilinearSystem;
  readonly probes: Probes;
  readonly points: readonly WeightedShift[];
  /** The relative error of K, z0, h and the floor. */
  readonly driftError: number;
}

/** The ports route on the ports of links, which hold no variance of a single state. */
export class ModalRoute extends PortsRoute {
  private latest?: { readonly weights: Float64Array; readonly variances: Float64Array };

  constructor(
    reduction: Reduction,
    private readonly parts: ModalParts,
  ) {
    // An oscillating drift can make K indefinite, even where it is symmetric.
    super(reduction, { method: "modal", convexLoad: false, driftError: parts.driftError });
  }

  override variances(weights: Float64Array): Float64Array | undefined {
    return finish(this.prepareVariances(weights))?.slice();
  }

  /** The variances take a pass of their own over the frequencies. */
  *prepareVariances(weights: Float64Array): Generator<Progress, Float64Array | undefined> {
    const { latest, reduction } = this;
    if (latest?.weights.every((weight, k) => weight === weights[k])) return latest.variances;
    const z = this.solver.solve(weights)?.state;
    if (!z) return undefined;
    const loop = new Loop(reduction, noiseEntries(reduction, weights));
    const noise = loop.addNoise(new Float64Array(z.length), z);
    const { points, system, probes } = this.parts;
    const steps = sweepVariances(
      points,
      system,
      probes,
      noise,
      reduction.coupling.workspace.threads,
    );
    const variances = yield* staged("Finding the variances", steps);
    this.latest = { weights: weights.slice(), variances };
    return variances;
  }

  protected override traceOnPorts(scales?: Float64Array): Float64Array {
    const { probes } = this.parts;
    const squares = new Float64Array(probes.ports.length);
    // The two links of a port may push the same state, and transposing adds their entries there.
    for (const [state, port, value] of transposeSparse(probes.writes).entries) {
      squares[port] += (value * (scales?.[state] ?? 1)) ** 2;
    }
    return probes.toPorts(squares);
  }
}

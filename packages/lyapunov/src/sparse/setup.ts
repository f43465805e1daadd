import { ConvergenceError } from "@bilin/linalg";
import { equalDrifts } from "../drift.js";
import type { Route } from "../objective/route.js";
import { staged, type Setup } from "../objective/setup.js";

import type { Progress } from "../run-options.js";
import type { BilinearSystem } from "../system.js";
import { decoupled } from "./decouple.js";
import { DenseFallback } from "./dense-fallback.js";
import { planLayout, portPairs } from "./layout.js";
import { Loads } from "./load.js";
import { Noise } from "./noise.js";
import { isDistant, SparseResponse } from "./response.js";
import { SparseRoute } from "./route.js";
import { Unknowns } from "./unknowns.js";
import { equalVectors } from "./vectors.js";

/** The factors of one drift at its frequencies. */
export class SparseSetup implements Setup {
  readonly method = "sparse";
  /** What the routes built beside the factors: dense set-ups, and the factors of decoupled systems. */
  private readonly denseSetups: Setup[] = [];
  private readonly decoupledSetups: SparseSetup[] = [];

  constructor(
    private readonly built: BilinearSystem,
    private readonly response: SparseResponse,
  ) {}

  serves(system: BilinearSystem): boolean {
    const { built, response } = this;
    if (built.time !== system.time || !equalDrifts(built.drift, system.drift)) return false;
    if (isDistant(system) !== isDistant(built)) return false;
    const unknowns = new Unknowns(system);
    const lists = ["rows", "columns", "values"] as const;
    if (!lists.every((list) => equalVectors(unknowns.border[list], response.unknowns.border[list])))
      return false;
    const { rows, columns } = portPairs(system, unknowns);
    return rows.every((row, e) => response.layout.hasPort(row, columns[e]));
  }

  /** Finds the load with every channel exposed too, since that proves most sets stable. */
  *route(system: BilinearSystem): Generator<Progress, Route> {
    const { response } = this;
    const unknowns = system === this.built ? response.unknowns : new Unknowns(system);
    const noise = new Noise(system.channels, response.layout, response.termKernel);
    const loads = yield* this.loadsOf(system, noise);
    yield* staged("Finding the load", loads.find(new Float64Array(noise.size).fill(1)));
    const fallback = new DenseFallback(system, response.threads, this.denseSetups);
    return new SparseRoute({ system, unknowns, response, noise, loads, fallback });
  }

  dispose(): void {
    this.response.dispose();
    for (const setup of [...this.denseSetups, ...this.decoupledSetups]) setup.dispose();
  }

  private *loadsOf(system: BilinearSystem, noise: Noise): Generator<Progress, Loads> {
    const isSymmetric = this.response.unknowns.symmetricDrift && noise.symmetric;
    const apart = isSymmetric ? undefined : decoupled(system);
    if ((apart ?? system).channels.every(({ entries }) => entries.length === 0)) return new Loads();
    if (!apart) return new Loads({ response: this.response, noise });
    let setup = this.decoupledSetups.find((known) => known.serves(apart));
    if (!setup) {
      const built = yield* SparseResponse.build(apart, planLayout(apart), this.response.threads);
      if (!built) throw new ConvergenceError("Rounding hides whether this drift is stable.");
      setup = new SparseSetup(apart, built);
      this.decoupledSetups.push(setup);
    }
    const { response } = setup;
    return new Loads({
      response,
      noise: new Noise(apart.channels, response.layout, response.termKernel),
    });
  }
}

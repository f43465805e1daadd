import { ConvergenceError } from "@bilin/linalg";
import type { Response } from "../contract/response.js";
import type { Route } from "../contract/route.js";
import type { Setup } from "../contract/setup.js";
import type { Progress } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import { equalDrifts, isDistant } from "../system/structure.js";
import type { BilinearSystem } from "../system/system.js";
import { decoupled } from "./decouple.js";
import { Loads } from "./load.js";
import { Noise } from "./noise.js";
import { LoopRoute } from "./route.js";

/** Undefined if the drift is unstable. */
export type ResponseBuilder = (system: BilinearSystem) => Generator<Progress, Response | undefined>;

/** A response for one drift, and the routes that close the loop around it. */
export class LoopSetup implements Setup {
  readonly method = "sparse";
  /** The responses of decoupled systems, on which loads are found. */
  private readonly decoupledSetups: LoopSetup[] = [];

  private constructor(
    private readonly built: BilinearSystem,
    private readonly response: Response,
    private readonly buildResponse: ResponseBuilder,
    private readonly threads: number | undefined,
  ) {}

  /** Undefined if the drift is unstable. */
  static *build(
    system: BilinearSystem,
    buildResponse: ResponseBuilder,
    threads?: number,
  ): Generator<Progress, LoopSetup | undefined> {
    const response = yield* buildResponse(system);
    return response && new LoopSetup(system, response, buildResponse, threads);
  }

  serves(system: BilinearSystem): boolean {
    const { built, response } = this;
    if (built.time !== system.time || !equalDrifts(built.drift, system.drift)) return false;
    return isDistant(system) === isDistant(built) && response.serves(system);
  }

  /** Finds the load with every channel exposed too, since that proves most sets stable. */
  *route(system: BilinearSystem): Generator<Progress, Route> {
    const { response, threads } = this;
    const noise = new Noise(system.channels, response);
    const loads = yield* this.loadsOf(system, noise);
    yield* staged("Finding the load", loads.find(new Float64Array(noise.size).fill(1)));
    return new LoopRoute({ system, response, noise, loads, threads });
  }

  dispose(): void {
    this.response.dispose();
    for (const setup of this.decoupledSetups) setup.dispose();
  }

  private *loadsOf(system: BilinearSystem, noise: Noise): Generator<Progress, Loads> {
    const apart = this.response.symmetric && noise.symmetric ? undefined : decoupled(system);
    if ((apart ?? system).channels.every(({ entries }) => entries.length === 0)) return new Loads();
    if (!apart) return new Loads({ response: this.response, noise });
    let setup = this.decoupledSetups.find((known) => known.serves(apart));
    if (!setup) {
      setup = yield* LoopSetup.build(apart, this.buildResponse, this.threads);
      if (!setup) throw new ConvergenceError("Rounding hides whether this drift is stable.");
      this.decoupledSetups.push(setup);
    }
    const { response } = setup;
    return new Loads({ response, noise: new Noise(apart.channels, response) });
  }
}

import { ConvergenceError } from "@bilin/linalg";
import type { Response } from "../contract/response.js";
import type { Route } from "../contract/route.js";
import type { Setup } from "../contract/setup.js";
import type { Method, Progress } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import { equalDrifts, isDistant } from "../system/structure.js";
import type { BilinearSystem } from "../system/system.js";
import { SmallGroupLoads, takeApart, type SmallLoad } from "./groups.js";
import { KrylovLoads } from "./krylov-loads.js";
import { Loads } from "./loads.js";
import { Noise } from "./noise.js";
import { LoopRoute } from "./route.js";

/** What a route gives the loop. */
export interface LoopTools {
  readonly method: Method;
  /** Undefined if the drift is unstable. */
  readonly buildResponse: (system: BilinearSystem) => Generator<Progress, Response | undefined>;
  readonly smallLoad: SmallLoad;
  readonly threads?: number;
}

/** A response for one drift, and the routes that close the loop around it. */
export class LoopSetup implements Setup {
  readonly method: Method;
  /** The responses of large groups that were taken apart, on which loads are found. */
  private readonly decoupledSetups: LoopSetup[] = [];

  private constructor(
    private readonly built: BilinearSystem,
    private readonly response: Response,
    private readonly tools: LoopTools,
  ) {
    this.method = tools.method;
  }

  /** Undefined if the drift is unstable. */
  static *build(
    system: BilinearSystem,
    tools: LoopTools,
  ): Generator<Progress, LoopSetup | undefined> {
    const response = yield* tools.buildResponse(system);
    return response && new LoopSetup(system, response, tools);
  }

  serves(system: BilinearSystem): boolean {
    const { built, response } = this;
    if (built.time !== system.time || !equalDrifts(built.drift, system.drift)) return false;
    return isDistant(system) === isDistant(built) && response.serves(system);
  }

  /** Finds the load with every channel exposed too, since that proves most sets stable. */
  *route(system: BilinearSystem): Generator<Progress, Route> {
    const {
      response,
      tools: { threads },
    } = this;
    const noise = new Noise(system.channels, response);
    const loads = yield* this.loadsOf(system, noise);
    yield* staged("Finding the load", loads.find(new Float64Array(noise.size).fill(1)));
    return new LoopRoute({ method: this.method, system, response, noise, loads, threads });
  }

  dispose(): void {
    this.response.dispose();
    for (const setup of this.decoupledSetups) setup.dispose();
  }

  private *loadsOf(system: BilinearSystem, noise: Noise): Generator<Progress, Loads> {
    const groups = this.response.symmetric && noise.symmetric ? undefined : takeApart(system);
    if (!groups) return new Loads([new KrylovLoads(this.response, noise)]);
    const { small, large, groupOf } = groups;
    const ofSmall = new SmallGroupLoads(small, this.tools.smallLoad);
    if (!large) return new Loads([ofSmall]);
    let setup = this.decoupledSetups.find((known) => known.serves(large));
    if (!setup) {
      setup = yield* LoopSetup.build(large, this.tools);
      if (!setup) throw new ConvergenceError("Rounding hides whether this drift is stable.");
      this.decoupledSetups.push(setup);
    }
    const { response } = setup;
    return new Loads([
      ofSmall,
      new KrylovLoads(response, new Noise(large.channels, response), groupOf),
    ]);
  }
}

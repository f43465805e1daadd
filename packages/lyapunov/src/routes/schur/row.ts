import { counted, inNewWorkspace, type Estimate, type RouteRow } from "../../contract/setup.js";
import { confirmUnstable } from "../../stability/confirm.js";
import { staged } from "../../support/steps.js";
import { denseOperator } from "../../system/dense.js";
import type { BilinearSystem } from "../../system/system.js";
import { factorDriftSteps } from "./equation.js";
import { noiseCost } from "./noise.js";
import { SchurSetup } from "./route.js";
import { MATRICES_HELD } from "./solve.js";

/** The GMRES iterations of one solve, at a middling load. */
const USUAL_ITERATIONS = 30;

function estimate({ size, channels }: BilinearSystem): Estimate {
  const iteration = channels.reduce((sum, N) => sum + noiseCost(N), 4 * size ** 3 + 20_000);
  // Besides the value and the load, a search solves afresh for each gain that it cannot rule out.
  const solves = channels.length === 0 ? 0 : 10 + Math.min(channels.length, 100);
  return {
    work: 30 * size ** 3 + (3 + solves * USUAL_ITERATIONS) * iteration,
    bytes: 8 * MATRICES_HELD * size ** 2,
    reason: `it has ${counted(size)} states, and is solved with dense matrices`,
  };
}

/** One Schur form, Bartels–Stewart and GMRES: for any channels, on a few thousand states at most. */
export const schurRow: RouteRow = {
  method: "schur",
  refusal: () => undefined,
  estimate,
  prepare: (system, threads) =>
    inNewWorkspace(threads, function* (workspace) {
      const steps = factorDriftSteps(denseOperator(workspace, system.drift), system.time);
      const drift = yield* staged("Factoring the drift", steps);
      if (drift.isStable) return new SchurSetup(system, drift);
      confirmUnstable(system);
      return undefined;
    }),
};

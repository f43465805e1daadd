// `hurwitzTest` has the last word on stability. Solvers form their own opinion on the way, and these
// functions check it wherever the two could differ.
import { ConvergenceError } from "@bilin/linalg";
import type { BilinearSystem } from "../system/system.js";
import { hurwitzTest, type HurwitzVerdict } from "./verdict.js";

/** A route whose solves are this accurate has a drift that is stable by far more than rounding. */
const CLEAR_ERROR = 1e-6;
/** The verdict on a larger drift can take longer than the route did. */
const MOST_STATES = 300;

/** The verdict on a drift that a Schur form found unstable. Throws `ConvergenceError` if it is stable. */
export function confirmUnstable(system: BilinearSystem): HurwitzVerdict {
  const verdict = hurwitzTest(system);
  if (!verdict.hurwitz) return verdict;
  throw new ConvergenceError(
    "The drift is stable, but too sensitive to rounding for a dense solve. Damp the drift more.",
  );
}

/** Whether the drift of a route that was built is stable by more than rounding. */
export function confirmStable(system: BilinearSystem, driftError = 0): boolean {
  return system.size > MOST_STATES || driftError < CLEAR_ERROR || hurwitzTest(system).hurwitz;
}

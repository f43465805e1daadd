import type { Evaluation, Objective } from "@bilin/lyapunov";
import type { Certificate } from "../results.js";
import { optimalityTolerance } from "./tolerance.js";

/** A proof counts only while the error of the solves is below this share of the reduction. */
const NEGLIGIBLE_SHARE = 1e-5;
/** It also needs the relative error of ρ to be below this. */
const NEGLIGIBLE_ERROR = 5e-7;
/** A relative error of ρ below this lies beyond every digit that is shown, and is left out. */
const UNSEEN_ERROR = 1e-9;

export type Solved = Pick<Evaluation, "excess" | "excessError" | "relativeError">;

/** How far a bound that was worked out from these two solves could lie above the truth. */
export function boundError({ floor }: Objective, before: Solved, after: Solved): number {
  const ofValue = after.relativeError * (floor + after.excess);
  const ofAfter = after.relativeError > UNSEEN_ERROR ? ofValue : 0;
  return before.excessError + Math.max(after.excessError, ofAfter || 0);
}

/**
 * The certificate of a stable selection, given a `bound` on the excess. Where the budget buys
 * nothing or everything the selection `isForced`, and no error can make another one better.
 */
export function certificate(
  objective: Objective,
  before: Solved,
  after: Solved,
  bound: number,
  isForced: boolean,
): Certificate {
  const { floor } = objective;
  const reduction = before.excess - after.excess;
  const error = boundError(objective, before, after);
  const scale = reduction < Infinity ? reduction : floor + after.excess;
  const isAccurate =
    error <= NEGLIGIBLE_SHARE * scale + 4 * Number.EPSILON * floor &&
    after.relativeError <= NEGLIGIBLE_ERROR;
  const isMet = bound >= after.excess - optimalityTolerance(objective, before.excess, after.excess);
  const optimal = isForced || (isMet && isAccurate);
  const widened = Math.max(-floor, Math.min(bound, after.excess) - error);
  const share = optimal ? 1 : Math.max(0, reduction / (before.excess - widened));
  const isErrorSeen = after.relativeError > UNSEEN_ERROR && after.relativeError <= NEGLIGIBLE_ERROR;
  const atOptimum = (floor + after.excess) * (isErrorSeen ? 1 - after.relativeError : 1);
  return {
    lowerBound: optimal ? atOptimum : floor + widened,
    certifiedShare: before.excess < Infinity ? share : null,
    optimal,
  };
}

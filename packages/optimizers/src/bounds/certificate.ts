import type { Evaluation } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Certificate } from "../results.js";
import { optimalityTolerance } from "./tolerance.js";

/** A proof counts only while the error of the solves is below this share of the reduction. */
const NEGLIGIBLE_SHARE = 1e-5;
/** It also needs the relative error of ρ to be below this. */
const NEGLIGIBLE_ERROR = 5e-7;
/** A relative error of ρ below this is mostly the floor's, which every selection shares. It weakens no proof. */
const SHARED_ERROR = 1e-9;

export type Solved = Pick<Evaluation, "excess" | "excessError" | "relativeError">;

/** What a function without the promise of supermodularity gets. */
const UNPROVEN: Certificate = { lowerBound: -Infinity, certifiedShare: null, optimal: false };

/** The reduction, or from an unstable start the value that is reached. */
function scaleOf(floor: number, before: Solved, after: Solved): number {
  return before.excess < Infinity
    ? Math.max(0, before.excess - after.excess)
    : floor + after.excess;
}

/** How far a bound on the excess that was worked out from these two solves could lie above the truth. */
function boundError(floor: number, before: Solved, after: Solved): number {
  const ofValue =
    after.relativeError > SHARED_ERROR ? after.relativeError * (floor + after.excess) : 0;
  return before.excessError + Math.max(after.excessError, ofValue || 0);
}

/** A bound on ρ from a `bound` on the excess, lowered by the errors of the two solves. */
export function boundOnValue(floor: number, before: Solved, after: Solved, bound: number): number {
  const ofFloor = Math.min(
    Math.min(after.relativeError, SHARED_ERROR) * Math.abs(floor + after.excess),
    NEGLIGIBLE_SHARE * scaleOf(floor, before, after),
  );
  const widened = Math.min(bound, after.excess) - boundError(floor, before, after) - ofFloor;
  return Math.max(Math.min(0, floor), floor + widened);
}

/**
 * The certificate of a stable selection, given a `bound` on the excess. Where the budget buys
 * nothing or everything the selection `isForced`, and no error can make another one better.
 */
export function certificate(
  { floor, promises }: Pick<SetFunction, "floor" | "promises">,
  before: Solved,
  after: Solved,
  bound: number,
  isForced: boolean,
): Certificate {
  if (!promises.supermodular) return UNPROVEN;
  const value = floor + after.excess;
  const scale = scaleOf(floor, before, after);
  const error = boundError(floor, before, after);
  const isAccurate =
    error <= NEGLIGIBLE_SHARE * scale + 4 * Number.EPSILON * floor &&
    after.relativeError <= NEGLIGIBLE_ERROR;
  const isMet = bound >= after.excess - optimalityTolerance({ floor }, before.excess, after.excess);
  const optimal = isForced || (isMet && isAccurate);
  const lowerBound = boundOnValue(floor, before, after, isForced ? after.excess : bound);
  const isStable = before.excess < Infinity;
  if (optimal) {
    // The optimum is this very value, so the two differ by no more than a proof allows.
    const least = value - Math.min(3 * NEGLIGIBLE_SHARE * scale, NEGLIGIBLE_ERROR * value);
    return {
      lowerBound: Math.max(lowerBound, least),
      certifiedShare: isStable ? 1 : null,
      optimal,
    };
  }
  const room = before.excess - Math.max(Math.min(0, -floor), Math.min(bound, after.excess) - error);
  const share = room > 0 ? scale / room : 1;
  return { lowerBound, certifiedShare: isStable ? share : null, optimal };
}

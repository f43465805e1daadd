import { cornerAt, descend, type Point } from "../search/descent.js";
import type { Scope } from "../search/scope.js";
import { minimizeCut, type Cut } from "./cuts.js";
import { roundingMargin } from "./tolerance.js";

/** Descent slows down near the minimum, and the LP makes up for most of what is left. */
const DESCENT_STEPS = 30;

function tangentAt({ objective }: Scope, { x, excess, slope }: Point): Cut {
  const constant = x.reduce((sum, share, k) => sum + share * slope[k], excess);
  return { constant: constant - roundingMargin(objective, constant), weights: slope };
}

/**
 * The tangent plane near the least fractional point, found by descent from a stable selection. The
 * descent ends early at a plane whose bound reaches `goal`.
 */
export async function lowestTangent(
  scope: Scope,
  channels: readonly number[],
  limit: number,
  goal = Infinity,
): Promise<Cut[]> {
  const start = cornerAt(scope, channels);
  if (!start) return [];
  const mayStop = (point: Point): boolean =>
    minimizeCut(tangentAt(scope, point), scope.costs, [limit])[0] >= goal;
  return [tangentAt(scope, await descend(scope, start, limit, DESCENT_STEPS, mayStop))];
}

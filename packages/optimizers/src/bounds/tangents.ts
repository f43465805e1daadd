import { cornerAt, descend } from "../search/descent.js";
import type { Scope } from "../search/scope.js";
import type { Cut } from "./cuts.js";
import { roundingMargin } from "./tolerance.js";

/** Descent slows down near the minimum, and the LP makes up for most of what is left. */
const DESCENT_STEPS = 30;

/** The tangent plane near the least fractional point, found by descent from a stable selection. */
export async function lowestTangent(
  scope: Scope,
  channels: readonly number[],
  limit: number,
): Promise<Cut[]> {
  const start = cornerAt(scope, channels);
  if (!start) return [];
  const { x, excess, slope } = await descend(scope, start, limit, DESCENT_STEPS);
  const constant = x.reduce((sum, share, k) => sum + share * slope[k], excess);
  return [{ constant: constant - roundingMargin(scope.objective, constant), weights: slope }];
}

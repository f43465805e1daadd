import type { Problem } from "../contract.js";

/**
 * With a symmetric drift and channels and C = Bᵀ, and with no operating point, ρ = uᵀ W⁻¹ u for a positive definite W that is
 * affine in the exposures. Only then is ρ known to be convex, so that its tangent planes are cuts.
 */
export function isConvex({ objective }: Problem): boolean {
  const { input, output, operatingPoints, outputRankOne } = objective.system;
  if (operatingPoints || outputRankOne) return false;
  const inputs = new Set(input.entries.map(String));
  const isMirrored = output.entries.every(([i, j, value]) => inputs.has(String([j, i, value])));
  return objective.convexLoad && isMirrored && inputs.size === output.entries.length;
}

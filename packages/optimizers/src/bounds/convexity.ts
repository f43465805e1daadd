import type { SparseMatrix } from "@bilin/lyapunov";
import type { Problem } from "../contract.js";

function areTransposes({ entries }: SparseMatrix, { entries: others }: SparseMatrix): boolean {
  if (entries.length !== others.length) return false;
  // Those of a network come in the same order, which is quick to see however many they are.
  const isInOrder = entries.every((entry, e) => {
    const other = others[e];
    return entry[0] === other[1] && entry[1] === other[0] && entry[2] === other[2];
  });
  if (isInOrder) return true;
  const listed = new Set(entries.map(String));
  return others.every(([i, j, value]) => listed.has(String([j, i, value])));
}

/**
 * With a symmetric drift and channels and C = Bᵀ, and with no operating point, ρ = uᵀ W⁻¹ u for a positive definite W that is
 * affine in the exposures. Only then is ρ known to be convex, so that its tangent planes are cuts.
 */
export function isConvex({ objective }: Problem): boolean {
  const { input, output, operatingPoints, outputRankOne } = objective.system;
  if (operatingPoints || outputRankOne) return false;
  return objective.convexLoad && areTransposes(input, output);
}

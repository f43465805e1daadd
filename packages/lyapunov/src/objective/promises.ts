import type { SparseMatrix } from "@bilin/linalg";
import type { Promises } from "../contract/set-function.js";
import type { BilinearSystem } from "../system/system.js";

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
 * ρ is always supermodular. With a symmetric drift and channels, C = Bᵀ and no operating point,
 * ρ = uᵀ W⁻¹ u for a positive definite W that is affine in the exposures. Only then is it known to be convex.
 */
export function promisesOf(system: BilinearSystem, isSymmetric: boolean): Promises {
  const { input, output, operatingPoints, outputRankOne } = system;
  const convex = isSymmetric && !operatingPoints && !outputRankOne && areTransposes(input, output);
  return { supermodular: true, convex, convexLoad: isSymmetric };
}

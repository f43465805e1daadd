import type { BilinearSystem } from "./system.js";

/**
 * About how many lightly damped modes the drift has, for estimates of cost. Two states that drive each
 * other with opposite signs oscillate at √(−a_ij a_ji), and count if that is far above their damping.
 */
export function countOscillations({ size, drift }: BilinearSystem): number {
  const { entries } = drift.sparse;
  if (entries.every((entry) => entry[2] > 0 || entry[0] === entry[1])) return 0;
  const values = new Map(entries.map((entry) => [entry[0] * size + entry[1], entry[2]]));
  const valueAt = (i: number, j: number): number => values.get(i * size + j) ?? 0;
  const paired = new Set<number>();
  for (const [i, j, value] of entries) {
    if (i === j || paired.has(i) || paired.has(j)) continue;
    const damping = valueAt(i, i) + valueAt(j, j);
    if (-value * valueAt(j, i) > 4 * damping ** 2) paired.add(i).add(j);
  }
  return paired.size / 2;
}

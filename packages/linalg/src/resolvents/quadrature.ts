import type { Shift } from "../sparse/shifted-factors.js";

/** A node ω > 0 of a rule for (1/2π) ∫ f(ω) dω, which stands for −ω too. */
export interface Frequency {
  readonly omega: number;
  readonly weight: number;
}

/**
 * Frequencies and positive weights for which Σ weight · Re (G X Gᴴ), with G = (A + iω)⁻¹, solves
 * A Y + Y Aᵀ = X as accurately as ADI with these shifts does. There is one for each shift p, and for
 * each conjugate. With θ(ω) = 4 Σ arctan((ω − Im p) / Re p), node j solves θ = (2j − 1)π and weighs 2 / θ′.
 */
export function frequencyRule(shifts: readonly Shift[]): Frequency[] {
  const poles = shifts.flatMap((p) =>
    p.imaginary === 0 ? [p] : [p, { ...p, imaginary: -p.imaginary }],
  );
  const phase = (omega: number): number =>
    poles.reduce((sum, p) => sum + 4 * Math.atan((omega - p.imaginary) / p.real), 0);
  const slope = (omega: number): number =>
    poles.reduce((sum, p) => sum + (4 * p.real) / (p.real ** 2 + (omega - p.imaginary) ** 2), 0);
  const lowest = Math.min(...poles.map((p) => p.real)) / (10 * poles.length);
  const highest =
    Math.max(...poles.map((p) => Math.hypot(p.real, p.imaginary))) * 10 * poles.length;
  return poles.map((_, j) => {
    let [low, high] = [lowest, highest];
    for (let halving = 0; halving < 62; halving++) {
      const middle = Math.sqrt(low) * Math.sqrt(high);
      if (phase(middle) < (2 * j + 1) * Math.PI) low = middle;
      else high = middle;
    }
    return { omega: high, weight: 2 / slope(high) };
  });
}

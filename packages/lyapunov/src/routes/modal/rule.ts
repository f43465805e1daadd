// R(X) is the integral of G X Gᴴ / 2π over all frequencies ω, where G = (iω − A)⁻¹. A lightly damped mode
// is a narrow peak in it, so a quadrature rule has to be made from the poles of the drift.
import type { Shift } from "@bilin/linalg";
import type { WeightedShift } from "@bilin/linalg/internal";
import type { Pole } from "../../stability/poles.js";

/** The error that a rule aims at, for each mode. */
const GOAL = 1e-12;
/** However wide a disc is, a shift at its centre is taken to shrink the error there by this factor. */
const LEAST_GAIN = 0.3;

/** |λ + conj p|² / |λ − p|² for λ in the disc: the square of what the shift p does to its error. */
function errorFactor({ decay, frequency, radius }: Pole, real: number, imaginary: number): number {
  const apart = (frequency - imaginary) ** 2;
  const blur = Math.min(radius, LEAST_GAIN * decay) ** 2;
  return Math.min(1, ((decay - real) ** 2 + apart + blur) / ((decay + real) ** 2 + apart));
}

/**
 * Shifts p, mirrored from the poles, whose Blaschke product Π (λ + conj p) / (λ − p) is below the goal at
 * every pole λ. Each is put where the product is still largest, so a pole that is known exactly takes
 * one at most. A complex shift stands for its conjugate too.
 */
export function shiftsFor(poles: readonly Pole[]): Shift[] {
  const errors = new Float64Array(poles.length).fill(1);
  const shifts: Shift[] = [];
  for (let worst = 0; errors[worst] > GOAL ** 2;) {
    const { decay: real, frequency: imaginary } = poles[worst];
    shifts.push({ real, imaginary });
    for (let k = 0; k < poles.length; k++) {
      errors[k] *= errorFactor(poles[k], real, imaginary);
      if (imaginary !== 0) errors[k] *= errorFactor(poles[k], real, -imaginary);
    }
    for (let k = 0; k < poles.length; k++) if (errors[k] > errors[worst]) worst = k;
  }
  // With an odd number of factors, one frequency would lie at infinity.
  const real = shifts.filter(({ imaginary }) => imaginary === 0);
  return real.length % 2 === 0 ? shifts : [...shifts, real[0]];
}

/** θ(ω) = 2 Σ arctan((ω − Im p) / Re p) over the shifts and their conjugates, less `turns` · π; and θ′(ω). */
function phase(shifts: readonly Shift[], omega: number, turns: number): [number, number] {
  // The angle of Π (Re p + i (ω − Im p)) is kept as a product, which needs one arctangent in all. Each
  // factor is turned to within 45° of the real axis, and the product again whenever it leaves that sector.
  let quarters = -turns;
  let x = 1;
  let y = 0;
  let slope = 0;
  for (const { real, imaginary } of shifts) {
    for (let sign = imaginary === 0 ? 1 : -1; sign <= 1; sign += 2) {
      const offset = omega - sign * imaginary;
      slope += (2 * real) / (real * real + offset * offset);
      const isSteep = Math.abs(offset) > real;
      const tangent = isSteep ? -real / offset : offset / real;
      if (isSteep) quarters += Math.sign(offset);
      const turnedX = x - tangent * y;
      y += tangent * x;
      x = turnedX;
      if (Math.abs(y) <= x && x < 1e100) continue;
      const turn = Math.abs(y) > x ? Math.sign(y) : 0;
      quarters += turn;
      y = turn === 0 ? y / x : -x / y;
      x = 1;
    }
  }
  return [Math.PI * quarters + 2 * Math.atan2(y, x), slope];
}

/** The ω above `lower` at which θ(ω) = `turns` · π, by Newton's method within a bracket; and θ′ there. */
function crossing(
  shifts: readonly Shift[],
  turns: number,
  lower: number,
  guess: number,
): [number, number] {
  let [low, high, omega] = [lower, Infinity, guess];
  for (let round = 0; ; round++) {
    const [excess, slope] = phase(shifts, omega, turns);
    const next = omega - excess / slope;
    const isFound =
      Math.abs(excess) < 1e-14 || Math.abs(next - omega) <= 2 * Number.EPSILON * omega;
    if (isFound || round === 200) return [omega, slope];
    if (excess < 0) low = omega;
    else high = omega;
    if (high - low <= 4 * Number.EPSILON * low) return [omega, slope];
    // θ is a staircase, on which Newton's method can cycle.
    const bisects =
      high < Infinity && (!(next > low && next < high) || (round > 8 && round % 2 === 0));
    omega = bisects ? (low + high) / 2 : next;
  }
}

/**
 * The rule with the frequencies θ(ω) = π, 3π, … and the weights 2 / θ′(ω) (Clark's quadrature). Its error
 * for a mode is about the Blaschke product of the shifts there. The weights are positive, so ρ stays
 * supermodular. It has one point for each two factors of that product.
 *
 * The points are s = iω. In discrete time, where the poles are those of (I + A/2)⁻¹ A, they are
 * s = iω / (1 − iω/2), which is exp(iφ) − 1 for φ = 2 arctan(ω/2).
 */
export function* frequencyRule(
  shifts: readonly Shift[],
  time?: "discrete",
): Generator<number, WeightedShift[]> {
  const count = shifts.reduce((sum, { imaginary }) => sum + (imaginary === 0 ? 0.5 : 1), 0);
  const rule: WeightedShift[] = [];
  let [omega, slope] = [0, phase(shifts, 0, 0)[1]];
  while (rule.length < count) {
    [omega, slope] = crossing(shifts, 2 * rule.length + 1, omega, omega + Math.PI / slope);
    const stretch = time ? 1 + omega ** 2 / 4 : 1;
    const real = time ? -(omega ** 2) / 2 / stretch : 0;
    rule.push({ real, imaginary: omega / stretch, weight: 2 / slope / stretch });
    yield rule.length / count;
  }
  return rule;
}

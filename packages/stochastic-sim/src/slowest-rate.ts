import { operatorNorm, type Entry } from "@bilin/linalg";
import { createSystem, hurwitzTest, type BilinearSystem, type Swing } from "@bilin/lyapunov";

/** Up to this many states, all eigenvalues of a swing system take a fraction of a second. */
const FEW_STATES = 300;

/** The least rate at which an oscillation of a swing system can decay: the smallest D_i / 2M_i. */
export function oscillationDecay({ inertia, damping }: Swing): number {
  return inertia.reduce((least, mass, i) => Math.min(least, damping[i] / (2 * mass)), Infinity);
}

/**
 * A lower bound on the slowest decay of M θ″ + D θ′ + L θ = 0. A mode that does not oscillate
 * decays at least as fast as it would without inertia. The drift gives the common shift of all angles the rate 1.
 */
function swingRate(swing: Swing): number {
  const { stiffness, damping } = swing;
  const roots = damping.map(Math.sqrt);
  const total = damping.reduce((sum, value) => sum + value);
  const entries = stiffness.entries.map(([i, j, value]): Entry => [
    i,
    j,
    -value / (roots[i] * roots[j]),
  ]);
  const withoutInertia = createSystem({
    N0: { ...stiffness, entries },
    rankOne: { left: roots.map((root) => -root / total), right: roots },
  });
  const creeping = Math.abs(hurwitzTest(withoutInertia).abscissa);
  return Math.min(creeping, oscillationDecay(swing));
}

/**
 * The drift's slowest decay, or its fastest growth if it is unstable. Undefined on the edge of
 * stability, where there is neither. In discrete time it is per step, and at most 1.
 */
export function slowestRate(system: BilinearSystem): number | undefined {
  if (system.swing && system.size > FEW_STATES) return swingRate(system.swing);
  const { hurwitz, abscissa } = hurwitzTest(system);
  if (!hurwitz && !(abscissa > 1e-9 * operatorNorm(system.drift))) return undefined;
  // In discrete time, the slowest mode is multiplied by 1 + abscissa in each step.
  if (system.time === "discrete") return Math.min(1, Math.abs(Math.log1p(Math.max(-1, abscissa))));
  return Math.abs(abscissa);
}

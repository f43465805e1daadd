import { ConvergenceError, type Workspace } from "@bilin/linalg";
import { eigenvalueSteps } from "@bilin/linalg/internal";
import type { Pole } from "../../stability/poles.js";
import { hurwitzTest } from "../../stability/verdict.js";
import { denseOperator } from "../../system/dense.js";
import type { BilinearSystem } from "../../system/system.js";

/** λ / (1 + λ/2), which lies left of the axis where 1 + λ lies in the unit disc. */
function cayley({ decay, frequency, radius }: Pole): Pole {
  const divisor = (1 - decay / 2) ** 2 + frequency ** 2 / 4;
  return {
    decay: (decay * (1 - decay / 2) - frequency ** 2 / 2) / divisor,
    frequency: frequency / divisor,
    radius: radius / divisor,
  };
}

/** The poles of any drift, from all its eigenvalues, at O(n³). Undefined if the drift is unstable. */
export function* densePoles(
  workspace: Workspace,
  system: BilinearSystem,
): Generator<number, Pole[] | undefined> {
  const { size, time } = system;
  function* search(): Generator<number, Pole[]> {
    const { real, imaginary, rounding } = yield* eigenvalueSteps(
      denseOperator(workspace, system.drift),
    );
    // `rounding` bounds the error, which is usually `size` times smaller.
    return Array.from(real, (part, k) => ({
      decay: -part,
      frequency: imaginary[k],
      radius: rounding[k] / size,
    }));
  }
  const found = (yield* workspace.scopedSteps(search())).filter((pole) => pole.frequency >= 0);
  const poles = time ? found.map(cayley) : found;
  if (poles.every(({ decay, radius }) => decay > size * radius)) return poles;
  if (!hurwitzTest(system).hurwitz) return undefined;
  throw new ConvergenceError(
    "The eigenvalues of the drift are too sensitive to rounding to be found.",
  );
}

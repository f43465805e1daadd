import {
  applyOperator,
  InputError,
  largestEntry,
  ShiftedFactors,
  withWorkspace,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { readVector } from "./matrix-input.js";
import type { BilinearSystem } from "./system.js";

/** A solution that one round of refinement still moves by this share is rounding error. */
const LARGEST_CORRECTION = 1e-3;

/** The x of drift · x + input = 0, refined once. Undefined if the drift is singular to rounding. */
export function solveDrift(
  drift: SparsePlusRankOne,
  input: readonly number[],
): number[] | undefined {
  return withWorkspace((workspace) => {
    const factors = new ShiftedFactors(workspace, drift, 1);
    if (!factors.add([{ real: 0, imaginary: 0 }])) return undefined;
    const state = new Float64Array(input.length);
    const correction = new Float64Array(input.length);
    factors.solve(0, Float64Array.from(input), state);
    const residual = applyOperator(drift, state).map((rate, i) => rate + input[i]);
    factors.solve(0, residual, correction);
    if (!(largestEntry(correction) <= LARGEST_CORRECTION * largestEntry(state))) return undefined;
    return Array.from(state, (value, i) => value + correction[i]);
  });
}

/**
 * The mean state x̄ that a constant input holds: the solution of drift · x̄ + input = 0. In discrete
 * time, `input` is what is added at each step. For N0 = [-2] and an input of [1], x̄ = [0.5].
 *
 * Cost: one sparse factorisation. Failure: throws `InputError` if the drift is singular.
 */
export function steadyState(system: BilinearSystem, input: ArrayLike<number>): number[] {
  const state = solveDrift(system.drift, readVector("The constant input", input, system.size));
  if (state) return state;
  throw new InputError(
    "no-steady-state",
    "The drift is singular, so a constant input leads to no steady state. Let every state decay.",
  );
}

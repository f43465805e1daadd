import { InputError } from "@bilin/linalg";
import type { Objective } from "../contract/objective.js";
import { withObjective } from "../objective/create.js";
import { hurwitzTest } from "../stability/verdict.js";
import type { Method, SolveOptions } from "../support/run-options.js";
import { refuseFields } from "../system/system.js";
import { toSystem, unstableDrift, type SystemLike, type Unstable } from "./outcomes.js";

export type H2Result =
  | {
      readonly kind: "stable";
      readonly h2: number;
      /** ρ = trace(C P Cᵀ). */
      readonly h2Squared: number;
      /** ρ without the channels. */
      readonly noiseFree: number;
      readonly load: number;
      readonly residual: number;
      /** An estimate of the error in `h2Squared`, as a share of it, made to cover the true error. */
      readonly relativeError: number;
      readonly method: Method;
    }
  | Unstable;

export type VarianceResult =
  { readonly kind: "stable"; readonly variances: Float64Array; readonly method: Method } | Unstable;

export type OutputBound =
  | {
      readonly kind: "stable";
      readonly bound: number;
      readonly h2: number;
      readonly method: Method;
    }
  | Unstable;

function explainInstability(objective: Objective): Unstable {
  const load = objective.load();
  if (Number.isFinite(load)) return { kind: "unstable", cause: "noise", load };
  return unstableDrift(hurwitzTest(objective.system).abscissa);
}

/**
 * The H2 norm √trace(C P Cᵀ). For N0 = [-1] and N_1 = B = C = [1], it is 1.
 *
 * Cost: the port reduction where the channels are sparse, which never forms P; else O(n³) a step.
 * Failure: `unstable`, with the cause. Throws `InputError` for a system too large for memory, and
 * `ConvergenceError` if the result cannot be trusted.
 */
export function h2Norm(system: SystemLike, options: SolveOptions = {}): H2Result {
  return withObjective(toSystem(system), options, (objective): H2Result => {
    const { stable, value, load, residual, relativeError } = objective.evaluate();
    if (!stable) return explainInstability(objective);
    const { floor: noiseFree, method } = objective;
    const h2 = Math.sqrt(value);
    return {
      kind: "stable",
      h2,
      h2Squared: value,
      noiseFree,
      load,
      residual,
      relativeError,
      method,
    };
  });
}

/** The stationary variance of each state: the diagonal of P. Cost and failure: as for `h2Norm`. */
export function stateVariances(system: SystemLike, options: SolveOptions = {}): VarianceResult {
  return withObjective(toSystem(system), options, (objective): VarianceResult => {
    const variances = objective.variances();
    if (!variances) return explainInstability(objective);
    return { kind: "stable", variances, method: objective.method };
  });
}

/**
 * Redmann's bound for ẋ = (N0 + Σ η_k N_k) x + B v from x(0) = 0, given the L2 norms of v (`additive`)
 * and η (`multiplicative`): sup ‖y(t)‖ ≤ H2 · exp(‖η‖² / 2) · √(‖v‖² + ‖η‖²).
 * Cost and failure: as for `h2Norm`.
 */
export function outputBound(
  system: SystemLike,
  { additive, multiplicative }: { readonly additive: number; readonly multiplicative: number },
  options: SolveOptions = {},
): OutputBound {
  for (const [name, norm] of Object.entries({ additive, multiplicative })) {
    if (Number.isFinite(norm) && norm >= 0) continue;
    throw new InputError("bad-norm", `The ${name} input's norm is ${norm}. Give 0 or more.`);
  }
  const checked = toSystem(system);
  refuseFields("The output bound", checked, ["time", "operatingPoints"]);
  const result = h2Norm(checked, options);
  if (result.kind === "unstable") return result;
  const { h2, method } = result;
  const gain = h2 === 0 ? 0 : h2 * Math.exp(multiplicative ** 2 / 2);
  return { kind: "stable", bound: gain * Math.hypot(additive, multiplicative), h2, method };
}

import type { SolveOptions } from "../support/run-options.js";
import { createSystem, type BilinearSystem, type SystemInput } from "../system/system.js";

/** A checked system, or the matrices to make one from. */
export type SystemLike = BilinearSystem | SystemInput;

/** For results that are whole matrices, which only the Schur form gives. */
export type DenseOptions = Omit<SolveOptions, "method">;

/** N0 has an eigenvalue that is not left of the imaginary axis by more than rounding. */
export interface UnstableDrift {
  readonly kind: "unstable";
  readonly cause: "drift";
  /** The largest real part of an eigenvalue of N0. */
  readonly abscissa: number;
}

/** Why there is no stationary covariance: the drift, or channels with a load of 1 or more. */
export type Unstable =
  UnstableDrift | { readonly kind: "unstable"; readonly cause: "noise"; readonly load: number };

export function unstableDrift(abscissa: number): UnstableDrift {
  return { kind: "unstable", cause: "drift", abscissa };
}

export function toSystem(system: SystemLike): BilinearSystem {
  return "drift" in system ? system : createSystem(system);
}

import type { BilinearSystem, RunOptions } from "@bilin/lyapunov";
import type { Measurement } from "../types.js";

/** Links that go down together, independently of all others. Times are exponential, in seconds. */
export interface Failure {
  /** Failures a second in the long run. */
  readonly rate: number;
  /** The mean time that it lasts. */
  readonly repair: number;
}

/** While links are down, the deviation x from operating point p follows dx = (drift x + forces[p]) dt + B dV. */
export interface Broken {
  readonly system: BilinearSystem;
  readonly forces: readonly Float64Array[];
}

/** A stable system in continuous time, and how its links fail. */
export interface FailureProcess {
  readonly system: BilinearSystem;
  readonly failures: readonly Failure[];
  /** The system while these failures last. Undefined for a state to leave out: no failure then leads to it. */
  whileDown(failures: readonly number[]): Broken | undefined;
  /**
   * What single failures and pairs of them are expected to add to the mean square. Those that add
   * much are drawn more often and weighted less, so a wrong guess costs precision but adds no bias.
   */
  readonly guesses: readonly { readonly failures: readonly number[]; readonly excess: number }[];
}

export interface FailureOptions extends RunOptions {
  /** Default: 1. */
  readonly seed?: number;
  /** Stop once the 95% interval is within this share of the excess. Default: 0.03. */
  readonly precision?: number;
  /** Draw this many histories instead. */
  readonly paths?: number;
  /** A cap in seconds. */
  readonly timeLimit?: number;
}

/** What failures add to the mean square of the output, as measured. */
export interface FailureEstimate extends Measurement {
  /** `episodes` each run from a failure until the system has settled; `paths` are of one length. */
  readonly histories: { readonly kind: "episodes" | "paths"; readonly count: number };
  /** How many failures were drawn in all. */
  readonly failures: number;
  /** The estimate as it stood after each round. */
  readonly course: readonly (Measurement & { readonly failures: number })[];
  readonly stoppedBy: "precision" | "paths" | "work" | "time" | "unstable";
}

import type { RunOptions } from "@bilin/lyapunov";
import type { Endpoints, Optimizer, OptionValue, Problem } from "./contract.js";
import type { Registry } from "./registry.js";

/** What `protect`, `reach` and `sweep` all accept. */
export interface Settings extends RunOptions, Pick<Problem, "describe" | "describeNode"> {
  /** One for each channel, 0 or more. Default: those that the objective carries, or else 1 each. */
  readonly costs?: ArrayLike<number>;
  /** The edge of each channel. The methods `degree` and `betweenness` need them. Default: the objective's. */
  readonly endpoints?: readonly Endpoints[];
  /** The network's edges that are no channel. They count towards degree and betweenness. Default: the objective's. */
  readonly otherEdges?: readonly Endpoints[];
  /** Where the names of methods are looked up. Default: the built-ins. */
  readonly registry?: Registry;
  /**
   * The method's own options. Text is converted to the declared type. In a sweep, each goes to
   * every method that declares it.
   */
  readonly options?: Readonly<Record<string, OptionValue>>;
  /** Default: 1. */
  readonly seed?: number;
  /** Seconds from the call after which it returns the best that it has. In a sweep, for each run. */
  readonly timeLimit?: number;
  /** On the sparse route, how many channels the first window holds. Default: 300, more for large budgets. */
  readonly window?: number;
  /**
   * On the sparse route, whether each step's gain is solved for, at the cost of a solve of the whole
   * network. Default: where all those solves take a few seconds at most.
   */
  readonly exactSteps?: boolean;
  /** The most threads for a dense route, where a call on the sparse route is better off building one. */
  readonly threads?: number;
}

export interface RankOptions extends RunOptions, Pick<Settings, "threads"> {
  /**
   * On the sparse route, how many of the leading channels need an exact gain. Default: all. Beyond
   * 20,000 channels, or where one solve takes seconds, every gain is given as a bound.
   */
  readonly top?: number;
}

export interface ProtectOptions extends Settings {
  readonly budget: number;
  /** A name in the registry, or the optimizer itself. Default: `auto`. */
  readonly method?: string | Optimizer;
}

export interface ReachOptions extends Omit<ProtectOptions, "budget"> {
  /** An H2 norm (not its square) to get down to, or stability. */
  readonly target: number | "stable";
}

export interface SweepOptions extends Settings {
  /** Default: every whole budget up to a total cost of 40, and otherwise 21 that lie closest at the start. */
  readonly budgets?: readonly number[];
  /** Default: `auto`, `linearized` and `random`. */
  readonly methods?: readonly (string | Optimizer)[];
  /** How often a randomized method is run at each budget. Default: 20, or 3 above 1,000 channels. */
  readonly draws?: number;
}

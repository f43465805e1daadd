import type { Endpoints, Objective, Progress } from "@bilin/lyapunov";

export type { Endpoints };

/** A purchase or a node as the user knows it. */
export interface Description {
  /** "a – b" for an edge, or the name of a node, a group or a channel. */
  readonly name: string;
  /** Its columns in the input. An edge always has its `weight`. */
  readonly columns: Readonly<Record<string, unknown>>;
}

/** What does not change from one budget to the next. */
export interface Problem {
  readonly objective: Objective;
  /** The channels that may be protected, in the order of the file. */
  readonly candidates: readonly number[];
  /** What protecting each channel costs: 1 each, unless costs were given. */
  readonly costs: readonly number[];
  /** The edge of each channel, where the channels are a network's edges. */
  readonly endpoints?: readonly Endpoints[];
  /** The network's edges that are no channel: not vulnerable, or protected already. */
  readonly otherEdges: readonly Endpoints[];
  /** The name and columns of a channel. Given where the problem comes from a file or a network. */
  readonly describe?: (channel: number) => Description;
  /** The same for a node as `endpoints` gives it. */
  readonly describeNode?: (node: string | number) => Description;
  /**
   * Given where the problem is a window on a large network: for each channel, its number there. The
   * objective's values are then lower bounds on the network's, and its gains are estimates.
   */
  readonly window?: readonly number[];
}

/** One option of an optimizer. It has the type of its default. */
export type OptionSpec =
  | {
      readonly summary: string;
      readonly default: number;
      readonly min?: number;
      readonly max?: number;
      readonly integer?: boolean;
    }
  | { readonly summary: string; readonly default: boolean }
  | { readonly summary: string; readonly default: string; readonly choices?: readonly string[] };

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;
export type OptionValue = OptionSpec["default"];

type Widened<Value> = Value extends number ? number : Value extends boolean ? boolean : string;
export type OptionValues<Specs extends OptionSpecs> = {
  readonly [Name in keyof Specs]: Widened<Specs[Name]["default"]>;
};

/** Where a proof gives up. It also ends at the run's time limit and on abort. */
export interface ProofLimits {
  /** The most nodes of the search tree to visit. Default: no limit. */
  readonly nodes?: number;
  /** The most multiply-adds to spend, roughly. Default: no limit. */
  readonly work?: number;
}

export interface Proof {
  /** The best selection seen: the one given, unless the search met a better one. */
  readonly protected: readonly number[];
  /** No selection within the budget has a smaller ρ. Infinite when none is stable. */
  readonly lowerBound: number;
  readonly optimal: boolean;
  readonly nodes: number;
}

/** All that an optimizer is given. */
export interface Context<Options = OptionValues<OptionSpecs>> extends Problem {
  /** The most that the protected channels may cost together. */
  readonly budget: number;
  readonly options: Options;
  /** How many budgets the caller will try on this problem: 1, except in a sweep. */
  readonly runs: number;
  /** Seeded, and uniform on [0, 1). */
  readonly random: () => number;
  readonly signal: AbortSignal;
  readonly progress: (progress: Progress) => void;
  /** Await this in long loops: it lets an abort arrive, and then throws its reason. Cheap. */
  readonly pause: () => Promise<void>;
  /** Whether the time limit has passed, so that a search should return what it has. */
  readonly expired: () => boolean;
  /** Whether it passed a while ago, so that even a first selection should be finished in haste. */
  readonly overdue: () => boolean;
  /** Calls `compute` once per problem, and gives the same result at every later budget. */
  readonly reuse: <Result>(compute: (problem: Problem) => Result) => Result;
  /**
   * Channels within the budget whose protection makes the system stable: none if it is stable
   * already, and undefined if no such set was found.
   */
  readonly stabilize: () => Promise<readonly number[] | undefined>;
  /**
   * Branch and bound from `selection`; a second call carries on where the first stopped. The host
   * puts the bound that it proves on the final answer.
   */
  readonly prove: (selection: readonly number[], limits?: ProofLimits) => Promise<Proof>;
}

export type Details = Readonly<Record<string, number | string | boolean | null>>;

export interface Answer {
  /** The channels to protect, the most important first. */
  readonly protected: readonly number[];
  /** Says that their order means nothing, so that the host lists them by what each buys. */
  readonly unordered?: boolean;
  /** Passed on to the user as they are, such as `relaxedValue`. */
  readonly details?: Details;
}

export interface Optimizer<Specs extends OptionSpecs = OptionSpecs> {
  /** Lower-case letters, digits and hyphens. */
  readonly name: string;
  /** One line for the list of methods. */
  readonly summary: string;
  readonly apiVersion: 1;
  readonly options?: Specs;
  /** It uses `random`, so a sweep reports the mean and spread of several draws. */
  readonly randomized?: boolean;
  /** It uses `endpoints`, so the host refuses it for a system that is not a network. */
  readonly needsNetwork?: boolean;
  /**
   * It asks for few values or none, so on the sparse route it is given the whole network. Otherwise
   * it is given a window, where exact gains are cheap.
   */
  readonly wholeNetwork?: boolean;
  /** On abort it returns the best that it has, and the host reports that instead of throwing. */
  readonly anytime?: boolean;
  select(context: Context<OptionValues<Specs>>): Answer | Promise<Answer>;
}

/** Adds types and nothing else: a plain object is an optimizer too. */
export function defineOptimizer<const Specs extends OptionSpecs = Record<never, OptionSpec>>(
  optimizer: Optimizer<Specs>,
): Optimizer<Specs> {
  return optimizer;
}

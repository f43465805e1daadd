import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Context, Problem } from "../contract.js";

/** A `Problem` as bilin's own searches see it: its objective is any set function. */
export interface SearchProblem extends Omit<Problem, "objective"> {
  readonly objective: SetFunction;
}

/** The same for a `Context`. */
export interface SearchContext<Options = unknown>
  extends Omit<Context<Options>, "objective" | "reuse">, SearchProblem {
  readonly reuse: <Result>(compute: (problem: SearchProblem) => Result) => Result;
  /** Until the time limit. Infinite without one. */
  readonly secondsLeft: () => number;
}

/** The part of a context that holds for every budget and method. */
export type Scope = Pick<
  SearchContext,
  | "objective"
  | "candidates"
  | "costs"
  | "reuse"
  | "pause"
  | "expired"
  | "overdue"
  | "secondsLeft"
  | "progress"
  | "signal"
>;

/** A set of protected channels, with its ρ less the floor: infinite when it is unstable. */
export interface Candidate {
  readonly channels: readonly number[];
  readonly excess: number;
}

export function solveCandidate(objective: SetFunction, channels: readonly number[]): Candidate {
  return { channels, excess: objective.start(channels, { steps: 0 }).excess };
}

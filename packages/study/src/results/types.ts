import type { ChosenEdge, RunRecord } from "../record.js";

/** One run: what the plan asked for, and how it ended. */
export interface StudyRun {
  readonly network: string;
  /** The model settings that the plan gave, as it wrote them. */
  readonly scenario: Readonly<Record<string, string | number | boolean>>;
  /** The method with its options, such as `auto effort=2`. */
  readonly method: string;
  readonly seed: number;
  readonly budget: number;
  readonly record: RunRecord;
}

export interface Spread {
  readonly count: number;
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

/**
 * One method over all of its runs. Each run is held against the best lower bound that any method
 * proved for the same network, scenario and budget.
 */
export interface MethodSummary {
  readonly method: string;
  readonly runs: number;
  /** Runs whose selection meets the bound. */
  readonly optimal: number;
  /** Runs that found no stable selection. They are in neither spread. */
  readonly unstable: number;
  readonly failed: number;
  /** Of (before − after) / (before − bound), over the runs that start stable. */
  readonly share?: Spread;
  /** Of after / bound, over all runs that end stable. */
  readonly ratio?: Spread;
}

/** How often one method chose each purchase of one kind, on one network at one budget. */
export interface EdgeTally {
  readonly network: string;
  readonly method: string;
  readonly budget: number;
  /** What one purchase protects: `edge`, `node`, or the column that groups the edges. */
  readonly by?: string;
  /** One for each scenario and seed. */
  readonly runs: number;
  /** How many of them ended with a stable selection. Only those choose edges. */
  readonly selected: number;
  /** The most often chosen first. An edge that was never chosen is left out. */
  readonly edges: readonly (ChosenEdge & { readonly chosen: number })[];
}

/** A choice that makes its least share over some scenarios as great as it can. */
export interface HedgedChoice {
  readonly protected: readonly ChosenEdge[];
  /** In each scenario, the proven share of the best reduction for that scenario alone. */
  readonly shares: readonly (number | null)[];
  /** The least of those, and what no choice within the budget can pass. */
  readonly worstShare: number;
  readonly worstShareBound: number;
  readonly optimal: boolean;
}

/** One choice for the scenarios of one network that end stable, at one budget and for one kind of purchase. */
export interface StudyHedge {
  readonly network: string;
  readonly by: string;
  readonly budget: number;
  /** Each named by the settings in which it differs. */
  readonly scenarios: readonly string[];
  readonly choice?: HedgedChoice;
  /** Why there is no `choice`. */
  readonly cause?: string;
}

export interface Findings {
  /** In the plan's order. */
  readonly runs: readonly StudyRun[];
  readonly methods: readonly MethodSummary[];
  readonly tallies: readonly EdgeTally[];
  /** One wherever there are several scenarios. */
  readonly hedges?: readonly StudyHedge[];
}

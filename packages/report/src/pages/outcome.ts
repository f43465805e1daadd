import type { Defence } from "@bilin/engine";
import type { AttackResult, DefenceResult, HedgeResult } from "@bilin/engine/internal";
import type { ProtectResult, RankResult, ReachResult, SweepResult } from "@bilin/optimizers";
import type { Calculus, Comparison, SamplePaths, Simulation } from "@bilin/stochastic-sim";
import type { Position } from "../layout/position.js";
import type { FigureOptions } from "../svg/frame.js";
import type { Account, Section } from "../words/account.js";
import type { Analysis } from "../words/analyze.js";
import type { DrawnFailures } from "../words/simulate/failures.js";

export interface ProtectOutcome {
  readonly kind: "protect";
  readonly result: ProtectResult | ReachResult;
  /** Weights the network's edges by their gain. */
  readonly ranking?: RankResult;
  /** Weights them where a ranking costs too much: `objective.start().gainCeilings()`. */
  readonly gains?: ArrayLike<number>;
  /** Adds the curve of H2² against the budget. */
  readonly sweep?: SweepResult;
  /** Adds why each pick was made, and how the choice does under other assumptions. */
  readonly defence?: Defence;
}

export interface AnalyzeOutcome extends Analysis {
  readonly kind: "analyze";
}

export interface SimulateOutcome {
  readonly kind: "simulate";
  readonly result: Simulation | Comparison;
  readonly paths: SamplePaths;
  /** For a comparison: the same paths after protection, and the channels that were protected. */
  readonly protectedPaths?: SamplePaths;
  readonly protected?: readonly number[];
}

/** What was computed about a model. */
export type Outcome =
  | ProtectOutcome
  | { readonly kind: "sweep"; readonly result: SweepResult }
  | { readonly kind: "rank"; readonly result: RankResult }
  | { readonly kind: "attack"; readonly result: AttackResult }
  | { readonly kind: "defence"; readonly result: DefenceResult }
  | { readonly kind: "hedge"; readonly result: HedgeResult }
  | AnalyzeOutcome
  | SimulateOutcome
  | ({ readonly kind: "simulate-failures" } & DrawnFailures);

export interface ReportOptions {
  /** The shell command that repeats the computation. */
  readonly command?: string;
  /** One for each node. Default: `layoutNetwork`'s. */
  readonly positions?: readonly Position[];
}

/** An answer in words, with its figures. Drawing is put off, since a figure needs only its own. */
export interface Report extends Account {
  /** How the noise was read. Default: Itô's way. */
  readonly calculus?: Calculus;
  /** The main figure, where there is anything to draw. */
  readonly figure?: (options: FigureOptions & ReportOptions) => string;
  /** Further sections, with figures. */
  readonly charts?: () => readonly (Section | undefined)[];
}

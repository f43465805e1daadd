import type { Defence } from "@bilin/engine";
import type { Evaluation } from "@bilin/lyapunov";
import type { ProtectResult, RankResult, ReachResult, SweepResult } from "@bilin/optimizers";
import type { Calculus, Comparison, SamplePaths, Simulation } from "@bilin/stochastic-sim";
import type { Position } from "../layout/position.js";
import type { FigureOptions } from "../svg/frame.js";
import type { Block } from "./page.js";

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

export interface AnalyzeOutcome {
  readonly kind: "analyze";
  readonly result: Evaluation;
  /** H2² with every channel protected. */
  readonly floor: number;
  /** One for each state. */
  readonly variances?: ArrayLike<number>;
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
  | AnalyzeOutcome
  | SimulateOutcome;

export interface ReportOptions {
  /** The shell command that repeats the computation. */
  readonly command?: string;
  /** One for each node. Default: `layoutNetwork`'s. */
  readonly positions?: readonly Position[];
}

export interface Fact {
  readonly label: string;
  readonly value: string;
}

/** A part of a report, under its heading. */
export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

/** What there is to say about an outcome. Drawing is put off, since a figure needs only its own. */
export interface Report {
  /** The answer in a line. */
  readonly headline: string;
  /** The answer in a few plain sentences. */
  readonly answer: string;
  /** A shorter answer, to go above a figure that stands alone. Default: `answer`. */
  readonly brief?: string;
  /** The load with nothing more protected, where it is known. */
  readonly load?: number;
  /** How the noise was read. Default: Itô's way. */
  readonly calculus?: Calculus;
  /** The answer's figures in the reader's own terms. A page puts them first, and `facts` last. */
  readonly highlights?: readonly Fact[];
  readonly facts?: readonly Fact[];
  /** The main figure, where there is anything to draw. */
  readonly figure?: (options: FigureOptions & ReportOptions) => string;
  readonly sections?: (withFigures: boolean) => Section[];
  /** Further blocks, which bring their own headings. */
  readonly details?: () => Block[];
}

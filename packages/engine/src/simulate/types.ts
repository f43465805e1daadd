import type { Model } from "@bilin/model";
import type {
  AttackResponse,
  Calculus,
  Comparison,
  EnsembleRun,
  Estimate,
  Measurement,
  MomentTrajectory,
  SamplePaths,
  Simulation,
} from "@bilin/stochastic-sim";
import type { FailureEstimate } from "@bilin/stochastic-sim/internal";
import type { ModelAnswer, PurchaseAnswer } from "../answers/common.js";
import type { ProtectAnswer } from "../answers/protect.js";
import type { SolvedProtect } from "../protect.js";
import type { Solved } from "../question.js";

/** One of the systems that are simulated. It has a name only in a comparison. */
export interface Side {
  readonly name?: "before" | "after";
  /** The purchases that are made, as indices of the model's `channels`. */
  readonly bought: readonly number[];
  /** The channels of the model's system that those switch off. */
  readonly protected: readonly number[];
}

/** What to simulate. */
export interface Scenario {
  /** The system before protection. */
  readonly model: Model;
  readonly calculus: Calculus;
  /** The purchases whose protection is tried, if a comparison was asked for. */
  readonly chosen?: readonly number[];
  readonly sides: readonly Side[];
}

/** A value as JSON has it. */
export type Plain<Value> = Value extends number
  ? number | null
  : Value extends Float64Array
    ? (number | null)[]
    : { readonly [Key in keyof Value]: Plain<Value[Key]> };

/** The keys of the system that the options describe. A comparison adds those of both its sides. */
export type Compared<Keys> = ModelAnswer &
  Keys & {
    readonly calculus: Calculus;
    readonly protected?: readonly PurchaseAnswer[];
    readonly before?: Keys;
    readonly after?: Keys;
  };

export interface EstimateKeys extends Plain<Omit<Estimate, "states">> {
  /** Null after an overflow. */
  readonly states: readonly { name: string; mean: number; variance: number }[] | null;
  readonly covariance?: readonly (readonly number[])[];
}

type Predicted = Measurement & { readonly predicted: number };

export interface EnsembleAnswer extends Compared<EstimateKeys> {
  /** In a comparison: before less after, or null unless both are stable. */
  readonly reduction?: Plain<Predicted> | null;
  readonly run: EnsembleRun;
}

export interface FailureKeys extends Plain<Omit<Predicted, "interval">> {
  readonly stable: boolean;
  readonly interval: Plain<readonly number[]>;
  /** The same less the mean square without failures, so that it keeps its digits. */
  readonly excess: Plain<Predicted>;
  /** The samples are either `episodes` or `paths`. */
  readonly run: {
    readonly seed: number;
    readonly episodes?: number;
    readonly paths?: number;
    readonly failures: number;
    readonly stoppedBy: FailureEstimate["stoppedBy"];
  };
}

export interface FailuresAnswer extends Compared<FailureKeys> {
  readonly reduction?: Plain<Predicted> | null;
}

export type MomentsAnswer = Compared<
  Plain<Pick<MomentTrajectory, "predicted" | "times" | "meanSquare">> & {
    readonly stable: boolean;
    readonly overflowAt: number | null;
  }
>;

export type ResponseAnswer = Compared<
  Plain<Pick<AttackResponse, "peak" | "bound" | "signalNorms" | "times" | "norm">> & {
    readonly stable: boolean;
    readonly overflowAt: number | null;
    readonly volterra: Plain<{ terms: number; error: number; norm: Float64Array }[]>;
  }
>;

/** What `bilin simulate --json` prints. Where a search finds no stable selection, it is that search's answer. */
export type SimulateAnswer =
  EnsembleAnswer | FailuresAnswer | MomentsAnswer | ResponseAnswer | ProtectAnswer;

/** Columns over time, for one side. After an overflow they end before `times` does. */
export interface Timeline {
  readonly side: Side;
  readonly times: Float64Array;
  readonly columns: readonly (readonly [title: string, values: ArrayLike<number>])[];
}

interface Simulated<Kind, Answer, Result> extends Solved<Answer, Result>, Scenario {
  readonly kind: Kind;
  /** What was recorded over time, for a table. */
  readonly timelines: () => Timeline[];
}

export interface SolvedEnsemble extends Simulated<
  "ensemble",
  EnsembleAnswer,
  Simulation | Comparison
> {
  /** For each side, the paths that `samples` or `replay` asked for. */
  readonly paths: readonly SamplePaths[];
}

/** What outages add to the mean square on one side, as drawn and as predicted. */
export type DrawnExcess = FailureEstimate & Predicted;

/** Its timelines run over the number of failures drawn. */
export interface SolvedFailures extends Simulated<
  "failures",
  FailuresAnswer,
  readonly DrawnExcess[]
> {
  readonly reduction?: Predicted;
}

export type SolvedMoments = Simulated<"moments", MomentsAnswer, readonly MomentTrajectory[]>;

export type SolvedResponse = Simulated<
  "response",
  ResponseAnswer,
  readonly (AttackResponse & { readonly stable: boolean })[]
>;

/** A simulation's answer, with what it was made from. `kind` says which sort of run it was. */
export type SolvedSimulate =
  | SolvedEnsemble
  | SolvedFailures
  | SolvedMoments
  | SolvedResponse
  | (SolvedProtect & { readonly kind: "no-selection" });

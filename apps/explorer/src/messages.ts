import type { Defence } from "@bilin/engine";
import type { AttackResult, DefenceResult, HedgeResult } from "@bilin/engine/internal";
import type { Evaluation, Progress } from "@bilin/lyapunov";
import type { Description, NamedSystem } from "@bilin/model";
import type { ProtectResult, RankResult, SweepResult } from "@bilin/optimizers";
import type { Position } from "@bilin/report";
import type { Keys, Question, Stage } from "./question.js";

export interface Shape extends Description {
  /** The format that the input was read in. */
  readonly format?: string;
  /** The files that were opened with the input, and that neither it nor an option refers to. */
  readonly unread: readonly string[];
  /** One for each node. A system file has none. */
  readonly positions?: readonly Position[];
}

/** How the system stands without what is protected by hand. */
interface Bare {
  readonly bareLoad: number;
  /** Only if something is protected by hand. */
  readonly bare?: Evaluation;
}

export type SolvedModel = NamedSystem & Bare;

/** What protecting each edge alone would buy. */
export interface Scores {
  /** An unstable system has no gains, and a large one's take too long, so these stand in. */
  readonly measure: "gain" | "gain-ceiling" | "load-gradient";
  /** By the edge's index in the network; NaN for one that is protected by hand. */
  readonly values: Float64Array;
  readonly ranking?: RankResult;
  /** Where there is no ranking: the upper bound on each purchase's gain. */
  readonly gains?: ArrayLike<number>;
}

/** The answer to the question, as a report takes it. */
export type Decision =
  | { readonly kind: "protect"; readonly result: ProtectResult }
  | { readonly kind: "attack"; readonly result: AttackResult }
  | { readonly kind: "defence"; readonly result: DefenceResult }
  | { readonly kind: "hedge"; readonly result: HedgeResult };

/** The results that the worker sends, by stage. */
export interface Sent {
  readonly shape: Shape;
  /** Without its network, which the shape has, and without its matrices. */
  readonly model: Bare & { readonly named: NamedSystem };
  readonly selection: {
    readonly decision: Decision;
    /** A hedge's indices refer to its first scenario, which may differ from the page's model. */
    readonly firstScenario?: NamedSystem;
    readonly notes: readonly string[];
    readonly route?: string;
  };
  readonly scores: Scores;
  readonly defence: Defence;
  readonly comparison: SweepResult;
  readonly curve: SweepResult;
}

/** The same, each joined to the earlier result that its indices refer to, since that may move on. */
export interface Parts extends Omit<Sent, "model" | "selection" | "defence"> {
  readonly model: SolvedModel;
  readonly selection: Sent["selection"] & { readonly model: SolvedModel };
  readonly defence: Defence & { readonly selection: Parts["selection"] };
}

type PartReply = {
  [S in keyof Sent]: {
    readonly kind: "part";
    readonly stage: S;
    readonly keys: Keys;
    readonly value: Sent[S];
  };
}[keyof Sent];

export type Request =
  | { readonly kind: "ask"; readonly id: number; readonly question: Question }
  | { readonly kind: "cancel"; readonly id: number };

export type Reply =
  /** The worker has turned to this request, or is already doing what it asks. */
  | { readonly kind: "heard"; readonly id: number }
  | {
      readonly kind: "progress";
      readonly id: number;
      readonly stage: Stage;
      readonly progress?: Progress;
      /** The milliseconds that the set-up took, which is infinite until it is there. */
      readonly worth: number;
    }
  | PartReply
  | { readonly kind: "finished"; readonly id: number }
  | {
      readonly kind: "failed";
      readonly id: number;
      readonly message: string;
      readonly isInput: boolean;
    };

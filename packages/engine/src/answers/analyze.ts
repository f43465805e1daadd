import type { Method } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import type { Findings } from "../findings.js";
import { noiseShare } from "../verdicts/damage.js";
import {
  finite,
  millihertz,
  nodeAnswer,
  purchaseAnswer,
  standingOf,
  type BusAnswer,
  type ModelAnswer,
  type PurchaseAnswer,
  type Standing,
} from "./common.js";

/** How much one node fluctuates. Under swing this is the variance of its speed. */
export interface NodeVariance {
  readonly node: string;
  readonly id?: string;
  readonly label?: string;
  readonly bus?: BusAnswer;
  readonly variance: number;
  /** For a grid's machine: the standard deviation of its frequency in millihertz. */
  readonly mHz?: number;
}

export interface AnalyzeAnswer extends ModelAnswer, Standing {
  /** The damage without any noise. */
  readonly noiseFree: number | null;
  /** The share of `h2Squared` that lies above `noiseFree`. Null when unstable. */
  readonly noiseShare: number | null;
  /** Covers the error of `h2Squared`, as a share of it. */
  readonly relativeError: number;
  /** The relative residual of the equation that was solved. */
  readonly residual: number | null;
  /** The same as `route`. */
  readonly solver: Method;
  /** Why it is unstable, if it is. */
  readonly cause: "drift" | "noise" | "outages" | null;
  /**
   * The noise scale at which it turns unstable. Null if it never does, or if there is no noise. It follows
   * from `load`, so it is an estimate where a `loadInterval` is given.
   */
  readonly criticalNoise: number | null;
  /** Whether the drift is stable. */
  readonly hurwitz: boolean;
  /** The largest real part of the drift's eigenvalues; in discrete time, the spectral radius less 1. */
  readonly abscissa: number | null;
  /** Given where rounding cannot tell `abscissa` from 0: how far off it may be. `hurwitz` is then false. */
  readonly undecidedWithin?: number;
  /** The paper's sufficient test for small noise. Null where it was not made. */
  readonly assumption1: {
    readonly holds: boolean;
    readonly alpha: number | null;
    readonly beta: number | null;
    readonly strength: number | null;
    readonly limit: number | null;
  } | null;
  /** The paper's name for stability with noise. */
  readonly assumption2: { readonly holds: boolean };
  /** Under swing: the slowest oscillations, by rising frequency in Hz, each with its damping ratio. */
  readonly modes?: readonly { readonly frequency: number; readonly damping: number }[];
  /** By falling variance. Empty when unstable, and under outages on all but small networks. */
  readonly variances: readonly NodeVariance[];
  /** Where the noise makes it unstable: what carries the load, by falling share. */
  readonly loadShares: readonly (PurchaseAnswer & { readonly share: number })[];
}

function causeOf(model: Model, { evaluation }: Findings): AnalyzeAnswer["cause"] {
  if (evaluation.stable) return null;
  if (evaluation.load === Infinity) return "drift";
  return model.outages ? "outages" : "noise";
}

function nodeVariance(model: Model, state: number, variance: number): NodeVariance {
  const node = model.stateNodes[state];
  const isGridSpeed = model.network?.grid !== undefined && state !== node;
  return {
    ...nodeAnswer(model, node),
    variance,
    ...(isGridSpeed && { mHz: millihertz(variance) }),
  };
}

export function analysisOf(start: ModelAnswer, model: Model, findings: Findings): AnalyzeAnswer {
  const { evaluation, drift, assumption1: checked } = findings;
  return {
    ...start,
    ...standingOf(model, evaluation),
    noiseFree: finite(model.noiseFree),
    noiseShare: noiseShare(model, evaluation, model.objective.floor),
    relativeError: evaluation.relativeError,
    residual: finite(evaluation.residual),
    solver: model.objective.method,
    cause: causeOf(model, findings),
    criticalNoise: finite(model.criticalNoise() ?? Infinity),
    hurwitz: drift.hurwitz,
    abscissa: finite(drift.abscissa),
    ...(drift.undecidedWithin !== undefined && { undecidedWithin: drift.undecidedWithin }),
    assumption1: checked
      ? {
          holds: checked.holds,
          alpha: finite(checked.alpha),
          beta: finite(checked.beta),
          strength: finite(checked.strength),
          limit: finite(checked.limit),
        }
      : null,
    assumption2: { holds: evaluation.stable },
    ...(findings.modes && { modes: findings.modes }),
    variances: findings.states.map(({ state, variance }) => nodeVariance(model, state, variance)),
    loadShares: findings.carriers.map(({ channel, share }) => ({
      ...purchaseAnswer(model, model.channels[channel]),
      share,
    })),
  };
}

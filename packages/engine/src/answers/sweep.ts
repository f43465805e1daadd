import type { Model } from "@bilin/model";
import type { Details, Interruption, Spread, Sweep, SweepPoint } from "@bilin/optimizers";
import { sweepVerdict, type SweepVerdict } from "../verdicts/sweep.js";
import {
  defined,
  finite,
  plainDetails,
  purchaseAnswer,
  standingOf,
  type BeyondHelp,
  type ModelAnswer,
  type PurchaseAnswer,
  type Standing,
} from "./common.js";

/** One method at one budget. */
export interface CurvePoint {
  readonly budget: number;
  /** For a randomized method, the mean over its draws. Null when unstable. */
  readonly h2Squared: number | null;
  readonly certifiedShare: number | null;
  readonly optimal: boolean;
  /** Places in the answer's `edges`, since a long sweep repeats each many times. */
  readonly protected: readonly number[];
  readonly details: Details;
  /** How a randomized method's draws vary. */
  readonly spread?: Readonly<Record<keyof Spread, number | null>>;
  readonly interrupted?: Interruption;
}

export interface Curves extends ModelAnswer {
  readonly before: Standing;
  /** The damage without any noise. */
  readonly noiseFree: number | null;
  readonly relativeError: number;
  /** Rising. `lowerBounds` and each curve's `points` have one entry for each. */
  readonly budgets: readonly number[];
  /** Null where it is proven that no selection is stable. */
  readonly lowerBounds: readonly (number | null)[];
  /** All that can be protected. */
  readonly edges: readonly PurchaseAnswer[];
  readonly curves: readonly { readonly method: string; readonly points: readonly CurvePoint[] }[];
  readonly verdict: SweepVerdict;
}

export type SweepAnswer = Curves | (BeyondHelp & { readonly curves: readonly [] });

function curvePoint({ budget, value, details, spread, ...rest }: SweepPoint): CurvePoint {
  return defined({
    budget,
    h2Squared: finite(value),
    ...rest,
    details: plainDetails(details),
    spread: spread && (plainDetails({ ...spread }) as CurvePoint["spread"]),
  });
}

export function curvesOf(start: ModelAnswer, model: Model, sweep: Sweep): Curves {
  return {
    ...start,
    before: standingOf(model, sweep.before),
    noiseFree: finite(model.noiseFree),
    relativeError: sweep.relativeError ?? sweep.before.relativeError,
    budgets: sweep.budgets,
    lowerBounds: sweep.lowerBounds.map(finite),
    edges: model.channels.map((channel) => purchaseAnswer(model, channel)),
    curves: sweep.curves.map(({ method, points }) => ({ method, points: points.map(curvePoint) })),
    verdict: sweepVerdict(model, sweep),
  };
}

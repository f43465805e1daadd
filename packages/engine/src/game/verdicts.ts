// What the game's results amount to. These functions take plain data, and load no library.
import type { Attacked, Defended, Hedged, Reply } from "@bilin/optimizers/internal";
import { proofOf, type Proof } from "../verdicts/selection.js";

/** What an attack amounts to. */
export interface AttackVerdict {
  /** A `share` is one of the greatest harm. There is `none` if another attack may be unstable. */
  readonly proof: Proof;
}

/** What a defence against an attacker amounts to. */
export interface DefenceVerdict {
  readonly proof: Proof;
  /** The share of the strongest attack's harm that it removes. Null if that is infinite, or 0. */
  readonly removed: number | null;
  /** The same for the choice of `protect` without an attacker. Null also where there is none. */
  readonly plainRemoved: number | null;
}

/** What a hedge amounts to. */
export interface HedgeVerdict {
  /** A `share` is one of the best least share, or with probabilities of the best reduction of the mean. */
  readonly proof: Proof;
  /** The place in `scenarios` of the one with the least share. */
  readonly weakest: number;
}

export function attackVerdict({ optimal, certifiedShare, upperBound }: Attacked): AttackVerdict {
  if (optimal) return { proof: { kind: "optimal" } };
  const isBounded = upperBound < Infinity;
  return { proof: isBounded ? { kind: "share", share: certifiedShare } : { kind: "none" } };
}

export function defenceVerdict(defended: Defended): DefenceVerdict {
  const { before, after, rival } = defended;
  const atStake = before.evaluation.excess;
  const removedBy = (reply: Reply | undefined): number | null => {
    if (!reply || !(atStake > 0 && atStake < Infinity)) return null;
    return Math.max(0, 1 - reply.evaluation.excess / atStake);
  };
  return {
    proof: after.upperBound < Infinity ? proofOf(defended, after.upperBound) : { kind: "none" },
    removed: removedBy(after),
    plainRemoved: removedBy(rival),
  };
}

export function hedgeVerdict(hedged: Hedged): HedgeVerdict {
  const { scenarios, worstShare, worstShareBound, optimal, mean } = hedged;
  const weakest = scenarios.findIndex(({ share }) => share === worstShare);
  if (mean) return { proof: proofOf(mean, mean.after.value), weakest };
  const share = Math.max(0, worstShare / worstShareBound);
  return { proof: optimal ? { kind: "optimal" } : { kind: "share", share }, weakest };
}

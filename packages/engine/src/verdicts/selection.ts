import type { Certificate, Selection } from "@bilin/optimizers";
import type { Defence, Outcome, Robustness } from "../defence/types.js";
import { damageAtStake, type Stake, type System } from "./damage.js";
import { byImportance, outcomeOf } from "./robustness.js";

/** How close to the best within its budget a choice is proven to be. */
export type Proof =
  | { readonly kind: "optimal" }
  /** It reaches at least this share of the best reduction. */
  | { readonly kind: "share"; readonly share: number }
  /** From an unstable start: its H2² is at most this many times the least. */
  | { readonly kind: "ratio"; readonly ratio: number }
  | { readonly kind: "none" };

/** What a selection amounts to. Every front end words these, and decides nothing itself. */
export interface Verdict {
  readonly proof: Proof;
  /** Null from an unstable start, and where there is nothing to remove. */
  readonly removed: {
    readonly share: number;
    readonly of: Stake["of"];
    /** The share that protecting everything would remove. */
    readonly most: number;
  } | null;
  /**
   * Under the other assumptions in `robustness`, the choice `holds` if it is proven to stay close to
   * the best, and `depends` on them if it is shown not to. It is `unproven` if neither is shown.
   */
  readonly choice: "holds" | "depends" | "unproven" | "untested";
  /** The row of `robustness` that matters most. */
  readonly assumption?: Robustness;
}

/** `value` is H2² with the choice protected. */
export function proofOf(
  { optimal, certifiedShare, lowerBound }: Certificate,
  value: number,
): Proof {
  if (optimal) return { kind: "optimal" };
  if (certifiedShare !== null) return { kind: "share", share: certifiedShare };
  const ratio = value / lowerBound;
  return ratio > 0 && ratio < Infinity ? { kind: "ratio", ratio } : { kind: "none" };
}

function removedBy(model: System, { before, after, floor }: Selection): Verdict["removed"] {
  const { amount, of } = damageAtStake(model, before, floor);
  if (!before.stable || !(amount > 0)) return null;
  const share = Math.max(0, (before.excess - after.excess) / amount);
  return { share, of, most: before.excess / amount };
}

const choices: Record<Outcome, Verdict["choice"]> = {
  holds: "holds",
  unproven: "unproven",
  beaten: "depends",
  unstable: "depends",
  "over-budget": "depends",
};

export function selectionVerdict(
  model: System,
  selection: Selection,
  { robustness = [] }: Defence = {},
): Verdict {
  const picks = selection.protected.length;
  const assumption = byImportance(robustness, picks).at(0);
  return {
    proof: proofOf(selection, selection.after.value),
    removed: removedBy(model, selection),
    choice: assumption ? choices[outcomeOf(assumption, picks)] : "untested",
    ...(assumption && { assumption }),
  };
}

import type { Sweep } from "@bilin/optimizers";
import { damageAtStake, type Stake, type System } from "./damage.js";
import { proofOf, type Proof } from "./selection.js";

/** What a sweep amounts to, taking the best method at each budget. */
export interface SweepVerdict {
  /** The weakest of the proofs at its budgets. */
  readonly proof: Proof;
  /** Null from an unstable start, and where there is nothing to remove. */
  readonly removed: {
    /** One for each budget. */
    readonly shares: readonly number[];
    /** For each budget, the share that no choice can pass. */
    readonly limits: readonly number[];
    readonly of: Stake["of"];
    /** The share that protecting everything would remove. */
    readonly most: number;
  } | null;
  /** The least of the budgets at which a method made the system stable. */
  readonly stableFrom: number | null;
}

function strength(proof: Proof): number {
  if (proof.kind === "share") return proof.share;
  if (proof.kind === "ratio") return 1 / proof.ratio;
  return proof.kind === "optimal" ? Infinity : 0;
}

export function sweepVerdict(model: System, sweep: Sweep): SweepVerdict {
  const { budgets, before, floor, curves, lowerBounds } = sweep;
  const pointsAt = budgets.map((_, index) => curves.map(({ points }) => points[index]));
  const least = pointsAt.map((points) => Math.min(...points.map(({ value }) => value)));
  // Methods that tie in value may differ in their proofs, so each budget takes its strongest.
  const proofs = pointsAt.flatMap((points, index) =>
    points
      .filter(({ value }) => value < Infinity)
      .map((point) => proofOf({ ...point, lowerBound: lowerBounds[index] }, point.value))
      .sort((a, b) => strength(b) - strength(a) || 0)
      .slice(0, 1),
  );
  const { amount, of } = damageAtStake(model, before, floor);
  const most = before.excess / amount;
  // A fall of a few units in the last place is the rounding error of none.
  const noFall = 16 * Number.EPSILON * before.value;
  const share = (value: number): number =>
    before.value - value > noFall ? Math.min(most, (before.value - value) / amount) : 0;
  const hasShares = before.stable && amount > 0;
  return {
    proof: proofs.sort((a, b) => strength(a) - strength(b) || 0).at(0) ?? { kind: "none" },
    removed: hasShares
      ? { shares: least.map(share), limits: lowerBounds.map(share), of, most }
      : null,
    stableFrom: budgets.find((_, index) => least[index] < Infinity) ?? null,
  };
}

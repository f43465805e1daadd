import type { Outcome, Robustness } from "../defence/types.js";

/** A choice that is proven to reach this share of the best under a change survives that change. */
export const SURVIVING_SHARE = 0.9;

/** A row that a program made for itself may lack its outcome. Then its other fields tell it. */
export function outcomeOf({ outcome, share, kept }: Robustness, picks: number): Outcome {
  if (outcome) return outcome;
  const survives = share === null ? kept === picks : share >= SURVIVING_SHARE;
  return survives ? "holds" : "beaten";
}

const worstFirst: readonly Outcome[] = ["unstable", "beaten", "over-budget", "unproven", "holds"];

/** The rows with the one that matters most first. */
export function byImportance<Row extends Robustness>(rows: readonly Row[], picks: number): Row[] {
  const rank = (row: Row): number => worstFirst.indexOf(outcomeOf(row, picks));
  const quality = ({ share, ratio }: Row): number => share ?? (ratio ? 1 / ratio : 0);
  return rows.toSorted((a, b) => rank(a) - rank(b) || quality(a) - quality(b) || a.kept - b.kept);
}

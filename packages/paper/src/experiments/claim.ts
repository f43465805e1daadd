/** `roughly`: false as stated, but by less than a figure shows. `untested`: nothing to compare. */
export type Verdict = "held" | "roughly" | "failed" | "untested";

/** One statement of the paper, beside what was computed. */
export interface Claim {
  readonly id: string;
  /** In our words. */
  readonly paper: string;
  readonly computed: string;
  readonly verdict: Verdict;
}

export function heldIf(holds: boolean): Verdict {
  return holds ? "held" : "failed";
}

/** Two values of H2² tie if they differ by less than this share of their excess over the floor. */
export const TIE = 1e-9;

/** A difference below this share of the excess is thinner than the line that draws it. */
export const VISIBLE = 0.01;

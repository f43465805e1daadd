import { formatPercent } from "@bilin/report/format";
import { TIE, VISIBLE, type Verdict } from "./claim.js";
import type { Row, SweepRun } from "./sweeps.js";

/** The part of a sweep that a comparison needs. */
export type Curves = Pick<SweepRun, "rows">;

/** How one curve lies against another, over the budgets that leave a choice and a stable system. */
export interface Comparison {
  readonly budgets: number;
  /** At how many of them the first is higher, and lower. */
  readonly higher: number;
  readonly lower: number;
  /** Its largest lead, as a share of the lower curve's excess over the floor. */
  readonly largest: number;
  /** How many budgets were left out because a curve is unstable there. */
  readonly unstable: number;
}

/** A curve's H2² at a budget. Undefined leaves the budget out. */
export type Curve = (row: Row) => number | undefined;

export function compare({ rows }: Curves, first: Curve, second: Curve): Comparison {
  const floor = rows[rows.length - 1].best;
  const pairs = rows.slice(1, -1).flatMap((row) => {
    const [a, b] = [first(row), second(row)];
    return a === undefined || b === undefined ? [] : [{ a, b }];
  });
  const leads = pairs
    .filter(({ a, b }) => a < Infinity && b < Infinity)
    .map(({ a, b }) => {
      const excess = Math.min(a, b) - floor;
      // At light noise the excess is so small a part of H2² that the rounding of H2² itself counts.
      return Math.abs(a - b) > TIE * excess + 16 * Number.EPSILON * a ? (a - b) / excess : 0;
    });
  return {
    budgets: leads.length,
    higher: leads.filter((lead) => lead > 0).length,
    lower: leads.filter((lead) => lead < 0).length,
    largest: Math.max(0, ...leads),
    unstable: pairs.length - leads.length,
  };
}

/** Several comparisons as one. */
export function pooled(comparisons: readonly Comparison[]): Comparison {
  const total = (key: keyof Comparison): number =>
    comparisons.reduce((sum, comparison) => sum + comparison[key], 0);
  return {
    budgets: total("budgets"),
    higher: total("higher"),
    lower: total("lower"),
    largest: Math.max(0, ...comparisons.map(({ largest }) => largest)),
    unstable: total("unstable"),
  };
}

/** The verdict on a claim that the first curve is never the higher. */
export function neverHigher({ budgets, higher, largest }: Comparison): Verdict {
  if (budgets === 0) return "untested";
  if (higher === 0) return "held";
  return largest < VISIBLE ? "roughly" : "failed";
}

/** "3 of 35, by up to 2% of the excess." */
export function describeLead({ budgets, higher, largest, unstable }: Comparison): string {
  return (
    `${higher} of ${budgets}` +
    (higher > 0 ? `, by up to ${formatPercent(largest)} of the excess` : "") +
    (unstable > 0 ? ` (${unstable} more are left out as unstable).` : ".")
  );
}

// Number formats beyond those of `@bilin/report/format`.
import { digitsThatHold, roundDown, roundUp } from "@bilin/engine/internal/verdicts";
import type { Evaluation } from "@bilin/lyapunov";
import { digitsApart, formatNumber } from "../format.js";

/** A proven lower bound, rounded down so that it stays true. */
export function formatAtLeast(value: number, digits = 4): string {
  return formatNumber(roundDown(value, digits), digits);
}

/** A proven upper bound, rounded up so that it stays true. */
export function formatAtMost(value: number, digits = 4): string {
  return formatNumber(roundUp(value, digits), digits);
}

/** Like `formatNumber`, but a fraction keeps its trailing zeros, so that a column lines up. */
export function formatAligned(value: number, digits = 4): string {
  const exact = Number(value.toPrecision(Math.min(digits, 3))) === value;
  const size = Math.abs(value);
  const isFraction = size >= 1e-4 && size < Math.min(999, 10 ** digits - 1);
  return !exact && isFraction ? value.toPrecision(digits) : formatNumber(value, digits);
}

/** A load, with the digits that show on which side of 1 it lies. */
export function formatLoad(load: number): string {
  return formatNumber(load, digitsApart([load, 1]));
}

/** A load, or the interval that holds it where it could not be pinned down. */
export function describeLoad({ load, loadInterval }: Evaluation): string {
  if (!loadInterval) return formatLoad(load);
  const digits = digitsApart(loadInterval);
  return `between ${formatAtLeast(loadInterval[0], digits)} and ${formatAtMost(loadInterval[1], digits)}`;
}

/** As many of the `wanted` significant digits as hold in all of the evaluations, and at least one. */
export function soundDigits(wanted: number, ...evaluations: readonly Evaluation[]): number {
  const holding = evaluations.map(({ relativeError }) => digitsThatHold(relativeError || 0));
  return Math.max(1, Math.min(wanted, ...holding));
}

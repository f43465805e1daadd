import type { SetFunction } from "@bilin/lyapunov/internal";

/**
 * How far below `excess` a bound may lie and still prove it optimal. It is set against the
 * reduction, which can be a tiny part of ρ; its other terms are rounding error.
 */
export function optimalityTolerance(
  { floor }: Pick<SetFunction, "floor">,
  before: number,
  excess: number,
): number {
  if (excess === Infinity) return 0;
  const scale = Math.max(0, Math.min(before - excess, excess));
  return 1e-9 * scale + 1e-11 * excess + Number.EPSILON * Math.abs(floor);
}

/**
 * What a bound gives away to rounding when it subtracts gains from `excess`. Near a load of 1 the
 * excess dwarfs the floor, and the equation loses digits by about that ratio.
 */
export function roundingMargin(objective: SetFunction, excess: number): number {
  const conditioning = objective.floor > 0 ? excess / objective.floor : 0;
  return excess * (1e-12 + Math.min(1e-3, 16 * Number.EPSILON * conditioning));
}

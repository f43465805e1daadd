import {
  createObjective,
  InputError,
  withPurchases,
  type Objective,
  type SolveOptions,
} from "@bilin/lyapunov";
import { dimension } from "../search/scope.js";

/** Up to this many nodes and edges, a dense route would fit in memory. */
const MOST_DENSE = 22_000;

/**
 * Whether a system is small enough that every step of an answer is solved exactly. Under swing
 * dynamics it never is, since a solve there takes some thirty times as many frequencies.
 */
export function isModerate(objective: Objective): boolean {
  return dimension(objective) <= MOST_DENSE && !objective.system.swing;
}

/**
 * The same objective on a dense route, for work that needs the exact gains of most channels. It is
 * the caller's to dispose. Undefined if it would not fit in memory.
 */
export async function denseCopy(
  objective: Objective,
  width: number,
  { signal, progress, threads }: SolveOptions,
): Promise<Objective | undefined> {
  const { system, covers, size } = objective;
  if (system.channels.length <= width) {
    const all = Array.from({ length: size }, (_, channel) => channel);
    return objective.window?.(all, all);
  }
  try {
    const dense = await createObjective(system, { method: "ports", signal, progress, threads });
    return covers ? withPurchases(dense, covers) : dense;
  } catch (error) {
    if (error instanceof InputError && error.code === "too-large") return undefined;
    throw error;
  }
}

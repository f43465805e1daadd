// Which form of a function with long solves a call works on: itself, or one whose gains share their work.
import type { BestForOptions, SetFunction, Workload } from "@bilin/lyapunov/internal";
import { allChannels } from "../search/budget.js";

/** A window over every channel, which is exact, if that fits the width. It is the caller's to dispose of. */
export function wholeWindow(objective: SetFunction, width: number): SetFunction | undefined {
  if ((objective.channelCount ?? objective.size) > width) return undefined;
  const all = allChannels(objective);
  return objective.window?.(all, all);
}

/** The form that does the workload with the least work, unless that is the function itself. */
export async function betterForm(
  objective: SetFunction,
  workload: Workload,
  { signal, progress, threads, mostWork }: BestForOptions,
): Promise<SetFunction | undefined> {
  const best = await objective.bestFor?.(workload, { signal, progress, threads, mostWork });
  return best === objective ? undefined : best;
}

import type { Objective } from "@bilin/lyapunov";
import { beyondHelp } from "./host/problem.js";
import type { RankedChannel, RankResult } from "./results.js";
import { rankBy } from "./search/budget.js";

/**
 * What each channel means on its own: its gain if protected, its harm if attacked alone, and its
 * gradient. An unstable system has no gains, so there the channels are ranked by the load's gradient.
 *
 * Cost: exact gains of all channels, which is O(d³) for d nodes and edges. That is one step with no
 * pause in it, so to cancel it, run it in a worker.
 */
export function rank(objective: Objective): RankResult {
  const { size, floor } = objective;
  if (floor === Infinity) return beyondHelp(objective);
  const all = Array.from({ length: size }, (_, channel) => channel);
  const harms = objective.start(all, { steps: 0 }).harms();
  const state = objective.start();
  const scores = state.stable ? state.gains() : state.loadGradient();
  const gradient = state.stable ? state.gradient() : undefined;
  const channels = rankBy(all, (channel) => scores[channel]).map((channel): RankedChannel => ({
    channel,
    gain: gradient ? scores[channel] : null,
    harm: harms[channel],
    gradient: gradient?.[channel] ?? null,
    ...(!gradient && { loadGradient: scores[channel] }),
  }));
  return { kind: "ranked", before: objective.evaluate(), floor, channels };
}

import type { Answer } from "../contract.js";
import { capacity, costOf } from "./budget.js";
import { greedyPath } from "./greedy-path.js";
import type { Scope } from "./scope.js";

/** The answer without the channels that gain nothing beside the others, and that stability can spare. */
export async function withoutUseless(scope: Scope, answer: Answer): Promise<Answer> {
  if (answer.protected.length === 0 || scope.signal.aborted) return answer;
  let state = greedyPath(scope).stateAt(scope, answer.protected);
  if (!state.stable) return answer;
  // A channel's harm is at least its gradient, so few need a closer look. Of two that can each stand in
  // for the other, the later one goes.
  const gradient = state.gradient();
  for (const channel of answer.protected.toReversed()) {
    if (gradient[channel] > 0) continue;
    const without = state.fork();
    without.expose(channel);
    if (without.stable && without.gainsOf([channel])[0] <= 0) state = without;
    // An abort ends this, but must not lose the answer.
    await scope.pause().catch(() => undefined);
    if (scope.overdue() || scope.signal.aborted) break;
  }
  return { ...answer, protected: answer.protected.filter((channel) => state.isProtected(channel)) };
}

/** Whether the budget could pay for more than this stable selection, but for nothing that would gain. */
export function hasNothingLeftToBuy(
  { objective, candidates, costs }: Scope,
  channels: readonly number[],
  budget: number,
): boolean {
  const left = capacity(costs, budget) - costOf(costs, channels);
  const isChosen = new Set(channels);
  const affordable = candidates.filter((k) => costs[k] <= left && !isChosen.has(k));
  if (affordable.length === 0) return false;
  const ceilings = objective.start(channels).gainCeilings();
  return affordable.every((channel) => ceilings[channel] <= 0);
}

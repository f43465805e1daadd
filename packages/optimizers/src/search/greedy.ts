import type { ObjectiveState } from "@bilin/lyapunov";
import { capacity, costOf, fillUpTo } from "./budget.js";
import { quickOrder } from "./gains.js";
import { chooseNext, greedyPath } from "./greedy-path.js";
import { greedyPrefix } from "./least-cost.js";
import { solveCandidate, type Candidate, type Scope, type SearchContext } from "./scope.js";

/** Adds channels to `chosen` in one go, ranked as they look from `state`. For when time is up. */
function fillHastily(
  scope: Scope,
  state: ObjectiveState,
  chosen: readonly number[],
  limit: number,
): Candidate {
  const order = quickOrder(scope.costs, state, scope.candidates);
  return solveCandidate(scope.objective, fillUpTo(scope.costs, [...chosen, ...order], limit));
}

/**
 * Protects greedily, from `state` with `chosen` protected, until nothing else fits `limit`. If the
 * search becomes overdue, `state` is left behind the result.
 */
export async function fillGreedily(
  scope: Scope,
  state: ObjectiveState,
  chosen: readonly number[],
  limit: number,
  barred?: number,
): Promise<Candidate> {
  const { candidates, costs } = scope;
  const channels = [...chosen];
  for (let spent = costOf(costs, chosen); ;) {
    const eligible = candidates.filter(
      (k) => spent + costs[k] <= limit && k !== barred && !state.isProtected(k),
    );
    if (eligible.length === 0) return { channels, excess: state.excess };
    if (scope.overdue()) return fillHastily(scope, state, channels, limit);
    const { channel } = await chooseNext(scope, state, eligible);
    state.protect(channel);
    channels.push(channel);
    spent += costs[channel];
    await scope.pause();
  }
}

/** Greedy's selection: the path while it fits, then the best of what still does. */
export async function selectGreedily(
  context: Scope & Pick<SearchContext, "budget" | "stabilize">,
): Promise<Candidate> {
  const { candidates, costs, budget } = context;
  const limit = capacity(costs, budget);
  const path = greedyPath(context);
  const prefix = await greedyPrefix(context, budget);
  const start = path.start(context);
  const excess = path.excessAfter(context, prefix);
  const completed = (chosen: readonly number[]): Promise<Candidate> =>
    fillGreedily(context, path.stateAt(context, chosen), chosen, limit);

  if (excess === Infinity) {
    const stabilizing = await context.stabilize();
    if (stabilizing) return completed(stabilizing);
    if (!context.overdue()) return { channels: prefix, excess };
  }
  if (context.overdue()) return fillHastily(context, path.latest(context), prefix, limit);
  if (costs.every((cost) => cost === costs[0])) return { channels: prefix, excess };

  // Gain per cost can be arbitrarily bad when it passes over one expensive channel, so try that too.
  const filled = await completed(prefix);
  const affordable = candidates.filter((channel) => costs[channel] <= limit);
  if (!start.stable || affordable.length === 0) return filled;
  const unitCosts = { ...context, costs: costs.map(() => 1) };
  const { channel, scores } = await chooseNext(unitCosts, start, affordable);
  if (context.overdue()) return filled;
  return start.excess - scores[channel] < filled.excess ? completed([channel]) : filled;
}

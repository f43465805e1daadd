import type { ObjectiveState } from "@bilin/lyapunov";
import { bestBy, capacity, costOf, fillInOrder, perCost, stepsWithin } from "./budget.js";
import { prepareGains } from "./gains.js";
import type { Scope, SearchProblem } from "./scope.js";

/** The protected channel that is cheapest to give up, per cost; undefined if each destabilises. */
export function leastHarmful(
  costs: readonly number[],
  state: ObjectiveState,
  eligible: readonly number[],
): number | undefined {
  const harms = state.harms();
  // Of channels that tie, the first in the file stays protected.
  const safe = eligible.filter((k) => harms[k] < Infinity && costs[k] > 0).sort((a, b) => b - a);
  return safe.length > 0 ? bestBy(safe, (k) => -perCost(harms[k], costs[k])) : undefined;
}

/** The order in which channels are given up, from all protected, as far as it is asked for. */
class ExposePath {
  private readonly exposed: number[] = [];
  private kept: readonly number[];
  private state?: ObjectiveState;

  constructor({ candidates }: SearchProblem) {
    this.kept = candidates;
  }

  /** All channels, the last to be given up first. */
  async order(scope: Scope, budget: number): Promise<number[]> {
    const { objective, candidates, costs } = scope;
    const limit = capacity(costs, budget);
    const steps = candidates.length - stepsWithin(costs, budget);
    this.state ??= objective.start(candidates, { steps });
    while (costOf(costs, this.kept) > limit && !scope.overdue()) {
      if (!(await prepareGains(scope, this.state))) break;
      const channel = leastHarmful(costs, this.state, this.kept);
      if (channel === undefined) break;
      this.state.expose(channel);
      this.exposed.push(channel);
      this.kept = this.kept.filter((other) => other !== channel);
      scope.progress({ stage: "expose", done: Math.min(this.exposed.length, steps), total: steps });
      await scope.pause();
    }
    return [...this.kept, ...this.exposed.toReversed()];
  }

  /** What is left protected. It is stable. */
  remainder(): readonly number[] {
    return this.kept;
  }
}

function createPath(problem: SearchProblem): ExposePath {
  return new ExposePath(problem);
}

/** What greedy exposure leaves protected. Undefined if instability or the time limit stops it short. */
export async function selectByExposing(
  scope: Scope,
  budget: number,
): Promise<number[] | undefined> {
  const path = scope.reuse(createPath);
  const order = await path.order(scope, budget);
  if (costOf(scope.costs, path.remainder()) > capacity(scope.costs, budget)) return undefined;
  return fillInOrder(scope.costs, order, budget);
}

/** What greedy exposure leaves protected when it goes on for as long as the system stays stable. */
export async function exposeWhileStable(scope: Scope): Promise<readonly number[]> {
  const path = scope.reuse(createPath);
  await path.order(scope, 0);
  return path.remainder();
}

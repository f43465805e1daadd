import type { ObjectiveState } from "@bilin/lyapunov";
import type { Keep } from "./anytime.js";
import { capacity, costOf, perCost, rankBy, tieFloor } from "./budget.js";
import { leastHarmful } from "./expose-path.js";
import { greedyPath } from "./greedy-path.js";
import { fillGreedily } from "./greedy.js";
import type { Candidate, Scope } from "./scope.js";
import { gainTactic, workOfChoice, type Allowance } from "./work.js";

interface Position extends Candidate {
  readonly state: ObjectiveState;
}

type Swap = () => Promise<Position | undefined>;

/**
 * The neighbours of a position. Giving up one channel and refilling greedily covers every
 * one-for-one swap, unless the step between is unstable or one new channel displaces several old
 * ones. For those, the new channel is protected first.
 */
function* swapsFrom(scope: Scope, { state, channels }: Position, limit: number): Generator<Swap> {
  const { objective, candidates, costs } = scope;
  let needsProtectFirst = costs.some((cost) => cost !== costs[0]);

  const gradient = state.gradient();
  for (const dropped of rankBy(channels, (k) => -perCost(gradient[k], costs[k]))) {
    yield async () => {
      const trial = state.fork();
      trial.expose(dropped);
      if (!trial.stable) {
        needsProtectFirst = true;
        return undefined;
      }
      const kept = channels.filter((channel) => channel !== dropped);
      return { ...(await fillGreedily(scope, trial, kept, limit, dropped)), state: trial };
    };
  }
  if (!needsProtectFirst || gainTactic(objective) !== "all") return;

  const addable = candidates.filter((k) => !state.isProtected(k) && costs[k] <= limit);
  for (const added of rankBy(addable, (k) => perCost(gradient[k], costs[k]))) {
    yield async () => {
      const trial = state.fork();
      trial.protect(added);
      let kept = channels;
      while (costOf(costs, kept) + costs[added] > limit) {
        const dropped = leastHarmful(costs, trial, kept);
        if (dropped === undefined) return undefined;
        trial.expose(dropped);
        kept = kept.filter((channel) => channel !== dropped);
      }
      return { ...(await fillGreedily(scope, trial, [...kept, added], limit)), state: trial };
    };
  }
}

/**
 * Takes the first swap that lowers ρ, until none does or the allowance or the time runs out. `keep`
 * is told of each selection on the way.
 */
export async function improveBySwaps(
  scope: Scope,
  start: Candidate,
  budget: number,
  keep: Keep,
  allowance?: Allowance,
): Promise<Candidate> {
  keep(start);
  const exhausted = (): boolean => (allowance?.left() ?? 1) <= 0 || scope.expired();
  if (start.excess === Infinity || exhausted()) return start;
  const limit = capacity(scope.costs, budget);

  async function improve(position: Position): Promise<Position | undefined> {
    for (const swap of swapsFrom(scope, position, limit)) {
      if (exhausted()) break;
      allowance?.charge(workOfChoice(scope.objective));
      const next = await swap();
      if (next && next.excess < tieFloor(position.excess)) return next;
      await scope.pause();
    }
    return undefined;
  }

  let best: Position = { ...start, state: greedyPath(scope).stateAt(scope, start.channels) };
  for (let next = await improve(best); next; next = await improve(best)) {
    best = next;
    keep(best);
  }
  return { channels: best.channels, excess: best.excess };
}

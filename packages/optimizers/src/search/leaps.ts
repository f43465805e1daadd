import type { ObjectiveState } from "@bilin/lyapunov";
import { perCost, rankBy } from "./budget.js";
import { quickOrder } from "./gains.js";
import type { Scope } from "./scope.js";

/** An unstable system is looked at with its noise turned down to this load. */
const TAMED_LOAD = 0.8;
const HALVINGS = 4;

/**
 * The `count` exposed channels that promise most. The load's gradient shows only the worst spot of an
 * unstable system, so it picks a quarter. The gradient of ρ under less noise shows all, and picks the rest.
 */
function nextLeap(scope: Scope, state: ObjectiveState, count: number): number[] {
  const { objective, candidates, costs } = scope;
  const exposed = candidates.filter((channel) => !state.isProtected(channel));
  const order = quickOrder(costs, state, exposed);
  if (state.stable || count >= exposed.length) return order.slice(0, count);
  const exposure = TAMED_LOAD / state.load();
  const tamed = objective.relaxed?.(candidates.map((k) => (state.isProtected(k) ? 0 : exposure)));
  const broadly = tamed?.stable
    ? rankBy(exposed, (k) => perCost(tamed.gradient[k], costs[k]))
    : order;
  return [...new Set([...order.slice(0, Math.ceil(count / 4)), ...broadly])].slice(0, count);
}

/**
 * Adds channels to `known`, whose state is given, until the excess is `enough`. Each solve adds half as
 * many again, or five times as many once the time is up, and bisection then takes back most of
 * what the last leap added in vain.
 */
export async function leapUntil(
  scope: Scope,
  known: readonly number[],
  state: ObjectiveState,
  enough: (excess: number) => boolean,
): Promise<number[]> {
  const { objective } = scope;
  const channels = [...known];
  let tooFew = channels.length;
  while (!enough(state.excess) && channels.length < objective.size) {
    tooFew = channels.length;
    const growth = scope.overdue() ? 5 : 0.5;
    for (const k of nextLeap(scope, state, Math.ceil(growth * Math.max(8, channels.length))))
      channels.push(k);
    scope.progress({ stage: "stabilizing", done: channels.length, total: objective.size });
    await scope.pause();
    state = objective.start(channels);
  }
  for (
    let trial = 0;
    trial < HALVINGS && channels.length > tooFew + 1 && !scope.overdue();
    trial++
  ) {
    const middle = Math.floor((tooFew + channels.length) / 2);
    if (enough(objective.start(channels.slice(0, middle)).excess)) channels.length = middle;
    else tooFew = middle;
    await scope.pause();
  }
  return channels;
}

import type { Objective } from "@bilin/lyapunov";
import { asSetFunction, type SetFunction } from "@bilin/lyapunov/internal";
import { findBelow } from "./bounds/branch-and-bound.js";
import { beyondHelp, checkAmount } from "./host/problem.js";
import { withSession } from "./host/open.js";
import { report } from "./host/report.js";
import type { Run, Session } from "./host/session.js";
import { faultyOptimizer } from "./host/shape.js";
import type { ReachResult } from "./results.js";
import { costOf, justBelow, totalCost } from "./search/budget.js";
import { LEAST_COST_WORK } from "./search/least-cost.js";
import { gainTactic } from "./search/work.js";
import type { ReachOptions } from "./settings.js";

/** About how many budgets the search tries, so that a method can share out its effort. */
const PROBES = 4;

/**
 * The method's answer at the least budget where its excess is below `level`. From the first `guess`
 * it strides until it has a budget on either side, and then bisects.
 */
async function leastAnswer(session: Session, level: number, guess: number): Promise<Run> {
  const { costs } = session.scope;
  const [optimizer] = session.optimizers;
  const total = totalCost(costs);
  const unit = costs.reduce((least, cost) => (cost > 0 ? Math.min(least, cost) : least), Infinity);
  let success: Run | undefined;
  let failure: number | undefined;
  for (let budget = guess, stride = unit; ; stride *= 2) {
    const answer = await session
      .run(optimizer, budget, { runs: PROBES })
      .catch((error: unknown) => {
        if (success && optimizer.anytime && session.aborted)
          return { ...success, interrupted: "aborted" } as const;
        throw error;
      });
    if ((await session.solve(answer.protected)).excess < level) success = answer;
    else failure = budget;

    if (answer.interrupted === "aborted") {
      if (success) return { ...success, interrupted: "aborted" };
      session.scope.signal.throwIfAborted();
    }
    if (!success) {
      if (budget >= total) {
        const fault = "misses the target even with a budget for every channel. Use another method.";
        throw faultyOptimizer(optimizer.name, fault);
      }
      if (session.scope.overdue()) stride = Math.max(stride, budget);
      budget = Math.min(total, budget + stride);
      continue;
    }
    if (session.scope.expired()) return success;
    const cost = costOf(costs, success.protected);
    const below = justBelow(costs, cost);
    if (cost === 0 || (failure ?? -1) >= below) return success;
    if (failure === undefined) budget = Math.max(0, cost - stride);
    else budget = cost - failure > 2 * unit ? (cost + failure) / 2 : below;
    budget = Math.min(budget, below);
  }
}

/** Whether it can be shown that no selection cheaper than `cost` has an excess below `level`. */
async function isLeast(session: Session, cost: number, level: number): Promise<boolean> {
  if (cost === 0) return true;
  const { scope } = session;
  if (!scope.objective.promises.supermodular) return false;
  const budget = justBelow(scope.costs, cost);
  const proven = session.provenBound(budget);
  if (proven >= level) return true;
  if (level === Infinity) return session.rulesOutStability(budget);
  const none = { channels: [], excess: Infinity };
  if ((await session.bound(budget, none)) >= level) return true;
  if (gainTactic(scope.objective) !== "all") return false;
  return (await findBelow(scope, budget, level, { work: LEAST_COST_WORK })).impossible;
}

/** An excess below this meets the target. The slack lets an earlier result serve as a target. */
function levelOf(target: number | "stable", floor: number): number {
  if (target === "stable") return Infinity;
  return target ** 2 * (1 + 1e-13) - floor || Number.MIN_VALUE;
}

/**
 * The inverse of `protect`: the least budget with which the method gets the H2 norm down to a
 * target, or makes the system stable. `least` says whether no method could do with less.
 *
 * Failure: `unreachable` when even protecting every channel falls short; otherwise as `protect`.
 */
export async function reach(
  given: Objective | SetFunction,
  { target, method = "auto", ...settings }: ReachOptions,
): Promise<ReachResult> {
  if (target !== "stable") checkAmount("bad-target", "The H2 norm to reach", target);
  const objective = asSetFunction(given);
  const budgetOf = (session: Session): Promise<number> | number => {
    const level = levelOf(target, objective.floor);
    return level < 0 ? 0 : session.guessBudget(level);
  };

  return withSession(objective, [method], settings, budgetOf, async (session) => {
    const { floor } = session.scope.objective;
    if (floor === Infinity) return beyondHelp(objective);
    const level = levelOf(target, floor);
    if (target !== "stable" && level < 0) return { kind: "unreachable", target, floor };
    const { scope } = session;
    const [optimizer] = session.optimizers;
    const answer = await leastAnswer(session, level, await session.guessBudget(level));
    const budget = costOf(scope.costs, answer.protected);
    const result = await report(session, optimizer, budget, answer);
    if (result.kind !== "selected") throw new Error("Two solves disagree on stability.");
    const least = !scope.overdue() && !session.aborted && (await isLeast(session, budget, level));
    await scope.pause();
    const interrupted = result.interrupted ?? (least ? undefined : session.clock.interruption);
    return { ...result, target, least, ...(interrupted && { interrupted }) };
  });
}

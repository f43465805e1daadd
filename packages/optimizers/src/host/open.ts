import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Optimizer } from "../contract.js";
import { stepsWithin } from "../search/budget.js";
import { isFarFromStable } from "../search/least-cost.js";
import type { Settings } from "../settings.js";
import { greedyExpose } from "../strategies/greedy-expose.js";
import { ratesOf } from "../windows/members.js";
import { WindowedSession } from "../windows/session.js";
import { WIDTH } from "../windows/window.js";
import { betterForm, EXACTNESS_WORK, wholeWindow } from "./form.js";
import { Session } from "./session.js";

/** Beyond this many exact steps, or this many channels that nearly tie, a dense route is faster. */
const MOST_SOLVES = { steps: 150, nearTies: 48 };

/** The largest budget that a call will try. Asked only on the sparse route. */
export type BudgetOf = (session: Session) => number | Promise<number>;

/** Whether exact answers would take the sparse route too many solves. */
async function needsManySolves(session: Session, budgetOf: BudgetOf): Promise<boolean> {
  const { objective, costs } = session.scope;
  if (session.optimizers.includes(greedyExpose)) return true;
  if (stepsWithin(costs, await budgetOf(session)) > MOST_SOLVES.steps) return true;
  if ((await session.solve([])).excess === Infinity) return isFarFromStable(session.scope);
  const rates = ratesOf(objective.start().gainCeilings(), costs).filter(Number.isFinite);
  const highest = rates.reduce((a, b) => Math.max(a, b), 0);
  return rates.filter((rate) => rate > 0.999 * highest).length > MOST_SOLVES.nearTies;
}

/**
 * Runs `work` with the kind of session that suits the objective, and then gives up what it opened.
 * Throws `InputError` on bad settings, before any work is done.
 */
export async function withSession<Result>(
  objective: SetFunction,
  methods: readonly (string | Optimizer)[],
  settings: Settings,
  budgetOf: BudgetOf,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const direct = new Session(objective, methods, settings);
  if (!objective.window || !objective.promises.supermodular || objective.floor === Infinity)
    return work(direct);

  const { clock, optimizers } = direct;
  const {
    exactSteps = 20 * objective.workOf("value") <= EXACTNESS_WORK,
    window: width = WIDTH.usual,
    timeLimit = Infinity,
  } = settings;
  const windowed = new WindowedSession(objective, optimizers, settings, clock, exactSteps);
  let dense: SetFunction | undefined;
  try {
    dense = wholeWindow(objective, width);
    if (
      !dense &&
      exactSteps &&
      timeLimit === Infinity &&
      (await needsManySolves(windowed, budgetOf))
    ) {
      dense = await betterForm(objective, { allGains: 1 }, settings);
    }
    if (!dense) return await work(windowed);
    const session = new Session(dense, optimizers, { ...settings, ...direct.facts }, clock);
    session.original = objective;
    return await work(session);
  } finally {
    windowed.dispose();
    dense?.dispose?.();
  }
}

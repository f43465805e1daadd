import type { SetFunction, Workload } from "@bilin/lyapunov/internal";
import type { Optimizer } from "../contract.js";
import { stepsWithin } from "../search/budget.js";
import { isFarFromStable } from "../search/least-cost.js";
import type { Settings } from "../settings.js";
import { greedyExpose } from "../strategies/greedy-expose.js";
import { ratesOf } from "../windows/members.js";
import { WindowedSession } from "../windows/session.js";
import { WIDTH } from "../windows/window.js";
import { betterForm, wholeWindow } from "./form.js";
import { Session } from "./session.js";

/** The work that exact figures may take where estimates would do: a few seconds. */
const EXACTNESS_WORK = 2e10;
/** Greedy chooses on the whole network, and not on a window, if that takes at most this: about a second. */
const CHOOSING_WORK = 4e9;
/** Finding the best channel on the whole network takes about this many solves, and its gain alone one. */
const SOLVES_PER_CHOICE = 3;
/** The work that a search may spend on all gains, where windows would choose worse: a few minutes. */
const MOST_WORK = 2e12;
/** Ceilings cannot tell apart channels that tie to three digits, so each of those takes a solve. */
const NEAR_TIES = { share: 0.999, most: 48 };

/** The largest budget that a call will try. Asked only of a function with windows. */
export type BudgetOf = (session: Session) => number | Promise<number>;

function hasManyNearTies({ scope: { objective, costs } }: Session): boolean {
  const rates = ratesOf(objective.start().gainCeilings(), costs).filter(Number.isFinite);
  const highest = rates.reduce((a, b) => Math.max(a, b), 0);
  return rates.filter((rate) => rate > NEAR_TIES.share * highest).length > NEAR_TIES.most;
}

/**
 * Decides how much of a search on windows is solved on the whole network. Returns what the search would
 * ask of another form of the function, and the most work that this is worth.
 */
async function planSolves(
  session: WindowedSession,
  budgetOf: BudgetOf,
  exactSteps: true | undefined,
): Promise<{ workload: Workload; mostWork: number }> {
  const { scope, optimizers } = session;
  const steps = stepsWithin(scope.costs, await budgetOf(session));
  const stepsWork = steps * scope.objective.workOf("value");
  const isAffordable = stepsWork <= EXACTNESS_WORK;
  session.solvesSteps = exactSteps ?? isAffordable;
  const needed = { workload: { allGains: 1 }, mostWork: MOST_WORK };
  const wanted = exactSteps ? needed : { ...needed, mostWork: EXACTNESS_WORK };
  if (optimizers.includes(greedyExpose)) return needed;
  if (!isAffordable) return wanted;
  const isStable = (await session.solve([])).excess < Infinity;
  if (!isStable && (await isFarFromStable(scope))) return needed;
  if (isStable && hasManyNearTies(session)) return wanted;
  session.solvesChoices = exactSteps ?? SOLVES_PER_CHOICE * stepsWork <= CHOOSING_WORK;
  return { workload: { gain: steps }, mostWork: EXACTNESS_WORK };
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
  const hasWindows = objective.window && objective.promises.supermodular;
  if (!hasWindows || objective.floor === Infinity) return work(direct);

  const { clock, optimizers } = direct;
  const windowed = new WindowedSession(objective, optimizers, settings, clock);
  let form = wholeWindow(objective, settings.window ?? WIDTH.usual);
  try {
    if (!form && settings.exactSteps !== false) {
      const { workload, mostWork } = await planSolves(windowed, budgetOf, settings.exactSteps);
      // Setting up another form cannot stop early, so it does not suit a time limit.
      const hasTime = (settings.timeLimit ?? Infinity) === Infinity;
      if (hasTime) form = await betterForm(objective, workload, { ...settings, mostWork });
    }
    if (!form) return await work(windowed);
    const session = new Session(form, optimizers, { ...settings, ...direct.facts }, clock);
    session.original = objective;
    return await work(session);
  } finally {
    windowed.dispose();
    form?.dispose?.();
  }
}

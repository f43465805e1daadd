import type { Answer, Proof } from "../contract.js";
import { withBestSoFar, type Keep } from "../search/anytime.js";
import { TIE, tieFloor } from "../search/budget.js";
import { selectByExposing } from "../search/expose-path.js";
import { selectGreedily } from "../search/greedy.js";
import { solveCandidate, type SearchContext } from "../search/scope.js";
import { improveBySwaps } from "../search/swaps.js";
import { withoutUseless } from "../search/useless.js";
import { Allowance, gainTactic, workOfMove } from "../search/work.js";
import { defineStrategy } from "./define.js";

/** The multiply-adds that any problem may have: about a second. */
const BASE_WORK = 1.5e9;
/** A proof that is getting somewhere may have this many more for each 1% that is still uncertain. */
const WORK_PER_PERCENT = 6e8;
/** A large problem may have the work of this many steps: a third of what greedy takes with its set-up. */
const STEPS = 300;
/** Starting a search from a selection costs about this many fresh solves. */
const SOLVES_TO_START = 5;
/** The first attempt at a proof is this short. */
const QUICK_NODES = 400;
/** Each step of exposing purchases costs a joint harm for every one, so a step may take at most this much work. */
const MOST_FOR_PURCHASES = 4e5;
/** A sweep may have the work of this many single budgets. */
const FULL_RUNS = 2;

/** With this share `open`, a trial gets a share of the work, in which it must close the share `progress` of that. */
const LAST_PER_CENT = { open: 0.01, trialWork: 0.15, progress: 0.1 };

/** A window overstates reductions by about this share, so a proof on it that comes closer adds little. */
const WINDOW_ACCURACY = 0.005;

/** The share of the reduction that a proof leaves open. */
function uncertainShare({ objective }: SearchContext, proof: Proof): number {
  const [before, after] = [objective.value(), objective.value(proof.protected)];
  return (after - proof.lowerBound) / (before - proof.lowerBound);
}

function answerOf(proof: Proof): Answer {
  return { protected: proof.protected, unordered: true, details: { nodes: proof.nodes } };
}

/**
 * Tries for a proof with `work`. Where less than the last per cent is open, it goes on only if a trial
 * makes good progress. Where more is, it goes on for longer while the bound rises.
 */
async function attemptProof(
  context: SearchContext,
  selection: readonly number[],
  work: number,
  scale: number,
): Promise<Proof> {
  const { objective, prove } = context;
  const allowance = new Allowance(objective, work);
  const isOver = (proof: Proof): boolean =>
    proof.optimal || context.signal.aborted || context.expired();

  const quick = await prove(selection, { work: work / 3, nodes: QUICK_NODES });
  if (isOver(quick) || allowance.left() <= 0) return quick;
  const open = uncertainShare(context, quick);
  if (open <= LAST_PER_CENT.open) {
    const trial = await prove(selection, { work: LAST_PER_CENT.trialWork * allowance.left() });
    const isPromising = uncertainShare(context, trial) <= (1 - LAST_PER_CENT.progress) * open;
    return isOver(trial) || !isPromising ? trial : prove(selection, { work: allowance.left() });
  }

  const longer = await prove(selection, { work: allowance.left() });
  const uncertain = uncertainShare(context, longer);
  const isRising = longer.lowerBound > quick.lowerBound && uncertain > 0;
  if (isOver(longer) || !isRising || gainTactic(objective) !== "all") return longer;
  return prove(selection, { work: scale * WORK_PER_PERCENT * 100 * Math.min(uncertain, 0.15) });
}

async function search(
  context: SearchContext<{ readonly effort: number }>,
  keep: Keep,
): Promise<Answer> {
  const { objective, budget, options, runs } = context;
  const greedy = await selectGreedily(context);
  const forSteps = gainTactic(objective) === "singly" ? 0 : STEPS * objective.workOf("step");
  const whole = options.effort * Math.max(BASE_WORK, forSteps);
  const work = whole * Math.min(1, FULL_RUNS / runs);
  if (work < SOLVES_TO_START * objective.workOf("value")) return { protected: greedy.channels };

  const allowance = new Allowance(objective, work);
  let best = await improveBySwaps(context, greedy, budget, keep, allowance);
  if (context.window && !context.expired()) {
    const quick = await context.prove(best.channels, { work: work / 10, nodes: QUICK_NODES });
    if (quick.optimal || uncertainShare(context, quick) <= WINDOW_ACCURACY) return answerOf(quick);
  }
  // Exposing takes a step for nearly every channel, once for all budgets.
  const isExposingCheap = objective.covers
    ? workOfMove(objective) <= MOST_FOR_PURCHASES && options.effort >= 1
    : 3 * objective.size * workOfMove(objective) <= whole;
  if (isExposingCheap && !context.expired()) {
    const kept = await selectByExposing(context, budget);
    const other = kept && solveCandidate(objective, kept);
    if (other && Math.abs(other.excess - best.excess) > TIE * other.excess) {
      const improved = await improveBySwaps(context, other, budget, keep, allowance);
      if (improved.excess < tieFloor(best.excess)) best = improved;
    }
  }
  if (context.expired()) return { protected: best.channels, unordered: true };
  // Even with no work left for a search tree, asking for a proof gets the best bound from cuts.
  const left = Math.max(0, allowance.left());
  return answerOf(await attemptProof(context, best.channels, left, work / BASE_WORK));
}

/** Every part is limited by work, so without a time limit the answer is the same on any machine. */
export const auto = defineStrategy({
  name: "auto",
  summary: "Greedy in both directions, swaps, then a bounded attempt at a proof.",
  apiVersion: 1,
  options: {
    effort: { summary: "Multiplies the work allowed beyond greedy.", default: 1, min: 0 },
  },
  anytime: true,
  async select(context) {
    return withoutUseless(context, await withBestSoFar(context, (keep) => search(context, keep)));
  },
});

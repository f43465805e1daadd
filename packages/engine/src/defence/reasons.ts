// Why each pick gains what it does, who benefits, and what just missed.
import type { SparseMatrix } from "@bilin/lyapunov";
import { asSetFunction } from "@bilin/lyapunov/internal";
import type { Model } from "@bilin/model";
import type { Selection } from "@bilin/optimizers";
import { variancesIfKnown } from "../outages/variances.js";
import type { Defence, Reasons } from "./types.js";

const BENEFICIARIES_NAMED = 5;
/** The search for the runner-up solves for exact gains until it has spent this many multiply-adds. */
const RUNNER_UP_WORK = 1e9;
/** However much an exact gain costs, this many contend. */
const FEWEST_CONTENDERS = 3;

function squaredNorm({ entries }: SparseMatrix): number {
  return entries.reduce((sum, entry) => sum + entry[2] ** 2, 0);
}

/**
 * A channel N pushes with the mean square E‖N x‖². Divided by ‖N‖², that is the mean square of the
 * values that it reads. A diffusive edge reads a difference, which is twice that.
 */
function reasonsFor(model: Model, { steps, protected: picks }: Selection): Reasons[] | undefined {
  const { objective, system, covers, settings } = model;
  const powers = objective.channelPowers();
  if (!powers || !steps.every(({ gain }) => Number.isFinite(gain))) return undefined;
  const variances = model.noiseVariances();
  const factor = settings.coupling === "diffusive" ? 2 : 1;
  const motionOf = (k: number): number =>
    (factor * powers[k]) / (squaredNorm(system.channels[k]) || 1);
  const gainsAlone = objective.start().gainsOf(picks);
  return steps.map(({ channel, gain }, position) => {
    const removed = covers?.[channel] ?? [channel];
    const noise = removed.reduce((sum, k) => sum + variances[k], 0);
    const push = removed.reduce((sum, k) => sum + variances[k] * motionOf(k), 0);
    // Nothing precedes the first pick, and rounding must not make an overlap negative.
    const alone = position === 0 ? gain : Math.max(gain, gainsAlone[position]);
    if (!(push > 0)) return { noise, motion: 0, reach: 0, overlap: 0 };
    return { noise, motion: push / noise, reach: alone / push, overlap: alone - gain };
  });
}

function beneficiariesOf(model: Model, picks: readonly number[]): Defence["beneficiaries"] {
  const { watchedStates, stateNodes, settings } = model;
  const [before, after] = [variancesIfKnown(model), variancesIfKnown(model, picks)];
  if (!before || !after) return undefined;
  const observed = settings.observed && new Set(settings.observed);
  const falls = watchedStates
    .map((state) => ({ node: stateNodes[state], fall: before[state] - after[state] }))
    .filter(({ node, fall }) => fall > 0 && (observed?.has(node) ?? true));
  const total = falls.reduce((sum, { fall }) => sum + fall, 0);
  // Shares that agree to eight digits keep the order of the file.
  const shares = falls.map(({ node, fall }) => ({
    node,
    share: Number((fall / total).toFixed(8)),
  }));
  return shares.sort((a, b) => b.share - a.share).slice(0, BENEFICIARIES_NAMED);
}

/** What would gain most for its price if it were bought next. */
function runnerUpOf({ objective, costs }: Model, picks: readonly number[]): Defence["runnerUp"] {
  const state = objective.start(picks);
  const worth = (gain: number, channel: number): number =>
    gain / (costs[channel] || Number.MIN_VALUE);
  const ceilings = state.gainCeilings();
  const promising = [...ceilings.keys()]
    .filter((channel) => ceilings[channel] > 0)
    .sort((a, b) => worth(ceilings[b], b) - worth(ceilings[a], a));
  let best: Defence["runnerUp"];
  const affordable = RUNNER_UP_WORK / asSetFunction(objective).workOf("gain");
  for (const channel of promising.slice(0, Math.max(FEWEST_CONTENDERS, affordable))) {
    const toBeat = best ? worth(best.gain, best.channel) : 0;
    if (worth(ceilings[channel], channel) <= toBeat) break;
    const [gain] = state.gainsOf([channel]);
    if (worth(gain, channel) > toBeat * (1 + 1e-10)) best = { channel, gain };
  }
  return best;
}

/** An unstable start has no gains to explain and no variances to lower, but has a runner-up. */
export function explainPicks(model: Model, selection: Selection): Defence {
  const runnerUp = runnerUpOf(model, selection.protected);
  if (!selection.before.stable) return { runnerUp };
  const beneficiaries = beneficiariesOf(model, selection.protected);
  const reasons = model.outages ? undefined : reasonsFor(model, selection);
  return { reasons, beneficiaries, runnerUp };
}

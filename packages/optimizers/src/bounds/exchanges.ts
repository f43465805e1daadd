// ρ is a sum of non-negative terms, one for each sequence of channels, and protecting any channel of a
// sequence removes its term. Take a selection S and one of its channels k. The terms that k alone keeps
// out add up to its harm. They come back when k is given up, except those that another channel j removes,
// and these add up to the overlap gain_j(S − k) − gain_j(S). So for every selection x
//
//   ρ(x) ≥ ρ(S) − Σ_j gain_j(S) x_j + Σ_k max(0, harm_k(S) (1 − x_k) − Σ_j overlap_kj x_j).
//
// A plain cut can keep only the harm that k has with everything else protected. This one charges the
// whole harm unless a neighbour takes k's place, so parts of a network that hardly interact are bounded
// each on their own.
import type { ObjectiveState } from "@bilin/lyapunov";
import { prepareGains, withExactGains } from "../search/gains.js";
import type { Scope } from "../search/scope.js";
import { gainTactic } from "../search/work.js";
import { cutOf, loneHarms, type Cut } from "./cuts.js";
import { leadingChannels } from "./knapsack.js";
import { roundingMargin } from "./tolerance.js";

/** On a large system, gains are exact for the best channels that this share of the budget would buy. */
const EXACT_SHARE = 1.5;

/**
 * The cut above at a stable state, with one surcharge for each protected channel. Ceilings may stand in
 * for a channel's gains, since they too are sums over the sequences that hold it. Undefined if the time
 * runs out.
 */
export async function exchangeCut(
  scope: Scope,
  state: ObjectiveState,
  limit: number,
): Promise<Cut | undefined> {
  const { objective, candidates, costs } = scope;
  const channels = candidates.filter((channel) => state.isProtected(channel));
  const leaders =
    gainTactic(objective) === "all"
      ? undefined
      : leadingChannels(state.gainCeilings(), costs, EXACT_SHARE * limit);
  const gainsAt = (at: ObjectiveState): Float64Array => {
    if (!leaders) return at.gains();
    return withExactGains(at, at.gainCeilings(), leaders);
  };
  if (!(await prepareGains(scope, state, leaders && [...leaders, ...channels]))) return undefined;
  const gains = gainsAt(state);
  const lone = scope.reuse(loneHarms);

  const surcharges: Cut[] = [];
  for (const channel of channels) {
    await scope.pause();
    if (scope.overdue()) return undefined;
    const without = state.fork();
    without.expose(channel);
    if (!without.stable) continue;
    const weights = gainsAt(without).map((gain, j) => Math.max(0, gain - gains[j]));
    weights[channel] = Math.max(0, without.gainsOf([channel])[0] - lone[channel]);
    const margin = roundingMargin(objective, without.excess);
    surcharges.push({ constant: weights[channel] - margin, weights });
  }
  return { ...cutOf(scope, { channels, excess: state.excess, gains, harms: lone }), surcharges };
}

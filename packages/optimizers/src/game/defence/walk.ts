// A local search for a defence below the level: row weighting, as for set covers (Gao, Yao, Weise and Li,
// 2015). Threats that stay open gain weight, which leads the search off a plateau of equally strong attacks.
import { bestBy, costOf, perCost } from "../../search/budget.js";
import type { LevelProblem } from "./level-search.js";
import type { Threat } from "./threats.js";

/** The weight of the threats that each purchase would close, or that it alone closes if it is bought. */
function stakesOf(
  threats: readonly Threat[],
  isBought: Uint8Array,
  weightOf: (threat: Threat) => number,
): Map<number, number> {
  const stakes = new Map<number, number>();
  for (const threat of threats) {
    const closers = threat.remedies.filter((purchase) => isBought[purchase]);
    if (closers.length > 1) continue;
    for (const purchase of closers.length === 0 ? threat.remedies : closers) {
      stakes.set(purchase, (stakes.get(purchase) ?? 0) + weightOf(threat));
    }
  }
  return stakes;
}

/**
 * Walks from the present cover: buys a remedy for an open threat, and sells what is missed least until the
 * budget holds. Yields the work of each step. It ends only at a threat that has no affordable remedy.
 */
export function* walk(problem: LevelProblem): Generator<number, void> {
  const { cover, threats, costs, limit, level, improve } = problem;
  const weights = new Map<Threat, number>();
  const weightOf = (threat: Threat): number => weights.get(threat) ?? 1;
  const lastMoves = new Map<number, number>();
  const oldestFirst = (purchases: readonly number[]): number[] =>
    purchases.toSorted((a, b) => (lastMoves.get(a) ?? 0) - (lastMoves.get(b) ?? 0));

  for (let step = 1; ; step++) {
    const response = threats.respond(level());
    if (response.harm < level()) improve(response);
    const [known, open] = [threats.atLeast(level()), threats.open(level())];
    for (const threat of open) weights.set(threat, weightOf(threat) + 1);
    const remedies = open[step % open.length].remedies.filter(
      (purchase) => costs[purchase] <= limit,
    );
    if (remedies.length === 0) return;

    const gains = stakesOf(open, cover.isBought, weightOf);
    const wasJustSold = (purchase: number): boolean => lastMoves.get(purchase) === step - 1;
    const added = bestBy(oldestFirst(remedies), (purchase) =>
      wasJustSold(purchase) ? 0 : perCost(gains.get(purchase)!, costs[purchase]),
    );
    cover.buy(added);
    lastMoves.set(added, step);
    while (costOf(costs, cover.purchases) > limit) {
      const losses = stakesOf(known, cover.isBought, weightOf);
      const others = oldestFirst(cover.purchases.filter((p) => p !== added && costs[p] > 0));
      const sold = bestBy(others, (purchase) => -(losses.get(purchase) ?? 0) / costs[purchase]);
      cover.sell(sold);
      lastMoves.set(sold, step);
    }
    yield 20_000 + 500 * known.length;
  }
}

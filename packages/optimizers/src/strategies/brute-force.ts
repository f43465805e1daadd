import { InputError, type ObjectiveState } from "@bilin/lyapunov";
import { capacity, tieFloor, totalCost } from "../search/budget.js";
import type { Candidate, SearchContext } from "../search/scope.js";
import { defineStrategy } from "./define.js";

/**
 * The sets to try, as changes to nothing protected or, when that is shorter, to everything
 * protected. A set grows by later channels while the cost of its changes allows.
 */
interface Plan {
  readonly exposing: boolean;
  /** Whether changes that cost this much leave a selection within the budget. */
  readonly allows: (cost: number) => boolean;
  /** Whether changes that cost this much may be followed by more. */
  readonly continues: (cost: number) => boolean;
}

function planFor({ objective, costs, budget }: SearchContext): Plan {
  const limit = capacity(costs, budget);
  const total = totalCost(costs);
  // Exposing skips the smaller selections, which is safe only if protection never does harm.
  if (limit <= total / 2 || !objective.promises.supermodular) {
    const cheapest = costs.reduce((least, cost) => Math.min(least, cost), Infinity);
    return { exposing: false, allows: (c) => c <= limit, continues: (c) => c + cheapest <= limit };
  }
  return { exposing: true, allows: (c) => total - c <= limit, continues: (c) => total - c > limit };
}

/** How many sets the plan looks at, counted no further than `most`. */
function countSets(costs: readonly number[], plan: Plan, most: number): number {
  let count = 1;
  function extend(from: number, spent: number, depth: number): void {
    // Every subset of a set is looked at too.
    if (2 ** depth > most) count = Infinity;
    if (!plan.continues(spent)) return;
    count += costs.length - from;
    for (let k = from; k < costs.length && count <= most; k++)
      extend(k + 1, spent + costs[k], depth + 1);
  }
  extend(0, 0, 0);
  return count;
}

async function enumerate(context: SearchContext, plan: Plan, total: number): Promise<Candidate> {
  const { objective, candidates, costs } = context;
  const { exposing } = plan;
  const root = objective.start(exposing ? candidates : []);
  let best: Candidate = { channels: [], excess: plan.allows(0) ? root.excess : Infinity };
  let done = 0;

  function changed(state: ObjectiveState, channel: number): ObjectiveState {
    const next = state.fork();
    if (exposing) next.expose(channel);
    else next.protect(channel);
    return next;
  }

  /** How far each single change moves the excess of a stable state. */
  function shiftsAt(state: ObjectiveState): Float64Array {
    return exposing ? state.harms() : state.gains().map((gain) => -gain);
  }

  async function extend(state: ObjectiveState, changes: number[], spent: number): Promise<void> {
    if (!plan.continues(spent) || (exposing && !state.stable) || context.expired()) return;
    const from = (changes.at(-1) ?? -1) + 1;
    const shifts = state.stable ? shiftsAt(state) : undefined;
    for (let channel = from; channel < costs.length; channel++) {
      const cost = spent + costs[channel];
      if (plan.allows(cost)) {
        const excess = shifts ? state.excess + shifts[channel] : changed(state, channel).excess;
        const isBetter = excess < tieFloor(best.excess);
        if (isBetter) best = { channels: [...changes, channel], excess };
      }
      if (plan.continues(cost) && channel + 1 < costs.length) {
        await extend(changed(state, channel), [...changes, channel], cost);
      }
    }
    done += costs.length - from;
    context.progress({ stage: "brute force", done, total });
    await context.pause();
  }

  await extend(root, [], 0);
  if (!exposing || best.excess === Infinity) return best;
  return { ...best, channels: candidates.filter((channel) => !best.channels.includes(channel)) };
}

export const bruteForce = defineStrategy({
  name: "brute-force",
  summary: "Tries every selection. Only for small problems: exact finds the same far sooner.",
  apiVersion: 1,
  options: {
    limit: { summary: "The most selections to try.", default: 1e7, min: 1, integer: true },
  },
  async select(context) {
    const { candidates, costs, budget, options } = context;
    const plan = planFor(context);
    const selections = countSets(costs, plan, options.limit);
    if (selections > options.limit) {
      throw new InputError(
        "too-large",
        `Brute force would try more than ${options.limit.toLocaleString("en")} selections of ` +
          `${candidates.length} channels at a budget of ${budget}. ` +
          `Use the method exact, which proves the optimum without trying them all.`,
      );
    }
    const best = await enumerate(context, plan, selections);
    // The host takes no bound on a method's word, so it has to see the proof for itself.
    const proof = await context.prove(best.channels);
    return { protected: proof.protected, unordered: true, details: { selections } };
  },
});

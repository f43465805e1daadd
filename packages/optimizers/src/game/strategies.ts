import type { GameQuestion, GameStrategy } from "./contract.js";

/** The multiply-adds that `auto` spends on a proof: a few seconds at most. */
const USUAL_WORK: Record<GameQuestion, number> = { attack: 1.2e9, defence: 2e9, hedge: 4e8 };

const effort = { summary: "Multiplies the work allowed beyond greedy.", default: 1, min: 0 };

/** It is limited by work, so without a time limit the answer is the same on any machine. */
const auto: GameStrategy<{ effort: typeof effort }> = {
  name: "auto",
  summary: "Greedy, then a bounded search and proof.",
  apiVersion: 1,
  options: { effort },
  async play({ question, options, greedy, prove }) {
    return prove(await greedy(), { work: options.effort * USUAL_WORK[question] });
  },
};

const exact: GameStrategy = {
  name: "exact",
  summary: "Searches until the answer is proven the best.",
  apiVersion: 1,
  async play({ question, greedy, prove }) {
    // One hard step of the full search could use up a time limit, so a bounded search comes first.
    const first = await prove(await greedy(), { work: USUAL_WORK[question] });
    return first.optimal ? first : prove(first.selection);
  },
};

const greedy: GameStrategy = {
  name: "greedy",
  summary: "Adds what helps most, one at a time.",
  apiVersion: 1,
  play: async (context) => ({ selection: await context.greedy() }),
};

export const builtInStrategies: readonly GameStrategy[] = [auto, greedy, exact];

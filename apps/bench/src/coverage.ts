// How often the simulator's 95% interval holds the true mean square.
import { createObjective, createSystem } from "@bilin/lyapunov";
import { simulate } from "@bilin/stochastic-sim";
import type { Row } from "./rows.js";

const SEEDS = 400;
const LOADS = [0.2, 0.5, 0.8];
const PRECISION = 0.04;

/** An interval that covers 95% stays above this share in all but one of 100 such measurements. */
const LEAST_COVERAGE = 0.95 - 2.33 * Math.sqrt((0.95 * 0.05) / SEEDS);

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/**
 * Uses dx = −x dt + k x dW + dV, whose tail is the heaviest at any given load. Its load is k² / 2,
 * and its mean square 1 / (2 − k²).
 */
export async function* coverageRows(): AsyncGenerator<Row> {
  for (const load of LOADS) {
    const system = createSystem({ N0: [[-1]], N: [[[Math.sqrt(2 * load)]]] });
    const objective = await createObjective(system);
    const truth = 1 / (2 - 2 * load);
    const misses = { low: 0, high: 0 };
    for (let seed = 1; seed <= SEEDS; seed++) {
      const options = { seed, objective, precision: PRECISION, threads: 1 };
      const { interval } = await simulate(system, options);
      if (interval[1] === Infinity)
        throw new Error(`Seed ${seed} gave no interval at load ${load}.`);
      if (interval[1] < truth) misses.low++;
      if (interval[0] > truth) misses.high++;
    }
    const coverage = 1 - (misses.low + misses.high) / SEEDS;
    yield {
      work: `Coverage of the 95% interval at load ${load}, ${SEEDS} seeds`,
      ours: `${percent(coverage)} (${misses.low} too low, ${misses.high} too high)`,
      target: `${percent(LEAST_COVERAGE)}: ${coverage >= LEAST_COVERAGE ? "met" : "MISSED"}`,
    };
  }
}

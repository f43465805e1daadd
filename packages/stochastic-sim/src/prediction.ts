import {
  createObjective,
  type BilinearSystem,
  type Evaluation,
  type Objective,
  type RunOptions,
} from "@bilin/lyapunov";
import { convertCalculus, switchOff } from "./calculus.js";
import type { Calculus, PredictionOptions } from "./types.js";

type Sets = readonly (readonly number[])[];

async function evaluateAll(
  objective: Objective,
  sets: Sets,
  { signal, progress }: RunOptions,
): Promise<Evaluation[]> {
  const evaluations: Evaluation[] = [];
  for (const set of sets) {
    await objective.prepare?.(set, { signal, progress, load: true });
    evaluations.push(objective.evaluate(set));
  }
  return evaluations;
}

async function solveAnew(
  system: BilinearSystem,
  sets: Sets,
  { objective: reuse, threads, signal, progress }: PredictionOptions,
): Promise<Evaluation[]> {
  const objective = await createObjective(system, { threads, signal, progress, reuse });
  try {
    return await evaluateAll(objective, sets, { signal, progress });
  } finally {
    objective.dispose();
  }
}

/**
 * The sets of channels in the objective's own terms, which are purchases if it has `covers`.
 * Undefined if no purchases cover exactly one of the sets.
 */
function inTermsOf({ covers }: Objective, sets: Sets): Sets | undefined {
  if (!covers) return sets;
  const bought: number[][] = [];
  for (const channels of sets) {
    const wanted = new Set(channels);
    const purchases = [...covers.keys()].filter((p) => covers[p].every((k) => wanted.has(k)));
    if (new Set(purchases.flatMap((p) => covers[p])).size < wanted.size) return undefined;
    bought.push(purchases);
  }
  return bought;
}

/** What theory says of the system under each set of protected channels. */
export async function predict(
  system: BilinearSystem,
  protectedSets: Sets,
  calculus: Calculus,
  options: PredictionOptions,
): Promise<Evaluation[]> {
  if (calculus === "ito") {
    const { objective } = options;
    const sets = objective?.system === system && inTermsOf(objective, protectedSets);
    return sets ? evaluateAll(objective, sets, options) : solveAnew(system, protectedSets, options);
  }
  // Only exposed channels add to the drift, so each set has a drift of its own.
  const evaluations: Evaluation[] = [];
  for (const channels of protectedSets) {
    const ito = convertCalculus(switchOff(system, channels), calculus, "ito");
    evaluations.push(...(await solveAnew(ito, [[]], options)));
  }
  return evaluations;
}

// One choice for all the scenarios of a network. Counting each scenario's own picks would not give it:
// the edges that most scenarios choose can leave the others with nothing.
import { ConvergenceError, hedgeNetwork, InputError, type HedgeScenario } from "@bilin/engine";
import type { RunOptions } from "@bilin/lyapunov";
import { formatNumber } from "@bilin/report/internal/words";
import { REVISION } from "../corrections.js";
import { groupBy } from "../group.js";
import { hashOf } from "../hash.js";
import { sizeOf } from "../job.js";
import type { PlannedRun } from "../plan/expand.js";
import { purchaseKind } from "../results/summarize.js";
import type { HedgedChoice, StudyHedge } from "../results/types.js";
import type { Store } from "../store/store.js";
import type { HedgeCache } from "./cache.js";

/** A hedge holds all its scenarios in memory, on the machine that runs the study. */
const MOST_SCENARIOS = 100;
const MOST_NODES_AND_EDGES = 250_000;

/** A scenario is named by the settings in which it differs from some other. */
function namesOf(scenarios: readonly PlannedRun[]): string[] {
  const settings = [...new Set(scenarios.flatMap(({ scenario }) => Object.keys(scenario)))];
  const differing = settings.filter((name) =>
    scenarios.some(({ scenario }) => scenario[name] !== scenarios[0].scenario[name]),
  );
  return scenarios.map(({ scenario }) =>
    differing.map((name) => `${name} ${scenario[name] ?? "default"}`).join("; "),
  );
}

async function choose(
  scenarios: readonly PlannedRun[],
  options: RunOptions,
): Promise<HedgedChoice | string> {
  const size = scenarios.reduce((sum, { input }) => sum + sizeOf(input), 0);
  if (scenarios.length > MOST_SCENARIOS || size > MOST_NODES_AND_EDGES) {
    const limits = `${MOST_SCENARIOS} scenarios with ${formatNumber(MOST_NODES_AND_EDGES)} nodes and edges in all`;
    return `A study hedges over at most ${limits}. Give the scenarios that matter to bilin hedge.`;
  }
  const names = namesOf(scenarios);
  const listed = scenarios.map(({ input, run }, at): HedgeScenario => {
    const settings = Object.entries(run.settings).filter(([name]) => name !== "route");
    return { ...Object.fromEntries(settings), name: names[at], network: input };
  });
  const [{ input, run }] = scenarios;
  try {
    const { budget, timeLimit } = run;
    const answer = await hedgeNetwork(input, { ...options, budget, timeLimit, scenarios: listed });
    // A search answers an abort with the best that it has, which is no result to keep.
    options.signal?.throwIfAborted();
    if (!answer.protected) return "No one choice was found that keeps all the scenarios stable.";
    const { worstShare, worstShareBound, optimal } = answer;
    return {
      protected: answer.protected.map(({ source, target, channel, node, group }) => ({
        label:
          source === undefined ? (node ?? group ?? `channel ${channel}`) : `${source} – ${target}`,
        ...{ source, target, channel, node, group },
      })),
      shares: answer.scenarios.map(({ share }) => share),
      ...{ worstShare, worstShareBound, optimal },
    };
  } catch (error) {
    if (error instanceof InputError || error instanceof ConvergenceError) return error.message;
    throw error;
  }
}

/** For each network, kind of purchase and budget, one run of each scenario that some method made stable. */
function scenarioSets(planned: readonly PlannedRun[], store: Store): PlannedRun[][] {
  const solved = planned.filter(({ run }) => store.get(run.key)?.status === "selected");
  const sets = groupBy(solved, (each) =>
    hashOf([each.network, purchaseKind(each), each.run.budget]),
  );
  return Array.from(sets.values(), (runs) =>
    Array.from(groupBy(runs, ({ scenario }) => hashOf(scenario)).values(), ([first]) => first),
  ).filter((scenarios) => scenarios.length > 1 && scenarios[0].run.budget > 0);
}

/** Hedges over the scenarios of each network and budget, unless `cache` has done so. */
export async function hedgeStudy(
  planned: readonly PlannedRun[],
  store: Store,
  cache: HedgeCache,
  { signal, progress }: RunOptions,
): Promise<StudyHedge[]> {
  const sets = scenarioSets(planned, store);
  const hedges: StudyHedge[] = [];
  for (const scenarios of sets) {
    const key = hashOf([REVISION, scenarios.map(({ run }) => run.key)]);
    const report = (): void =>
      progress?.({ stage: "Hedging over the scenarios", done: hedges.length, total: sets.length });
    const found = cache.get(key) ?? (await choose(scenarios, { signal, progress: report }));
    if (typeof found !== "string") cache.add(key, found);
    const [first] = scenarios;
    hedges.push({
      ...{ network: first.network, by: purchaseKind(first), budget: first.run.budget },
      scenarios: namesOf(scenarios),
      ...(typeof found === "string" ? { cause: found } : { choice: cache.get(key) }),
    });
  }
  return hedges;
}

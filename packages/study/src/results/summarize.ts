import { groupBy } from "../group.js";
import { hashOf } from "../hash.js";
import type { ChosenEdge, RunRecord } from "../record.js";
import type { EdgeTally, Findings, MethodSummary, Spread, StudyRun } from "./types.js";

type Selected = Extract<RunRecord, { status: "selected" }>;

/** Selections tie when what they leave above the noise-free floor agrees this closely. */
const TIE = 1e-10;

function selections(runs: readonly StudyRun[]): Selected[] {
  return runs.map(({ record }) => record).filter((record) => record.status === "selected");
}

function spreadOf(values: readonly number[]): Spread | undefined {
  const count = values.length;
  if (count === 0) return undefined;
  const sorted = Float64Array.from(values).sort();
  const median = (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
  return { count, min: sorted[0], median, max: sorted[count - 1] };
}

/** For each run's key, the best bound of all runs on the same problem. */
function bestBounds(runs: readonly StudyRun[]): Map<string, number> {
  const problems = groupBy(runs, ({ network, scenario, budget }) =>
    hashOf([network, scenario, budget]),
  );
  return new Map(
    [...problems.values()].map(selections).flatMap((rivals) => {
      const bound = rivals.reduce((best, { lowerBound }) => Math.max(best, lowerBound), 0);
      return rivals.map(({ key }) => [key, bound] as const);
    }),
  );
}

/** How close a selection comes to the bound. `MethodSummary` defines each part. */
interface Score {
  readonly optimal: boolean;
  readonly share?: number;
  readonly ratio: number;
}

function judge(record: Selected, bound: number): Score {
  const [before, after] = [record.before.h2Squared, record.after.h2Squared];
  const optimal = record.optimal || after - bound <= TIE * (after - record.noiseFree);
  const ratio = optimal ? 1 : after / bound;
  if (before === null) return { optimal, ratio };
  const share = optimal ? 1 : Math.max(0, (before - after) / (before - bound)) || 0;
  return { optimal, ratio, share };
}

/** Each method's runs, and the scores of those that ended stable. */
export function scoreMethods(
  all: readonly StudyRun[],
): { method: string; runs: StudyRun[]; scores: Score[] }[] {
  const bounds = bestBounds(all);
  return [...groupBy(all, ({ method }) => method)].map(([method, runs]) => {
    const scores = selections(runs).map((record) => judge(record, bounds.get(record.key) ?? 0));
    return { method, runs, scores };
  });
}

function summarizeMethods(all: readonly StudyRun[]): MethodSummary[] {
  return scoreMethods(all).map(({ method, runs, scores }) => {
    const failed = runs.filter(({ record }) => record.status === "failed").length;
    return {
      method,
      runs: runs.length,
      optimal: scores.filter(({ optimal }) => optimal).length,
      unstable: runs.length - scores.length - failed,
      failed,
      share: spreadOf(scores.flatMap(({ share }) => share ?? [])),
      ratio: spreadOf(scores.map(({ ratio }) => ratio)),
    };
  });
}

/** Labels alone can coincide, when names hold dashes. */
export function edgeKey({ label, source }: ChosenEdge): string {
  return JSON.stringify([label, source]);
}

/** What one purchase of a run protects. Only purchases of one kind can be counted together. */
export function purchaseKind({ scenario }: Pick<StudyRun, "scenario">): string {
  return String(scenario.by ?? "edge");
}

/** The runs of each tally, in the order of the tallies. */
export function tallyGroups(runs: readonly StudyRun[]): StudyRun[][] {
  const keyOf = (run: StudyRun): string =>
    hashOf([run.network, purchaseKind(run), run.method, run.budget]);
  return [...groupBy(runs, keyOf).values()];
}

function tally(runs: readonly StudyRun[]): EdgeTally {
  const [{ network, method, budget }] = runs;
  const selected = selections(runs);
  const choices = selected.flatMap((record) => record.protected);
  const byEdge = groupBy(choices, edgeKey);
  const edges = Array.from(byEdge.values(), (same) => ({ ...same[0], chosen: same.length }));
  edges.sort((a, b) => b.chosen - a.chosen);
  const by = purchaseKind(runs[0]);
  return { network, method, budget, by, runs: runs.length, selected: selected.length, edges };
}

export function summarize(runs: readonly StudyRun[]): Findings {
  return { runs, methods: summarizeMethods(runs), tallies: tallyGroups(runs).map(tally) };
}

// A score for every edge, for the files and figures of a selection.
import type { Model } from "@bilin/model";
import { rank, type RankResult, type Selection } from "@bilin/optimizers";
import type { Job } from "../../job.js";

/** Beyond this many nodes and edges, every edge's exact gain takes many times as long as the answer. */
const LARGEST_FULLY_SCORED = 4000;

/** Whether files get every edge's exact gain. Says so if they do not. */
function scoresEveryEdge(job: Job, { states, channels }: Model): boolean {
  if (states.length + channels.length <= LARGEST_FULLY_SCORED) return true;
  job.note(
    "On a network of this size, the edges that are not chosen get an upper bound on their gain. " +
      "`bilin rank` gives every edge's exact gain up to 22,000 nodes and edges, and takes far longer.",
  );
  return false;
}

/** Every edge's exact gain after a selection. On the sparse route, a window on all of them gives these. */
function nextGains({ objective, channels }: Model, selection: Selection): Float64Array {
  const all = [...channels.keys()];
  const window = objective.window?.(all, all);
  try {
    return (window ?? objective).start(selection.protected).gains();
  } finally {
    window?.dispose();
  }
}

/** A chosen edge's gain is what it buys in its turn; any other's is what it would buy next. */
export function edgeColumns(
  job: Job,
  model: Model,
  selection: Selection,
): Record<string, (number | undefined)[]> {
  const { objective, channels } = model;
  const blank = (): (number | undefined)[] => new Array<undefined>(channels.length);
  const isExact = scoresEveryEdge(job, model);
  const gain: (number | undefined)[] = isExact ? [...nextGains(model, selection)] : blank();
  const gainAtMost: (number | undefined)[] = isExact
    ? blank()
    : [...objective.start(selection.protected).gainCeilings()];
  const [order, estimatedGain] = [blank(), blank()];
  selection.steps.forEach((step, index) => {
    const exact = step.estimatedGain === undefined ? step.gain : undefined;
    gain[step.channel] = exact;
    gainAtMost[step.channel] = exact;
    estimatedGain[step.channel] = step.estimatedGain;
    order[step.channel] = index + 1;
  });
  const hasEstimates = estimatedGain.some((estimate) => estimate !== undefined);
  return { gain, ...(!isExact && { gainAtMost }), ...(hasEstimates && { estimatedGain }), order };
}

/** What a figure weights its edges by. */
export function edgeWeights(
  job: Job,
  model: Model,
  { before }: Selection,
): { ranking?: RankResult; gains?: Float64Array } {
  if (scoresEveryEdge(job, model)) return { ranking: rank(model.objective) };
  return before.stable ? { gains: model.objective.start().gainCeilings() } : {};
}

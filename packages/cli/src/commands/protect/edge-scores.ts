import type { Model } from "@bilin/model";
import { rank, type RankResult, type Selection } from "@bilin/optimizers";
import type { Job } from "../../job.js";

/** Beyond this many nodes and edges, a ranking takes many times as long as the answer. */
const LARGEST_RANKED = 4000;

/** What a figure weights its edges by. */
export function edgeWeights(
  job: Job,
  { objective, states, channels }: Model,
  { before }: Selection,
): { ranking?: RankResult; gains?: Float64Array } {
  if (states.length + channels.length <= LARGEST_RANKED) return { ranking: rank(objective) };
  job.note(
    "On a network of this size, the figure weights each edge by an upper bound on its gain.",
  );
  return before.stable ? { gains: objective.start().gainCeilings() } : {};
}

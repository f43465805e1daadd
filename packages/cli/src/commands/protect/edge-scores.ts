// A score for every edge, for the figures of a selection.
import { scoresEveryEdge } from "@bilin/engine/internal";
import type { Model } from "@bilin/model";
import { rank, type RankResult, type Selection } from "@bilin/optimizers";
import type { Job } from "../../job.js";

/** What a figure weights its edges by. */
export function edgeWeights(
  job: Job,
  model: Model,
  { before }: Selection,
): { ranking?: RankResult; gains?: Float64Array } {
  if (scoresEveryEdge(model, (note) => job.note(note))) return { ranking: rank(model.objective) };
  return before.stable ? { gains: model.objective.start().gainCeilings() } : {};
}

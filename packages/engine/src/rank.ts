import { rankAsync, type RankResult } from "@bilin/optimizers";
import { gainNotes } from "./accuracy.js";
import { beyondHelp, modelAnswer } from "./answers/common.js";
import { scoresOf, type RankAnswer } from "./answers/rank.js";
import type { RankOptions } from "./options/index.js";
import { standingNotes } from "./outages/notes.js";
import { channelKnockOuts, withHarmless, type FullRanking } from "./outages/ranking.js";
import type { Question, Solved } from "./question.js";

export type SolvedRank = Solved<RankAnswer, RankResult | FullRanking>;

export async function solveRank(
  question: Question,
  { rows, knockOut, signal, progress, threads }: RankOptions,
): Promise<SolvedRank> {
  const offered = await question.model();
  const run = { signal, progress, threads };
  progress?.({ stage: "Scoring every edge", done: 0, total: 1 });
  const ranked = await rankAsync(offered.objective, { top: rows, ...run });
  if (ranked.kind !== "ranked") {
    const start = modelAnswer(offered, question.notes());
    const answer = { ...beyondHelp(start, ranked.remainingLoad), edges: [] as const };
    return { model: offered, result: ranked, answer };
  }
  const { before, channels } = ranked;
  question.note(...standingNotes(offered, before));
  if (!offered.outages) question.note(...gainNotes(before, channels[0]?.gain ?? 0));
  const { model, ranking } = withHarmless(offered, ranked);
  const result = knockOut ? { ...ranking, knockOuts: await channelKnockOuts(model, run) } : ranking;
  return { model, result, answer: scoresOf(modelAnswer(model, question.notes()), model, result) };
}

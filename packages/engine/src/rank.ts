import type { RunOptions } from "@bilin/lyapunov";
import { rank, type RankResult } from "@bilin/optimizers";
import { accuracyNotes } from "./accuracy.js";
import { beyondHelp, modelAnswer } from "./answers/common.js";
import { scoresOf, type RankAnswer } from "./answers/rank.js";
import type { Question, Solved } from "./question.js";

export type SolvedRank = Solved<RankAnswer, RankResult>;

export async function solveRank(question: Question, { progress }: RunOptions): Promise<SolvedRank> {
  const model = await question.model();
  progress?.({ stage: "Scoring every edge", done: 0, total: 1 });
  const result = rank(model.objective);
  if (result.kind === "ranked") question.note(...accuracyNotes(result.before));
  const start = modelAnswer(model, question.notes());
  if (result.kind === "ranked") return { model, result, answer: scoresOf(start, model, result) };
  return { model, result, answer: { ...beyondHelp(start, result.remainingLoad), edges: [] } };
}

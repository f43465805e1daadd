import { rankAsync, type RankResult } from "@bilin/optimizers";
import { accuracyNotes, gainNotes } from "./accuracy.js";
import { beyondHelp, modelAnswer } from "./answers/common.js";
import { scoresOf, type RankAnswer } from "./answers/rank.js";
import type { RankOptions } from "./options/index.js";
import type { Question, Solved } from "./question.js";

export type SolvedRank = Solved<RankAnswer, RankResult>;

export async function solveRank(
  question: Question,
  { rows, signal, progress, threads }: RankOptions,
): Promise<SolvedRank> {
  const model = await question.model();
  progress?.({ stage: "Scoring every edge", done: 0, total: 1 });
  // The ranking may solve again, with another estimate of the error. It states the greater of the two.
  await model.objective.prepare?.([], { signal, progress, load: true });
  const first = model.objective.evaluate();
  let result = await rankAsync(model.objective, { top: rows, signal, progress, threads });
  if (result.kind === "ranked") {
    const relativeError = Math.max(first.relativeError, result.before.relativeError);
    const before = { ...result.before, relativeError };
    result = { ...result, before };
    question.note(...accuracyNotes(before), ...gainNotes(before, result.channels[0]?.gain ?? 0));
  }
  const start = modelAnswer(model, question.notes());
  if (result.kind === "ranked") return { model, result, answer: scoresOf(start, model, result) };
  return { model, result, answer: { ...beyondHelp(start, result.remainingLoad), edges: [] } };
}

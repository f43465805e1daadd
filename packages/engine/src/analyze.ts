import type { RunOptions } from "@bilin/lyapunov";
import { analysisOf, type AnalyzeAnswer } from "./answers/analyze.js";
import { modelAnswer } from "./answers/common.js";
import { examine, type Findings } from "./findings.js";
import { standingNotes } from "./outages/notes.js";
import type { Question, Solved } from "./question.js";

export type SolvedAnalyze = Solved<AnalyzeAnswer, Findings>;

export async function solveAnalyze(
  question: Question,
  { signal, progress }: RunOptions,
): Promise<SolvedAnalyze> {
  const model = await question.model();
  await model.objective.prepare?.([], { signal, progress, load: true, variances: true });
  const result = examine(model, question.note);
  question.note(...standingNotes(model, result.evaluation));
  return { model, result, answer: analysisOf(modelAnswer(model, question.notes()), model, result) };
}

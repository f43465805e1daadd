import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { sweep, type SweepResult } from "@bilin/optimizers";
import { beyondHelp, modelAnswer } from "./answers/common.js";
import { curvesOf, type SweepAnswer } from "./answers/sweep.js";
import { descriptionsOf, idlePluginNotes, optimizerOf, searchSettings } from "./methods.js";
import type { SweepOptions } from "./options/index.js";
import { MOST_BUDGETS } from "./options/search.js";
import { standingNotes } from "./outages/notes.js";
import type { Question, Solved } from "./question.js";

export type SolvedSweep = Solved<SweepAnswer, SweepResult>;

/** Up to this total of whole prices, a sweep up to a budget takes every whole budget. */
const LARGEST_WHOLE_TOTAL = 40;

/** The budgets that the options ask for. A sweep up to a budget ends where everything is protected. */
function chooseBudgets(
  { budgets, budget }: SweepOptions,
  model: Model,
): readonly number[] | undefined {
  if (budgets !== "all" && budget === undefined) return budgets;
  const total = model.costs.reduce((sum, cost) => sum + cost, 0);
  const last = Math.min(budget ?? total, total);
  const hasFewWholePrices = last <= LARGEST_WHOLE_TOTAL && model.costs.every(Number.isInteger);
  const isWhole = budgets === "all" || !model.hasCosts || hasFewWholePrices;
  if (isWhole && last > MOST_BUDGETS) {
    throw new InputError(
      "bad-budget",
      `There are ${last} whole budgets. Give \`budgets\` fewer of them, in steps.`,
    );
  }
  const [length, step] = isWhole ? [Math.ceil(last), 1] : [20, last / 20];
  return [...Array.from({ length }, (_, index) => Number((index * step).toPrecision(12))), last];
}

/** Checks the options, so that a mistake costs no waiting, and gives the work that answers them. */
export function planSweep(options: SweepOptions): (question: Question) => Promise<SolvedSweep> {
  if (options.budget !== undefined && options.budgets) {
    throw new InputError(
      "bad-budget",
      "`budget` and `budgets` both set the budgets. Give only one.",
    );
  }
  const search = searchSettings(options);
  const methods = options.methods && [
    ...new Set(options.methods.map((name) => optimizerOf(search.registry, name))),
  ];
  return async (question) => {
    if (!methods) question.note(...idlePluginNotes(options, "methods"));
    const model = await question.model();
    const budgets = chooseBudgets(options, model);
    const result = await sweep(model.objective, {
      ...search,
      ...descriptionsOf(model),
      methods,
      budgets,
      draws: options.draws,
    });
    if (result.kind === "swept") {
      const { before, relativeError = before.relativeError } = result;
      question.note(...standingNotes(model, { ...before, relativeError }));
    }
    const start = modelAnswer(model, question.notes());
    if (result.kind === "swept") return { model, result, answer: curvesOf(start, model, result) };
    return { model, result, answer: { ...beyondHelp(start, result.remainingLoad), curves: [] } };
  };
}

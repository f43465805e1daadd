import type { System } from "@bilin/engine/internal/verdicts";
import type { SweepResult } from "@bilin/optimizers";
import { sweepFigure } from "../figures/sweep.js";
import { budgetNoun } from "../words/nouns.js";
import { sweepAccount } from "../words/sweep.js";
import type { Report } from "./outcome.js";
import { selectionFigure } from "./protect.js";

export function sweepReport(model: System, result: SweepResult): Report {
  const { table, legend, ...account } = sweepAccount(model, { result });
  if (result.kind !== "swept") return { ...account, figure: selectionFigure(model, []) };
  // On a page the curve is the answer, and its table comes after it.
  const blocks = table ? [{ kind: "text", text: legend ?? "" } as const, table] : [];
  return {
    ...account,
    figure: (options) => sweepFigure(result, { ...options, budgetLabel: budgetNoun(model) }),
    details: [{ title: "The damage at each budget", blocks }],
  };
}

import type { System } from "@bilin/engine/internal/verdicts";
import { barFigure } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { pluralOf } from "../format.js";
import { analysisAccount, worstNodes } from "../words/analyze.js";
import { nodeNoun } from "../words/nouns.js";
import type { AnalyzeOutcome, Report } from "./outcome.js";

const mostBars = 20;

export function analyzeReport(model: System, outcome: AnalyzeOutcome): Report {
  const { variances } = outcome;
  const account = analysisAccount(model, outcome);
  if (model.network) {
    return { ...account, figure: (options) => networkFigure(model, { ...options, variances }) };
  }
  if (!variances) return account;
  const { rows, title: axis } = worstNodes(model, variances, mostBars);
  const title = `The ${pluralOf(nodeNoun(model))} that fluctuate most`;
  return { ...account, figure: (options) => barFigure(rows, { title, ...options, axis }) };
}

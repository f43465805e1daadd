import { damageAtStake, sweepVerdict, type System } from "@bilin/engine/internal/verdicts";
import type { Selection, Sweep } from "@bilin/optimizers";
import type { Point } from "../figures/line-options.js";
import { returnsFigure } from "../figures/returns.js";
import { sweepFigure } from "../figures/sweep.js";
import type { Section } from "../words/account.js";
import { textBlock } from "../words/blocks.js";
import { budgetNoun } from "../words/nouns.js";
import { gainOf, hasEstimates } from "../words/protect/picks.js";
import { describeReturns } from "../words/sweep.js";
import { figureBlock } from "./page.js";

const title = "What each budget buys";

/** 0, and then the sum of each leading part of `terms`. */
function runningSums(terms: readonly number[]): number[] {
  const sums = [0];
  for (const term of terms) sums.push(sums[sums.length - 1] + term);
  return sums;
}

/** The sweep as it is, for a start from which no share of the damage can be given. */
export function sweepSection(model: System, sweep: Sweep, marker: number): Section {
  const budgetLabel = budgetNoun(model);
  const figure = figureBlock((size) =>
    sweepFigure(sweep, { ...size, title: "", budgetLabel, marker }),
  );
  return { title, blocks: [figure] };
}

/** The returns by budget: from a sweep if there is one, and otherwise along the selection's own steps. */
export function returnsSection(
  model: System,
  { before, floor, budget, steps }: Selection,
  sweep: Sweep | undefined,
): Section | undefined {
  if (!before.stable) return sweep && sweepSection(model, sweep, budget);
  const { amount, of } = damageAtStake(model, before, floor);
  const swept = sweep && sweepVerdict(model, sweep).removed;
  const budgets = swept ? sweep.budgets : runningSums(steps.map(({ cost }) => cost));
  const shares = swept?.shares ?? runningSums(steps.map((step) => gainOf(step) / amount));
  if (!(amount > 0) || budgets.length < 3 || shares.some(Number.isNaN)) return undefined;
  const curve = (values: readonly number[] = []): Point[] =>
    values.map((value, index) => [budgets[index], value]);
  const estimated = hasEstimates(steps) ? " The steps' shares are estimates." : "";
  const caption = swept
    ? "The vertical line is this budget. No choice can rise above the dotted curve."
    : `The curve follows the steps above. A choice made for a smaller budget may do a little better.${estimated}`;
  const options = { budgetLabel: budgetNoun(model), marker: sweep && budget };
  const draw = (size: object): string =>
    returnsFigure(curve(shares), curve(swept?.limits), { ...options, ...size });
  const returns = describeReturns(model, budgets, { shares, of, most: before.excess / amount });
  return { title, blocks: [textBlock(returns), figureBlock(draw, caption)] };
}

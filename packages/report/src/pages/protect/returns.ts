import type { NamedSystem } from "@bilin/model";
import type { Selection, Sweep } from "@bilin/optimizers";
import type { Point } from "../../figures/line-options.js";
import { returnsFigure } from "../../figures/returns.js";
import { sweepFigure } from "../../figures/sweep.js";
import { formatNumber, formatPercent } from "../../format.js";
import { budgetNoun, describeBudget } from "../../words.js";
import type { Section } from "../outcome.js";
import { figureBlock } from "../page.js";
import { hasEstimates, removedShares } from "./steps.js";

const title = "What each budget buys";

/** The share of the avoidable damage that the best method removes at each budget, and its limit. */
function sweptReturns({ budgets, before, curves, lowerBounds }: Sweep): {
  found: Point[];
  limit: Point[];
} {
  const removed = (value: number): number =>
    Math.max(0, Math.min(1, (before.value - value) / before.excess));
  const best = (index: number): number =>
    Math.min(...curves.map(({ points }) => points[index].value));
  return {
    found: budgets.map((budget, index) => [budget, removed(best(index))]),
    limit: budgets.map((budget, index) => [budget, removed(lowerBounds[index])]),
  };
}

/** The same along the selection's own steps. */
function stepReturns(selection: Selection): Point[] {
  let spent = 0;
  const points = removedShares(selection).map((share, index): Point => {
    spent += selection.steps[index].cost;
    return [spent, share];
  });
  return [[0, 0], ...points];
}

function milestones(model: NamedSystem, found: readonly Point[]): string {
  const last = found[found.length - 1];
  const reached = [0.25, 0.5, 0.9].map((share) => found.find(([, removed]) => removed >= share));
  const middle = found.find(([, removed]) => removed >= last[1] / 2);
  const points = [
    ...new Set([reached[0] ?? middle, ...reached.slice(1)].map((point) => point ?? last)),
  ];
  const [[budget, share], ...others] = points;
  const more = others.map(
    ([b, s]) => ` A budget of ${formatNumber(b)} removes ${formatPercent(s)}.`,
  );
  return `With ${describeBudget(model, budget)}, ${formatPercent(share)} of the avoidable damage goes.${more.join("")}`;
}

/** The sweep as it is, for a start from which no share of the damage can be given. */
export function sweepSection(model: NamedSystem, sweep: Sweep, marker: number): Section {
  const budgetLabel = budgetNoun(model);
  const figure = figureBlock((size) =>
    sweepFigure(sweep, { ...size, title: "", budgetLabel, marker }),
  );
  return { title, blocks: [figure] };
}

/** The returns by budget: from a sweep if there is one, and otherwise up to the selection's own. */
export function returnsSection(
  model: NamedSystem,
  selection: Selection,
  sweep: Sweep | undefined,
): Section | undefined {
  const { before, budget, steps } = selection;
  if (!before.stable) return sweep && sweepSection(model, sweep, budget);
  const { found, limit } = sweep
    ? sweptReturns(sweep)
    : { found: stepReturns(selection), limit: [] };
  if (!(before.excess > 0) || found.length < 3 || found.some(([, share]) => Number.isNaN(share))) {
    return undefined;
  }
  const estimated = hasEstimates(steps) ? " The steps' shares are estimates." : "";
  const caption = sweep
    ? "The vertical line is this budget. No choice can rise above the dotted curve."
    : `The curve follows the steps above. A choice made for a smaller budget may do a little better.${estimated}`;
  const options = { budgetLabel: budgetNoun(model), marker: sweep && budget };
  return {
    title,
    blocks: [
      { kind: "text", text: milestones(model, found) },
      figureBlock((size) => returnsFigure(found, limit, { ...options, ...size }), caption),
    ],
  };
}

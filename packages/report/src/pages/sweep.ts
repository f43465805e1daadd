import type { NamedSystem } from "@bilin/model";
import type { Sweep } from "@bilin/optimizers";
import { sweepFigure } from "../figures/sweep.js";
import { digitsApart, formatGuarantee, formatNumber, formatPercent } from "../format.js";
import { budgetNoun, channelNoun, describeLoad } from "../words.js";
import type { Report } from "./outcome.js";
import type { Block } from "./page.js";

const mostRows = 60;

/** What the best method at each budget achieves, in a few sentences. */
function summarize(model: NamedSystem, { budgets, before, floor, curves }: Sweep): string {
  if (budgets.length === 0 || curves.length === 0) return "The sweep is empty.";
  const best = budgets.map((_, index) =>
    curves.map(({ points }) => points[index]).reduce((a, b) => (b.value < a.value ? b : a)),
  );
  const last = best[best.length - 1];
  if (!before.stable) {
    const first = best.find(({ value }) => value < Infinity);
    const start = `With nothing protected the system is unstable: its load is ${describeLoad(before)}.`;
    return first
      ? `${start} Among the budgets tried, the smallest that made it stable is ${formatNumber(first.budget)}, where H2² is ${formatNumber(first.value)}. With everything protected it is ${formatNumber(floor)}.`
      : `${start} No budget up to ${formatNumber(last.budget)} was found to make it stable.`;
  }
  if (!(before.excess > 0))
    return `The noise adds nothing: H2² is ${formatNumber(floor)} at every budget.`;
  const digits = digitsApart([before.value, floor]);
  const removed = (value: number): number => (before.value - value) / before.excess;
  const [half, most] = [0.5, 0.9].map((share) => best.find(({ value }) => removed(value) >= share));
  const milestones = [...new Set([half ?? last, most ?? last])].map(
    ({ budget, value }) =>
      `${formatPercent(Math.min(1, removed(value)))} with a budget of ${formatNumber(budget)}`,
  );
  const share = best.reduce((least, { certifiedShare }) => Math.min(least, certifiedShare ?? 1), 1);
  return (
    `Protecting every ${channelNoun(model)} would lower H2² from ${formatNumber(before.value, digits)} to ${formatNumber(floor, digits)}. ` +
    `Of that gain you get ${milestones.join(", and ")}. ` +
    (best.every(({ optimal }) => optimal) || share === 1
      ? "At every budget, the best result here is proven optimal."
      : `At every budget, the best result here provably gains at least ${formatGuarantee(share)} of what is possible.`)
  );
}

function sweepTable({ budgets, before, floor, curves, lowerBounds }: Sweep): Block[] {
  const stride = Math.ceil(budgets.length / mostRows);
  const shown = [...budgets.keys()].filter(
    (index) => index % stride === 0 || index === budgets.length - 1,
  );
  const digits = digitsApart([before.value, floor]) + 1;
  const names = curves.map(({ method, points }) =>
    points.some(({ spread }) => spread) ? `${method} (mean)` : method,
  );
  const rows = shown.map((index) => [
    budgets[index],
    ...[...curves.map(({ points }) => points[index].value), lowerBounds[index]].map((value) => ({
      value,
      digits,
    })),
  ]);
  return [
    {
      kind: "heading",
      text:
        stride > 1
          ? `H2² at ${shown.length} of the ${formatNumber(budgets.length)} budgets`
          : "H2² at each budget",
    },
    { kind: "table", header: ["Budget", ...names, "Lower bound"], rows },
  ];
}

export function sweepReport(model: NamedSystem, sweep: Sweep): Report {
  return {
    headline: "What each budget buys",
    answer: summarize(model, sweep),
    load: sweep.before.load,
    figure: (options) => sweepFigure(sweep, { ...options, budgetLabel: budgetNoun(model) }),
    details: () => sweepTable(sweep),
  };
}

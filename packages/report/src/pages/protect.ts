import type { NamedSystem } from "@bilin/graph";
import type { Reached, Selection, Unreachable, Unstabilized } from "@bilin/optimizers";
import { barFigure } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { rankingFigure } from "../figures/ranking.js";
import { sweepFigure } from "../figures/sweep.js";
import {
  digitsApart,
  formatGuarantee,
  formatNumber,
  formatPercent,
  listSome,
  plural,
} from "../format.js";
import { budgetUnit, channelNoun } from "../words.js";
import type { ProtectOutcome, Report } from "./outcome.js";
import type { Block, Cell } from "./page.js";
import { unstableDriftReport } from "./unstable-drift.js";

function describeBudget(model: NamedSystem, budget: number): string {
  return `a budget of ${model.hasCosts ? formatNumber(budget) : plural(budget, channelNoun(model))}`;
}

/** The network with `channels` marked; for a system file, the ranking with them marked. */
function selectionFigure(
  model: NamedSystem,
  channels: readonly number[],
  { ranking, gains }: ProtectOutcome,
): Report["figure"] {
  if (model.network)
    return (options) => networkFigure(model, { ...options, protected: channels, ranking, gains });
  if (ranking?.kind !== "ranked") return undefined;
  return (options) => rankingFigure(model, ranking, { ...options, protected: channels });
}

function effect(model: NamedSystem, { before, after }: Selection, digits: number): string {
  const to = formatNumber(after.value, digits);
  if (!before.stable) {
    return `That makes an unstable system stable: the load falls from ${formatNumber(before.load)} to ${formatNumber(after.load)}, and H2² is ${to}.`;
  }
  const fall = before.excess - after.excess;
  if (!(fall > 0)) return `H2² stays at ${to}.`;
  return (
    `That lowers H2², the mean square of the fluctuations, from ${formatNumber(before.value, digits)} to ${to}: ` +
    `by ${formatPercent(fall / before.value)}, which is ${formatPercent(fall / before.excess)} of what protecting every ${channelNoun(model)} would gain.`
  );
}

function certificate({
  optimal,
  certifiedShare,
  after,
  lowerBound,
  interrupted,
}: Selection): string {
  if (optimal) return "No other choice within the budget does better: this is proven.";
  const stopped = interrupted ? " The search was stopped before it had finished." : "";
  if (certifiedShare === null) {
    const ratio = Math.ceil((1000 * after.value) / lowerBound) / 1000;
    return `This H2² is provably at most ${formatNumber(ratio)} times the least that the budget allows.${stopped}`;
  }
  return `It provably gains at least ${formatGuarantee(certifiedShare)} of what the best choice within the budget would.${stopped}`;
}

function target(model: NamedSystem, result: Reached): string {
  const goal =
    result.target === "stable" ? "Stability" : `An H2 norm of ${formatNumber(result.target)}`;
  const least = result.least ? "no smaller budget gets there" : "a smaller one is not ruled out";
  return `${goal} is reached with ${describeBudget(model, result.budget)}; ${least}.`;
}

function stepsTable(model: NamedSystem, { steps }: Selection, digits: number): Block {
  const costs = <T>(cell: T): T[] => (model.hasCosts ? [cell] : []);
  const rows = steps.map(({ channel, cost, gain, value, load }, index): Cell[] => [
    index + 1,
    model.channels[channel].label,
    ...costs(cost),
    load === undefined
      ? gain
      : `${value < Infinity ? "stabilises: " : ""}load ${formatNumber(load)}`,
    { value, digits },
  ]);
  return {
    kind: "table",
    header: ["Step", "Protect", ...costs("Cost"), "Fall in H2²", "H2² afterwards"],
    rows,
  };
}

function selectionReport(
  model: NamedSystem,
  result: Selection | Reached,
  outcome: ProtectOutcome,
): Report {
  const { before, after, floor, steps } = result;
  const noun = channelNoun(model);
  const digits = digitsApart([before.value, after.value]);
  const boundDigits = Math.min(
    digits + 2,
    digitsApart([before.value, after.value, result.lowerBound]),
  );
  const value = (h2Squared: number): string =>
    h2Squared < Infinity ? formatNumber(h2Squared, boundDigits) : "unstable";
  const labels = result.protected.map((channel) => model.channels[channel].label);
  const choice = labels.length > 0 ? `protect ${listSome(labels)}` : "protect nothing";
  const spent = model.hasCosts ? `, at a cost of ${formatNumber(result.cost)}` : "";
  const stepBars = steps.slice(0, 30).map(({ channel, gain, value }) => ({
    label: model.channels[channel].label,
    value: gain,
    ...(gain === Infinity && { text: "makes it stable" }),
    ...(value === Infinity && { text: "still unstable" }),
  }));
  return {
    headline: `Protect ${formatNumber(labels.length)} of ${plural(model.channels.length, noun)}`,
    answer: [
      ...("target" in result ? [target(model, result)] : []),
      `With ${describeBudget(model, result.budget)}, ${choice}${spent}.`,
      effect(model, result, digits),
      certificate(result),
    ].join(" "),
    brief: `H2² is ${before.stable ? formatNumber(before.value, digits) : "infinite"} before and ${formatNumber(after.value, digits)} after. ${certificate(result)}`,
    load: before.load,
    facts: [
      { label: "H2² before", value: value(before.value) },
      { label: "H2² after", value: value(after.value) },
      { label: "Proven lower bound", value: value(result.lowerBound) },
      { label: "Noise-free floor", value: value(floor) },
    ],
    figure:
      selectionFigure(model, result.protected, outcome) ??
      ((options) => barFigure(stepBars, { ...options, axis: "Fall in H2² at each step" })),
    details: () => {
      const blocks: Block[] = [];
      if (steps.length > 0) {
        const text = `Chosen by the method ${result.method}. Each fall counts the steps above it as taken.`;
        const stepDigits = Math.min(
          digits + 2,
          digitsApart([before.value, ...steps.map((step) => step.value)]),
        );
        blocks.push(
          { kind: "heading", text: `The ${noun}s to protect` },
          { kind: "text", text },
          stepsTable(model, result, stepDigits),
        );
      }
      if (model.network && outcome.ranking?.kind === "ranked" && model.channels.length > 0) {
        const svg = rankingFigure(model, outcome.ranking, { protected: result.protected });
        const caption =
          "Edges that are close together share their effect, so the best set need not be the top of this list.";
        blocks.push({ kind: "figure", svg, caption });
      }
      return blocks;
    },
  };
}

function unstabilizedReport(
  model: NamedSystem,
  result: Unstabilized,
  outcome: ProtectOutcome,
): Report {
  const { needed, before } = result;
  const budget = describeBudget(model, result.budget);
  const verdict = result.impossible
    ? `It is proven that ${budget} cannot make it stable.`
    : `The method ${result.method} found no way to make it stable with ${budget}.`;
  const remedy = `It can be made stable with ${describeBudget(model, needed.budget)}${needed.least ? ", and with no less" : ""}.`;
  const rows = needed.protected.map((channel, index) => [index + 1, model.channels[channel].label]);
  return {
    headline: "Unstable within this budget",
    answer: `The system is unstable: its load is ${formatNumber(before.load)}. ${verdict} ${remedy}`,
    brief: `${verdict} ${remedy} That selection is marked.`,
    load: before.load,
    figure: selectionFigure(model, needed.protected, outcome),
    details: () => [
      {
        kind: "heading",
        text: `A selection that is stable, with ${describeBudget(model, needed.budget)}`,
      },
      { kind: "table", header: ["Step", "Protect"], rows },
    ],
  };
}

function unreachableReport(
  model: NamedSystem,
  result: Unreachable,
  outcome: ProtectOutcome,
): Report {
  const digits = digitsApart([result.target, Math.sqrt(result.floor)]);
  return {
    headline: "No budget reaches the target",
    answer:
      `Even with every ${channelNoun(model)} protected the H2 norm is ${formatNumber(Math.sqrt(result.floor), digits)}, ` +
      `which is above the target of ${formatNumber(result.target, digits)}.`,
    figure: selectionFigure(model, [], outcome),
  };
}

export function protectReport(model: NamedSystem, outcome: ProtectOutcome): Report {
  const { result, sweep } = outcome;
  if (result.kind === "unstable-drift") return unstableDriftReport(model);
  if (result.kind === "unreachable") return unreachableReport(model, result, outcome);
  const report =
    result.kind === "selected"
      ? selectionReport(model, result, outcome)
      : unstabilizedReport(model, result, outcome);
  if (sweep?.kind !== "swept") return report;
  const curve = (): string =>
    sweepFigure(sweep, { budgetUnit: budgetUnit(model), marker: result.budget });
  return {
    ...report,
    details: () => [...(report.details?.() ?? []), { kind: "figure", svg: curve() }],
  };
}

import type { SweepVerdict } from "@bilin/engine";
import { roundDown, sweepVerdict, type System } from "@bilin/engine/internal/verdicts";
import type { Sweep, SweepPoint, SweepResult } from "@bilin/optimizers";
import { digitsApart, formatNumber, formatPercent } from "../format.js";
import { beyondHelpAccount, sentences, type Account, type AccountOptions } from "./account.js";
import { standingFacts, standingSentence } from "./analyze.js";
import { numberCell, tableOf, type Cell, type Column, type Table } from "./blocks.js";
import { stakeName } from "./nouns.js";
import { formatAligned, soundDigits } from "./numbers.js";
import { proofSentence } from "./protect/confidence.js";
import { shareCell } from "./protect/picks.js";
import { gaugeOf } from "./units.js";

const USUAL_ROWS = 60;

/** The first budgets that remove half and nine tenths of what can be removed, or else the last one. */
export function describeReturns(
  model: System,
  budgets: readonly number[],
  { shares, of, most }: Omit<NonNullable<SweepVerdict["removed"]>, "limits">,
): string {
  const firstWith = (part: number): number => {
    const index = shares.findIndex((share) => share >= part * most);
    return index < 0 ? shares.length - 1 : index;
  };
  const [first, ...others] = new Set([firstWith(0.5), firstWith(0.9)]);
  const removes = (index: number): string =>
    `budget of ${formatNumber(budgets[index], 8)} removes ${formatPercent(shares[index])}`;
  const more = others.map((index) => ` A ${removes(index)}.`);
  return `A ${removes(first)} of ${stakeName(model, of)}.${more.join("")}`;
}

function describeGain(model: System, { budgets, before }: Sweep, verdict: SweepVerdict): string {
  const { removed, stableFrom } = verdict;
  if (removed) return describeReturns(model, budgets, removed);
  if (before.stable) return "No budget gains anything.";
  return stableFrom === null
    ? `No budget up to ${formatNumber(budgets.at(-1)!, 8)} was found to make it stable.`
    : `Among the budgets tried, the smallest that made it stable is ${formatNumber(stableFrom, 8)}.`;
}

function pointCell({ value, spread, optimal }: SweepPoint, digits: number): Cell {
  const text = formatAligned(value, digits);
  // A figure space in place of the star keeps the digits in line.
  if (!spread) return numberCell(value, text + (optimal ? "*" : "\u2007"));
  if (spread.unstable > 0) return numberCell(0, `${spread.unstable}/${spread.draws} unstable`);
  const deviation = spread.deviation < 1e-12 * value ? 0 : spread.deviation;
  return numberCell(value, `${text} ± ${formatNumber(deviation, 2)}`);
}

/** At most `most` places of `count`, evenly spread, with the first and the last. */
function evenPlaces(count: number, most: number): number[] {
  const stride = Math.max(1, Math.ceil((count - 1) / Math.max(1, most - 1)));
  return [...Array(count).keys()].filter((index) => index % stride === 0 || index === count - 1);
}

function budgetTable(sweep: Sweep, { removed }: SweepVerdict, shown: readonly number[]): Table {
  const { budgets, before, floor, curves, lowerBounds } = sweep;
  const digits = soundDigits(digitsApart([before.value, floor]) + 1, before);
  const cells = (cell: (index: number) => Cell): Cell[] => shown.map(cell);
  return tableOf([
    {
      header: "Budget",
      role: "name",
      cells: cells((i) => numberCell(budgets[i], formatNumber(budgets[i], 8))),
    },
    removed !== null && { header: "Removes", cells: cells((i) => shareCell(removed.shares[i])) },
    ...curves.map(({ method, points }, place): Column => ({
      header: method,
      role: place > 0 ? "minor" : undefined,
      cells: cells((i) => pointCell(points[i], digits)),
    })),
    {
      header: "Bound",
      cells: cells((i) => ({ value: roundDown(lowerBounds[i], digits), digits })),
    },
  ]);
}

export function sweepAccount(
  model: System,
  { result }: { readonly result: SweepResult },
  options: AccountOptions = {},
): Account {
  if (result.kind !== "swept") return beyondHelpAccount(model, result, options);
  const { budgets, before, floor, curves } = result;
  const headline = "What each budget buys";
  if (budgets.length === 0 || curves.length === 0)
    return { headline, findings: ["The sweep is empty."] };
  const verdict = sweepVerdict(model, result);
  const shown = evenPlaces(budgets.length, options.rows ?? USUAL_ROWS);
  const draws = curves.flatMap(({ points }) => points).find(({ spread }) => spread)?.spread?.draws;
  const { damageUnit } = gaugeOf(model);
  return {
    headline,
    table: budgetTable(result, verdict, shown),
    needsLegend: true,
    legend: sentences(
      `The table gives each method's damage, H2²${damageUnit && ` in ${damageUnit}`}`.concat(
        shown.length < budgets.length
          ? `, at ${shown.length} of the ${formatNumber(budgets.length)} budgets.`
          : ".",
      ),
      "No choice gets below the bound, and * marks those proven optimal.",
      draws !== undefined &&
        `A random method shows the mean and standard deviation of ${draws} draws.`,
    ),
    findings: [
      before.stable ? "" : standingSentence(model, before, floor),
      describeGain(model, result, verdict),
      verdict.stableFrom === null
        ? ""
        : proofSentence(verdict.proof, "the best result at every budget"),
    ].filter(Boolean),
    load: before.load,
    facts: standingFacts(model, before, floor),
  };
}

// Links that fail and are repaired: what is counted, and what is listed apart.
import {
  failureFigures,
  summarizeOutages,
  type FailureFigures,
} from "@bilin/engine/internal/verdicts";
import type { Channel, Failure, Island, NamedSystem } from "@bilin/model";
import { secondsIn } from "@bilin/model/internal";
import { formatNumber, formatPercent, plural, pluralOf } from "../format.js";
import { sentences, type Account, type Section } from "./account.js";
import { numberCell, tableOf, textBlock, type Cell, type Column, type Table } from "./blocks.js";
import { capitalized, edgeNoun, failureLabel, nodeNoun } from "./nouns.js";
import { formatAtMost } from "./numbers.js";

/** A sentence names at most this many failures. */
const MOST_NAMED = 2;
const MOST_LISTED = 200;

/** A time in the largest unit in which it is at least 1, such as "1.5 h". */
export function formatTime(seconds: number): string {
  const units = Object.entries(secondsIn);
  const [unit, length] = units.findLast(([, size]) => seconds >= size) ?? units[0];
  return `${formatNumber(seconds / length, 3)} ${unit}`;
}

/** Such as "110 MW", or "3 nodes" where no power is known. */
export function islandSize(model: NamedSystem, { nodes, power }: Island): string {
  if (power === undefined || !model.network?.grid) return plural(nodes, nodeNoun(model));
  return `${formatNumber(Number(power.toFixed(1)))} MW`;
}

/** What each of some failures or losses cuts off. */
export function islandColumns(model: NamedSystem, islands: readonly Island[]): Column[] {
  const isGrid = model.network?.grid !== undefined;
  const cells = (figure: (island: Island) => number | undefined): Cell[] =>
    islands.map(figure).map((value) => {
      const shown = Number(value?.toFixed(isGrid ? 1 : 12));
      return value === undefined ? "" : numberCell(shown, formatNumber(shown));
    });
  return [
    {
      header: `${capitalized(pluralOf(nodeNoun(model)))} cut off`,
      cells: cells(({ nodes }) => nodes),
    },
    { header: isGrid ? "MW cut off" : "Flow cut off", cells: cells(({ power }) => power) },
    { header: "Their load, MW", cells: cells(({ load }) => load), role: "minor" },
  ];
}

function timeColumns(
  rows: readonly (Pick<FailureFigures, "failuresPerYear" | "mttr"> | undefined)[],
): Column[] {
  const rates = rows.map((row) =>
    row ? numberCell(row.failuresPerYear, formatNumber(row.failuresPerYear, 3)) : "",
  );
  const times = rows.map((row) => (row ? numberCell(row.mttr, formatTime(row.mttr)) : ""));
  return [
    { header: "Fails a year", cells: rates, role: "minor" },
    { header: "Down for", cells: times, role: "minor" },
  ];
}

/** How often each purchase's links fail and for how long, where the links differ in that. */
export function failureColumns({ outages }: NamedSystem, channels: readonly Channel[]): Column[] {
  if (!outages) return [];
  const [first] = outages.failures;
  const differ = (["rate", "repairTime"] as const).map((name) =>
    outages.failures.some((failure) => failure[name] !== first[name]),
  );
  return timeColumns(channels.map(failureFigures(outages))).filter((_, column) => differ[column]);
}

function describeApart(model: NamedSystem, apart: readonly Failure[]): string | false {
  const named = apart
    .slice(0, MOST_NAMED)
    .map(
      (failure) => `${failureLabel(model, failure)} cuts off ${islandSize(model, failure.island!)}`,
    );
  const verb =
    apart.length === 1
      ? "splits the grid for over a second, and is"
      : "split the grid for over a second, and are";
  return (
    apart.length > 0 &&
    `${plural(apart.length, "failure")} ${verb} listed apart and not scored: ${named.join(", ")}${apart.length > named.length ? ", and so on" : ""}.`
  );
}

/** What is counted and what is not. Empty unless links fail and are repaired. */
export function outageStatement(model: NamedSystem): string {
  const { outages } = model;
  if (!outages) return "";
  const { apart, largestDownShare } = summarizeOutages({ outages });
  const pairs =
    outages.pairs.length > 0 &&
    `, and in ${plural(outages.pairs.length, "pair")} that cut the network`;
  const downPercent = formatAtMost(Math.max(100 * largestDownShare, 0.001), 2);
  const neglected = `${pairs ? "Other overlaps" : "Overlaps"} are neglected: a link is down at most ${downPercent}% of the time.`;
  return sentences(
    describeApart(model, apart),
    `Failures count one at a time${pairs || ""}.`,
    neglected,
  );
}

/** The model of outages, for the list of what an answer rests on. */
export function outageAssumptions(model: NamedSystem): string[] {
  const { outages, settings } = model;
  const { failuresPerYear, meanDown } = summarizeOutages({ outages: outages! });
  const { pairsApart, pairsLeftOut, harmless } = outages!;
  const carrier = settings.sharedNoise ? "group" : edgeNoun(model);
  const prevented = (settings.efficacy ?? 1) === 1 ? "its failures" : "a share of its failures";
  return [
    `The system is linear. Each exposed ${carrier} fails at random, by itself, has no weight while it is down, and is as new once repaired. Protection prevents ${prevented}.`,
    sentences(
      `There are ${formatNumber(failuresPerYear, 3)} failures a year, and on average ${formatNumber(meanDown, 2)} last at any moment.`,
      harmless.length > 0 &&
        `What would prevent no damage is never bought, which rules out ${formatNumber(harmless.length)} of the purchases.`,
      pairsApart > 0 &&
        `Not scored either: ${plural(pairsApart, "pair")} of failures that split the grid for over a second.`,
      pairsLeftOut.count > 0 &&
        `Left out for their number: ${plural(pairsLeftOut.count, "pair")} of failures that cut the network.`,
    ),
  ];
}

/** How much of the damage from outages comes from pairs, where that is worth saying. */
export function pairSentence(model: NamedSystem, excess: number): string {
  const share = summarizeOutages({ outages: model.outages! }).pairExcess / excess;
  if (!(share >= 0.01 && share <= 1)) return "";
  return `Pairs of failures that cut the network cause ${formatPercent(share)} of the damage from outages.`;
}

function apartTable(model: NamedSystem, apart: readonly Failure[]): Table {
  const times = apart.map(({ rate, repairTime }) => ({
    failuresPerYear: rate * secondsIn.y,
    mttr: repairTime,
  }));
  return tableOf([
    {
      header: capitalized(edgeNoun(model)),
      cells: apart.map((one) => failureLabel(model, one)),
      role: "name",
    },
    ...timeColumns(times),
    ...islandColumns(
      model,
      apart.map(({ island }) => island!),
    ),
  ]);
}

const WHY_APART =
  "The two parts then lose step, which no linear model describes, so they are not scored and never bought. Judge them by what they cut off.";

/** The long failures that split a grid. None unless there are some. */
export function apartSections(model: NamedSystem): Section[] {
  const all = model.outages ? summarizeOutages({ outages: model.outages }).apart : [];
  if (all.length === 0) return [];
  const apart = all.slice(0, MOST_LISTED);
  const explanation = sentences(
    "Each of these failures splits the grid for more than a second.",
    WHY_APART,
    all.length > apart.length &&
      `These are the first ${apart.length} of ${formatNumber(all.length)}, and the JSON has all.`,
  );
  return [{ title: "Listed apart", blocks: [textBlock(explanation), apartTable(model, apart)] }];
}

/** Takes the place of an answer where every failure is listed apart, as on a radial feeder. */
export function unscoredAccount(model: NamedSystem): Account | undefined {
  const { outages } = model;
  if (!outages?.failures.every(({ rate, island }) => island !== undefined || rate === 0))
    return undefined;
  const { apart } = summarizeOutages({ outages });
  if (apart.length === 0) return undefined;
  return {
    headline: "No failure can be scored, and these cut off most",
    table: apartTable(model, apart.slice(0, MOST_LISTED)),
    ...(apart.length > MOST_LISTED && { rowCount: apart.length }),
    findings: [`Every failure splits the grid for more than a second. ${WHY_APART}`],
  };
}

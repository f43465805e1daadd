import { terminalText, writeCsv } from "@bilin/graph";
import type { ChosenEdge } from "../record.js";
import { firstSettings, scenarioRows } from "../settings.js";
import { tallyGroups } from "./summarize.js";
import type { Findings, StudyRun } from "./types.js";

type Cell = string | number | boolean | null | undefined;
type Row = Partial<Record<string, Cell>>;

/** Programs may count on the places of these columns, so all others come after them. */
const firstColumns = [
  "network",
  ...firstSettings,
  ...["method", "seed", "budget", "status", "nodes", "edges", "noiseScale", "noiseFrom"],
  ...["loadBefore", "h2SquaredBefore", "loadAfter", "h2SquaredAfter", "noiseFree", "lowerBound"],
  ...["certifiedShare", "optimal", "timedOut", "cost", "protected", "neededBudget", "cause", "key"],
];

/** The column "cost" holds what a selection costs, so the setting of that name needs another. */
function columnOf(setting: string): string {
  return setting === "cost" ? "costColumn" : setting;
}

/** Every study has every column, so that the tables of several studies can be stacked. */
const runColumns = [
  ...new Set([
    ...firstColumns,
    ...["release", "relativeError", "mHzBefore", "mHzAfter"],
    ...scenarioRows.map(([setting]) => columnOf(setting)),
  ]),
];

/** People print these tables on terminals, so no name may carry a control character into them. */
function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const printable = (cell: Cell): Cell => (typeof cell === "string" ? terminalText(cell) : cell);
  return writeCsv(
    header,
    rows.map((row) => row.map(printable)),
  );
}

/** As the setting `protect` takes it. */
function flagName({ source, target, channel, node, group }: ChosenEdge): string {
  return source === undefined ? String(channel ?? node ?? group) : `${source}:${target}`;
}

function rowOf({ scenario: given, record, ...asked }: StudyRun): Row {
  const scenario: Row = Object.fromEntries(
    Object.entries(given).map(([setting, value]) => [columnOf(setting), value]),
  );
  if (record.status === "failed") return { ...asked, ...scenario, ...record };
  const { key, release, status, nodes, edges, model } = record;
  const { noise: noiseScale, ...settings } = model;
  const row = {
    ...asked,
    ...scenario,
    ...settings,
    noiseScale,
    key,
    release,
    status,
    nodes,
    edges,
  };
  if (record.status === "unstable-drift") return row;
  const before = {
    loadBefore: record.before.load,
    h2SquaredBefore: record.before.h2Squared,
    mHzBefore: record.before.mHz,
  };
  if (record.status === "unstable") return { ...row, ...before, neededBudget: record.neededBudget };
  const { after, noiseFree, lowerBound, certifiedShare, optimal, timedOut, cost } = record;
  return {
    ...row,
    ...before,
    ...{ loadAfter: after.load, h2SquaredAfter: after.h2Squared, mHzAfter: after.mHz },
    relativeError: record.relativeError,
    ...{ noiseFree, lowerBound, certifiedShare, optimal, timedOut, cost },
    protected: record.protected.map(flagName).join(","),
  };
}

/** A row for each run. */
export function runsCsv(runs: readonly StudyRun[]): string {
  const rows = runs.map(rowOf).map((row) => runColumns.map((column) => row[column]));
  return table(runColumns, rows);
}

/** A row for each purchase that a method chose at a budget. */
export function talliesCsv({ runs, tallies }: Findings): string {
  const groups = tallyGroups(runs);
  const rows = tallies.flatMap((tally, at) => {
    const { network, method, budget, selected, edges } = tally;
    const releases = new Set(groups[at].map(({ record }) => record.release));
    return edges.map(({ source, target, channel, node, group, chosen }) => [
      ...[network, method, budget, source, target, channel, chosen, selected, tally.runs],
      ...[node, group, [...releases].join(" ")],
    ]);
  });
  const header =
    "network,method,budget,source,target,channel,chosen,selected,runs,node,group,release";
  return table(header.split(","), rows);
}

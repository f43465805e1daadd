// Rankings by what a loss does: the damage of failures, and knock-outs.
import { failureFigures, type KnockOuts, type System } from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import type { KnockOut, Loading } from "@bilin/model/internal";
import { formatNumber, formatPercent, plural, pluralOf } from "../format.js";
import { sentences, type Account, type Section } from "./account.js";
import { numberCell, tableOf, textBlock, type Cell, type Column, type Table } from "./blocks.js";
import { channelNoun, channelTitle, edgeLabel, edgeNoun, threatNoun } from "./nouns.js";
import { islandColumns, islandSize } from "./outages.js";
import { purchaseColumns } from "./purchases.js";
import { damageHeader, formatDamage, gaugeOf } from "./units.js";

type ChannelKnockOut = KnockOuts["byChannel"][number];

const MOST_LISTED = 200;

/** What one failure of each of these channels costs. */
export function damageColumn(model: NamedSystem, picks: readonly number[]): Column {
  const figuresOf = failureFigures(model.outages!);
  const cells = picks.map((pick): Cell => {
    const { damage, island } = figuresOf(model.channels[pick]) ?? {};
    return damage ?? (island ? "apart" : "");
  });
  return { header: "Per failure", cells };
}

export const damageDefinition = "Per failure: the damage that one adds, summed over the seconds.";

/** The channels whose failures do the most damage, with their shares of `excess`. */
export function worstFailures(
  model: NamedSystem,
  excess: number,
  count: number,
): Pick<Account, "table" | "legend" | "rowCount"> {
  const excesses = model.channels
    .map(failureFigures(model.outages!))
    .map((figures) => (figures ? figures.excess + figures.pairExcess : 0));
  const picks = [...excesses.keys()].sort((a, b) => excesses[b] - excesses[a] || 0).slice(0, count);
  if (picks.length === 0) return {};
  const shared =
    model.outages!.pairs.length > 0 ? " A pair's damage is split between its two." : "";
  const shares = picks.map((pick) =>
    numberCell(excesses[pick] / excess, formatPercent(excesses[pick] / excess)),
  );
  return {
    table: tableOf([
      ...purchaseColumns(model, picks),
      damageColumn(model, picks),
      excess > 0 && excess < Infinity && { header: "Of the damage", cells: shares },
    ]),
    legend: `The ${pluralOf(channelNoun(model))} whose failures do most damage. ${damageDefinition}${shared}`,
  };
}

/** A knock-out that its error cannot tell from 0 is 0. */
function sizeOf({ value, error }: KnockOut): number {
  return Math.abs(value) <= error ? 0 : value;
}

/** The loss by which a channel is ranked. A grid's screening loses one circuit at a time. */
function rankedLoss({ network }: NamedSystem, lost: ChannelKnockOut): KnockOut {
  return network?.grid || lost.island ? (lost.oneCircuit ?? lost) : lost;
}

/** The channels whose loss leaves the network whole, by the falling size of their knock-outs. */
export function byKnockOut(
  model: NamedSystem,
  { byChannel }: KnockOuts,
): { channel: number; value: number }[] {
  return byChannel
    .map((lost) => rankedLoss(model, lost))
    .flatMap((loss, channel) => (loss.island ? [] : [{ channel, value: sizeOf(loss) }]))
    .map((row) => ({ ...row, rounded: Number(Math.abs(row.value).toPrecision(9)) }))
    .sort((a, b) => b.rounded - a.rounded || 0);
}

function loadingOf({ flow, rating }: Loading): number {
  return Math.abs(flow) / rating;
}

function loadingText(model: NamedSystem, loading: Loading): string {
  return `${edgeLabel(model, loading.edge)} at ${formatNumber(100 * loadingOf(loading), 3)}%`;
}

function knockOutColumns(
  model: NamedSystem,
  { byChannel }: KnockOuts,
  picks: readonly number[],
): Column[] {
  const rows = picks.map((pick) => byChannel[pick]);
  const cellOf = (lost: KnockOut | undefined): Cell => {
    if (!lost) return "";
    return lost.island ? numberCell(0, "splits") : sizeOf(lost);
  };
  const worst = rows.map((lost) => (lost.oneCircuit ?? lost).worstLoaded);
  const isGrid = model.network?.grid !== undefined;
  const main = rows.map((lost) => (isGrid ? rankedLoss(model, lost) : lost));
  const other = rows.map((lost) => (isGrid ? lost.oneCircuit && lost : lost.oneCircuit));
  return [
    { header: damageHeader(gaugeOf(model), "Knock-out"), cells: main.map(cellOf) },
    { header: isGrid ? "All circuits" : "One circuit", cells: other.map(cellOf), role: "minor" },
    {
      header: "Then worst loaded",
      cells: worst.map((loading) => (loading ? loadingText(model, loading) : "")),
    },
  ];
}

function describeLeader(
  model: System,
  { byChannel }: KnockOuts,
  [leader]: readonly { channel: number; value: number }[],
): string {
  if (!leader) return "";
  if (leader.value === 0) return "No loss that leaves the network whole changes the damage.";
  const title = channelTitle(model, model.channels[leader.channel]);
  const lost = byChannel[leader.channel];
  const name = rankedLoss(model, lost) === lost ? title : `one circuit of ${title}`;
  if (leader.value === Infinity) return `Without ${name} the system is unstable.`;
  const gauge = gaugeOf(model);
  const { noiseFree } = model;
  return sentences(
    `Losing ${name} for good ${leader.value > 0 ? "raises" : "lowers"} H2² most, by ${formatDamage(gauge, Math.abs(leader.value))}.`,
    noiseFree !== undefined &&
      `With nothing lost, and no ${threatNoun(model)} on the ${pluralOf(edgeNoun(model))}, it is ${formatDamage(gauge, noiseFree)}.`,
  );
}

/** The result of the screening: which losses of one circuit overload another. */
function describeOverloads(model: NamedSystem, { byChannel, intact }: KnockOuts): string {
  if (!intact) return "";
  const after = byChannel.flatMap((lost, channel) => {
    const { worstLoaded } = lost.oneCircuit ?? lost;
    return worstLoaded ? [{ channel, worstLoaded, share: loadingOf(worstLoaded) }] : [];
  });
  const before = `With nothing lost, the worst loaded is ${loadingText(model, intact)} of its rating.`;
  if (after.length === 0) return before;
  const worst = after.reduce((a, b) => (b.share > a.share ? b : a));
  const overloads = after.filter(
    ({ share }) => share > Math.max(1, loadingOf(intact) + 0.01),
  ).length;
  const count = overloads === 0 ? "No loss makes" : `${formatNumber(overloads)} of the losses make`;
  const lost = model.channels[worst.channel].label;
  return `${before} ${count} ${loadingOf(intact) > 1 ? "that worse" : "an overload"}, and the highest loading is ${loadingText(model, worst.worstLoaded)}, without ${lost}.`;
}

function splitting({ byChannel }: KnockOuts): number[] {
  const size = (channel: number): number =>
    byChannel[channel].island!.power ?? byChannel[channel].island!.nodes;
  return [...byChannel.keys()]
    .filter((channel) => byChannel[channel].island)
    .sort((a, b) => size(b) - size(a));
}

function describeSplits(model: NamedSystem, knockOuts: KnockOuts): string {
  const channels = splitting(knockOuts);
  if (channels.length === 0) return "";
  const [first] = channels;
  const size = islandSize(model, knockOuts.byChannel[first].island!);
  const label = model.channels[first].label;
  if (channels.length === 1)
    return `Losing ${label} splits the network and cuts off ${size}, so it has no figure.`;
  return `Losing any of ${plural(channels.length, channelNoun(model))} splits the network, so they have no figure. ${label} cuts off most: ${size}.`;
}

function splitTable(model: NamedSystem, { byChannel }: KnockOuts, picks: readonly number[]): Table {
  const islands = picks.map((pick) => byChannel[pick].island!);
  return tableOf([...purchaseColumns(model, picks).slice(0, 4), ...islandColumns(model, islands)]);
}

const WHY_NO_FIGURE = "The two parts then drift apart for good, so the damage has no finite value.";

function splitSections(model: NamedSystem, knockOuts: KnockOuts): Section[] {
  const picks = splitting(knockOuts).slice(0, MOST_LISTED);
  if (picks.length === 0) return [];
  const blocks = [textBlock(WHY_NO_FIGURE), splitTable(model, knockOuts, picks)];
  return [{ title: "Losses that split the network", blocks }];
}

/** For a network without any cycle. */
function onlySplitsAccount(model: System, knockOuts: KnockOuts, rows: number): Account {
  const picks = splitting(knockOuts);
  return {
    headline: `The ${pluralOf(channelNoun(model))} whose loss cuts off most`,
    table: splitTable(model, knockOuts, picks.slice(0, rows)),
    rowCount: picks.length,
    findings: [`Every loss splits the network. ${WHY_NO_FIGURE}`],
    ignoresNoise: true,
  };
}

export function knockOutAccount(model: System, knockOuts: KnockOuts, rows: number): Account {
  const ranked = byKnockOut(model, knockOuts);
  if (ranked.length === 0 && knockOuts.byChannel.length > 0)
    return onlySplitsAccount(model, knockOuts, rows);
  const picks = ranked.slice(0, rows).map(({ channel }) => channel);
  const noun = channelNoun(model);
  const named = purchaseColumns(model, picks).filter(
    ({ header }) => !knockOuts.intact || !["Name", "kV"].includes(header),
  );
  const table = tableOf([...named, ...knockOutColumns(model, knockOuts, picks)]);
  const findings = [
    describeLeader(model, knockOuts, ranked),
    describeOverloads(model, knockOuts),
    describeSplits(model, knockOuts),
  ];
  return {
    headline: `The ${pluralOf(noun)} whose loss matters most`,
    ...(picks.length > 0 && { table, rowCount: ranked.length }),
    legend: sentences(
      `A knock-out is how far the damage, H2², rises if this ${noun} alone is lost for good.`,
      table.header.includes("All circuits") && "Of parallel circuits, one is lost at a time.",
    ),
    needsLegend: true,
    findings: findings.filter(Boolean),
    details: splitSections(model, knockOuts),
    ignoresNoise: true,
  };
}

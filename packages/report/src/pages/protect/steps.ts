import type { Defence } from "@bilin/engine";
import type { Channel, NamedSystem } from "@bilin/model";
import type { Selection, Step } from "@bilin/optimizers";
import { digitsApart, formatNumber, formatPercent, pluralOf } from "../../format.js";
import { edgesOf } from "../../parts.js";
import { capitalized, channelNoun, channelTitle, edgeNoun } from "../../words.js";
import type { Section } from "../outcome.js";
import type { Block, Cell } from "../page.js";
import { gaugeOf, reading } from "../units.js";

/** One column of a table with a row for each pick. */
export interface Column {
  readonly header: string;
  readonly cells: readonly Cell[];
}

export function tableOf(columns: readonly Column[]): Block {
  const rows = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  return { kind: "table", header: columns.map(({ header }) => header), rows };
}

/** Whether some step's gain or value was too dear to compute exactly. */
export function hasEstimates(steps: readonly Step[]): boolean {
  return steps.some(({ gain, value }) => Number.isNaN(gain) || Number.isNaN(value));
}

export function gainOf({ gain, estimatedGain = NaN }: Step): number {
  return Number.isNaN(gain) ? estimatedGain : gain;
}

export function valueOf({ value, estimatedValue = NaN }: Step): number {
  return Number.isNaN(value) ? estimatedValue : value;
}

/** After each step, the share of the avoidable damage that is gone. For a stable start. */
export function removedShares({ before, steps }: Selection): number[] {
  let removed = 0;
  return steps.map((step) => {
    removed += gainOf(step);
    return before.excess > 0 ? Math.min(1, removed / before.excess) : 0;
  });
}

/** The voltages of a bus, or of a line's ends: "345", or "345/138" for a transformer. */
function voltageOf({ network }: NamedSystem, channel: Channel): string {
  if (!network?.grid || channel.group !== undefined) return "";
  const { source, target } = network.edges[channel.index];
  const buses = channel.node === undefined ? [source, target] : [channel.node];
  const levels = buses.flatMap((node) => network.nodes[node].bus?.kv || []);
  return [...new Set(levels)].map((kv) => formatNumber(kv)).join("/");
}

/** What the purchases are: their names, and whatever else the file says of them. */
export function purchaseColumns(model: NamedSystem, picks: readonly number[]): Column[] {
  const channels = picks.map((pick) => model.channels[pick]);
  const columns: Column[] = [
    { header: "Step", cells: channels.map((_, index) => index + 1) },
    { header: "Protect", cells: channels.map((channel) => channelTitle(model, channel)) },
  ];
  const voltages = channels.map((channel) => voltageOf(model, channel));
  if (voltages.some(Boolean)) columns.push({ header: "kV", cells: voltages });
  const { flows } = model;
  if (channels.some(({ source }) => source === undefined) && model.network) {
    const header = capitalized(pluralOf(edgeNoun(model)));
    columns.push({ header, cells: channels.map((channel) => edgesOf(channel).length) });
  } else if (flows) {
    const cells = channels.map(({ index }) => ({
      value: Math.abs(flows[index]),
      digits: 4,
      text: formatNumber(Math.abs(flows[index])),
    }));
    columns.push({ header: model.network?.grid ? "Flow (MW)" : "Flow", cells });
  }
  if (model.hasCosts) columns.push({ header: "Cost", cells: channels.map(({ cost }) => cost) });
  return columns;
}

function gainCell(step: Step): Cell {
  if (step.load === undefined) return Number.isNaN(gainOf(step)) ? "–" : gainOf(step);
  return `${step.value < Infinity ? "stabilises: " : ""}load ${formatNumber(step.load)}`;
}

function effectColumns(model: NamedSystem, selection: Selection): Column[] {
  const { before, steps } = selection;
  const gauge = gaugeOf(model);
  const sizes = steps.map((step) => reading(gauge, valueOf(step)));
  const ends = [before.value, selection.after.value].map((value) => reading(gauge, value));
  const digits = Math.min(digitsApart(ends) + 2, digitsApart([ends[0], ...sizes]));
  const qualifier = hasEstimates(steps) ? ", estimated" : "";
  const columns: Column[] = [
    { header: `Gain${qualifier}`, cells: steps.map(gainCell) },
    {
      header: `${gauge.label} afterwards${gauge.unit && ` (${gauge.unit})`}${qualifier}`,
      cells: sizes.map((value) => (Number.isNaN(value) ? "–" : { value, digits })),
    },
  ];
  if (!before.stable) return columns;
  const cells = removedShares(selection).map((share) =>
    Number.isNaN(share) ? "–" : { value: 100 * share, digits: 3, text: formatPercent(share) },
  );
  return [...columns, { header: `Avoidable damage removed so far${qualifier}`, cells }];
}

/** The decision, a row for each purchase. */
export function stepsSection(
  model: NamedSystem,
  selection: Selection,
  { robust }: Defence,
): Section {
  const columns = [
    ...purchaseColumns(model, selection.protected),
    ...effectColumns(model, selection),
  ];
  const sentences = ["Each row counts the steps above it as taken."];
  if (hasEstimates(selection.steps)) {
    sentences.push(
      "The figures for single steps are estimates. Those before and after the whole choice are exact.",
    );
  }
  if (robust) {
    const cells = robust.map((holds): Cell => (holds ? { text: "yes", tone: "good" } : "no"));
    columns.push({ header: "Robust", cells });
    sentences.push("A robust pick is also chosen under every other assumption that was tried.");
  }
  return {
    title: `The ${pluralOf(channelNoun(model))} to protect`,
    blocks: [{ kind: "text", text: sentences.join(" ") }, tableOf(columns)],
  };
}

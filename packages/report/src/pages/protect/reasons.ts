import type { Defence } from "@bilin/engine";
import type { NamedSystem } from "@bilin/model";
import type { Selection } from "@bilin/optimizers";
import { formatNumber, formatPercent, listSome, pluralOf } from "../../format.js";
import { channelNoun, channelTitle, nodeNoun, nodeTitle } from "../../words.js";
import type { Block, Cell } from "../page.js";
import { gainOf, tableOf } from "./steps.js";

function factorBlocks(model: NamedSystem, selection: Selection, { reasons }: Defence): Block[] {
  if (!reasons) return [];
  const names = selection.protected.map((pick) => channelTitle(model, model.channels[pick]));
  const text =
    `Three things make it worth protecting one ${channelNoun(model)} rather than another. Noise is how much its strength ` +
    `fluctuates. Motion is how much moves across it. Reach is how far a push there carries to what ` +
    `is observed. The gain is their product, less the overlap with the picks before it.`;
  // An overlap this small beside the gain is rounding error.
  const overlaps = reasons.map(({ noise, motion, reach, overlap }) =>
    Math.abs(overlap) < 1e-9 * noise * motion * reach ? 0 : overlap,
  );
  const column = (
    header: string,
    values: readonly number[],
  ): { header: string; cells: Cell[] } => ({
    header,
    cells: values.map((value) => ({ value, digits: 3 })),
  });
  const table = tableOf([
    { header: "Protect", cells: names },
    column(
      "Noise",
      reasons.map(({ noise }) => noise),
    ),
    column(
      "× Motion",
      reasons.map(({ motion }) => motion),
    ),
    column(
      "× Reach",
      reasons.map(({ reach }) => reach),
    ),
    column("− Overlap", overlaps),
    column("= Gain", selection.steps.map(gainOf)),
  ]);
  return [{ kind: "text", text }, table];
}

function describeBeneficiaries(model: NamedSystem, { beneficiaries = [] }: Defence): string[] {
  if (beneficiaries.length === 0) return [];
  const names = beneficiaries.map(
    ({ node, share }) => `${nodeTitle(model, node)} (${formatPercent(share)})`,
  );
  return [
    `The ${pluralOf(nodeNoun(model))} that benefit most, with their shares of the benefit: ${listSome(names, 10)}.`,
  ];
}

function describeRunnerUp(
  model: NamedSystem,
  { steps }: Selection,
  { runnerUp }: Defence,
): string[] {
  if (!runnerUp) return [];
  const channel = model.channels[runnerUp.channel];
  const price = model.hasCosts ? ` at a cost of ${formatNumber(channel.cost)}` : "";
  const lastGain = gainOf(steps[steps.length - 1]);
  const beside = Number.isFinite(lastGain) ? ` The last pick gains ${formatNumber(lastGain)}.` : "";
  return [
    `The runner-up is ${channelTitle(model, channel)}. Protected as well, it would gain ${formatNumber(runnerUp.gain)}${price}.${beside}`,
  ];
}

/** Why each pick gains what it does, who benefits, and what just missed. */
export function reasonBlocks(model: NamedSystem, selection: Selection, defence: Defence): Block[] {
  if (selection.steps.length === 0) return [];
  const sentences = [
    ...describeBeneficiaries(model, defence),
    ...describeRunnerUp(model, selection, defence),
  ];
  return [
    ...factorBlocks(model, selection, defence),
    ...sentences.map((text): Block => ({ kind: "text", text })),
  ];
}

// Why each pick gains what it does, who benefits, and what just missed.
import type { Defence, Reasons } from "@bilin/engine";
import type { NamedSystem } from "@bilin/model";
import type { Selection } from "@bilin/optimizers";
import { formatNumber, formatPercent, listSome, pluralOf } from "../../format.js";
import { sentences, type Section } from "../account.js";
import { tableOf, textBlock, type Cell, type Column } from "../blocks.js";
import { channelNoun, channelTitle, nodeNoun, nodeTitle } from "../nouns.js";
import { purchaseColumns } from "../purchases.js";
import { damageHeader, formatDamage, gaugeOf } from "../units.js";
import { gainOf, hasEstimates } from "./picks.js";

function factorColumns(reasons: readonly Reasons[]): Column[] {
  const column = (header: string, factor: (reason: Reasons) => number): Column => ({
    header,
    cells: reasons.map((reason) => ({ value: factor(reason), digits: 3 })),
    role: "minor",
  });
  return [
    column("Noise", ({ noise }) => noise),
    column("Motion", ({ motion }) => motion),
    column("Reach", ({ reach }) => reach),
    // An overlap this small beside the gain is rounding error.
    column("Overlap", ({ noise, motion, reach, overlap }) =>
      Math.abs(overlap) < 1e-9 * noise * motion * reach ? 0 : overlap,
    ),
  ];
}

function gainColumn(model: NamedSystem, { before, steps }: Selection): Column | false {
  const header = damageHeader(gaugeOf(model), hasEstimates(steps) ? "Estimated gain" : "Gain");
  return before.stable && { header, cells: steps.map(gainOf) };
}

function describeBeneficiaries(
  model: NamedSystem,
  { beneficiaries = [] }: Defence,
): string | false {
  const names = beneficiaries.map(
    ({ node, share }) => `${nodeTitle(model, node)} (${formatPercent(share)})`,
  );
  return (
    names.length > 0 &&
    `The ${pluralOf(nodeNoun(model))} whose own fluctuations fall most, with their shares of that fall: ${listSome(names)}.`
  );
}

function describeRunnerUp(model: NamedSystem, { runnerUp }: Defence): string | undefined {
  if (!runnerUp) return undefined;
  const channel = model.channels[runnerUp.channel];
  const price = model.hasCosts ? `, at a cost of ${formatNumber(channel.cost)}` : "";
  const gain = formatDamage(gaugeOf(model), runnerUp.gain);
  return `Next in line is ${channelTitle(model, channel)}, which would lower H2² by ${gain}${price}.`;
}

export function reasonsSection(
  model: NamedSystem,
  selection: Selection,
  defence: Defence,
): Section {
  const { reasons, robust } = defence;
  const explanation = sentences(
    reasons &&
      `Three things make it worth protecting one ${channelNoun(model)} rather than another. Noise is how much its strength ` +
        "fluctuates. Motion is how much moves across it. Reach is how far a push there carries to what " +
        "is observed. The gain is their product, less the overlap with the picks before it.",
    robust && "A robust pick is also chosen under every other assumption that was tried.",
  );
  const figures = [
    ...factorColumns(reasons ?? []),
    gainColumn(model, selection),
    robust && {
      header: "Robust",
      cells: robust.map((holds): Cell => (holds ? { text: "yes", tone: "good" } : "no")),
    },
  ];
  const others = sentences(describeBeneficiaries(model, defence), describeRunnerUp(model, defence));
  const table = tableOf([...purchaseColumns(model, selection.protected).slice(0, 2), ...figures]);
  return {
    title: "Why these",
    blocks: [
      ...(explanation ? [textBlock(explanation)] : []),
      ...(table.header.length > 2 ? [table] : []),
      ...(others ? [textBlock(others)] : []),
    ],
  };
}

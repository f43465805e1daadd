import type { Model } from "@bilin/graph";
import type { RankedChannel, Ranking } from "@bilin/optimizers";
import type { Outcome } from "@bilin/report";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { openCheckedNet, printed } from "../../model.js";
import {
  checkFormatsFit,
  edgeFormats,
  exporting,
  printBeyondHelp,
  writeOutputs,
} from "../../results.js";
import { counted, figure, paragraph, percent } from "../../text/format.js";
import { modelText, purchaseNoun, standingSentence } from "../../text/model.js";
import { table } from "../../text/table.js";

interface RankFlags extends ModelFlags, OutFlags {
  readonly rows?: number;
}

const USUAL_ROWS = 30;

function rankingText(
  model: Model,
  { before, channels }: Ranking,
  rows = USUAL_ROWS,
): (string | false)[] {
  const edge = purchaseNoun(model);
  const { stable, excess } = before;
  const hasBounds = channels.slice(0, rows).some(({ gainBound }) => gainBound !== undefined);
  const gainOf = ({ gain, gainBound }: RankedChannel): number => gain ?? gainBound ?? 0;
  return [
    modelText(model),
    paragraph(standingSentence(before, model.noiseFree)),
    channels.length > 0 &&
      table(channels.slice(0, rows), [
        { title: "#", cell: (_, index) => String(index + 1) },
        { title: edge, align: "left", cell: ({ channel }) => model.channels[channel].label },
        model.hasCosts && { title: "cost", cell: ({ channel }) => figure(model.costs[channel], 6) },
        stable && {
          title: hasBounds ? "gain at most" : "gain",
          cell: (row) => figure(gainOf(row)),
        },
        stable &&
          excess > 0 && { title: "of the excess", cell: (row) => percent(gainOf(row) / excess) },
        !stable && { title: "load gradient", cell: ({ loadGradient }) => figure(loadGradient!) },
        { title: "harm", cell: ({ harm }) => (harm === Infinity ? "unstable" : figure(harm)) },
        stable && { title: "gradient", cell: ({ gradient }) => figure(gradient!) },
      ]),
    channels.length > rows &&
      paragraph(`${counted(channels.length - rows, `more ${edge}`)}: see --rows, --json or --out.`),
    paragraph(
      stable
        ? `Gain: how far H2² falls if this ${edge} alone is protected. Gradient: how fast H2² grows with its noise variance.`
        : `An unstable system has no gains. Load gradient: how fast the load grows with this ${edge}'s noise variance.`,
      hasBounds &&
        "On a network of this size the gains are upper bounds, and the order follows those.",
      `Harm: how far H2² rises above the floor if it alone is attacked.`,
      "The scores overlap, so use `bilin protect` to choose several.",
    ),
  ];
}

export async function run(job: Job, flags: RankFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, edgeFormats);
  const session = await openCheckedNet(job, flags, net, (input) => checkFormatsFit(input, outputs));
  // Where only the leading rows are shown, a large network need not be solved for the others.
  const showsAll = flags.json || outputs.length > 0;
  const rows = flags.rows ?? (showsAll ? undefined : USUAL_ROWS);
  const { model, result, answer } = await session.solveRank({ rows });
  const outcome = (): Outcome => ({ kind: "rank", result });
  if (result.kind === "unstable-drift") {
    printBeyondHelp(job, model, answer, result);
    return writeOutputs(job, model, outputs, outcome);
  }
  job.print({
    json: () => printed(answer),
    text: () => rankingText(model, result, flags.rows),
  });
  await writeOutputs(job, model, outputs, outcome, exporting(job, { model, result, answer }));
}

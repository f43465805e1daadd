import type { Model } from "@bilin/graph";
import type { Sweep } from "@bilin/optimizers";
import type { Outcome } from "@bilin/report";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SearchFlags } from "../../flags/search.js";
import type { Job } from "../../job.js";
import { openNet, printed } from "../../model.js";
import { exporting, printBeyondHelp, tableFormats, writeOutputs } from "../../results.js";
import { searchOptions, watchingPlugins } from "../../search.js";
import { aligned, digitsToTell, figure, paragraph } from "../../text/format.js";
import { modelText, soundDigits, standingSentence } from "../../text/model.js";
import { table, type Column } from "../../text/table.js";

interface SweepFlags extends ModelFlags, SearchFlags, OutFlags {
  readonly budgets?: readonly number[] | "all";
  readonly budget?: number;
  readonly methods?: readonly string[];
  readonly draws?: number;
}

function sweepText(model: Model, { budgets, lowerBounds, before, floor, curves }: Sweep): string[] {
  const digits = soundDigits(digitsToTell(before.value, floor) + 1, before);
  const shown = (value: number): string =>
    value === Infinity ? "unstable" : aligned(value, digits);
  const columns = curves.map(({ method, points }): Column<number> => ({
    title: `${method} `,
    cell(_, row) {
      const { value, spread, optimal } = points[row];
      if (!spread) return shown(value) + (optimal ? "*" : " ");
      if (spread.unstable > 0) return `${spread.unstable}/${spread.draws} unstable `;
      return `${shown(value)} ± ${figure(spread.deviation < 1e-12 * value ? 0 : spread.deviation, 2)} `;
    },
  }));
  const draws = curves.flatMap(({ points }) => points).find(({ spread }) => spread)?.spread?.draws;
  return [
    modelText(model),
    paragraph(
      standingSentence(before, model.noiseFree),
      "H2² at each budget, where lower is better:",
    ),
    table(budgets, [
      { title: "budget", cell: (budget) => figure(budget, 8) },
      ...columns,
      { title: "bound", cell: (_, row) => shown(lowerBounds[row]) },
    ]),
    paragraph(
      "No choice within a budget gets below its bound, and * marks those proven optimal.",
      draws !== undefined &&
        `A random method shows the mean and standard deviation of ${draws} draws.`,
    ),
  ];
}

export async function run(job: Job, flags: SweepFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, tableFormats);
  const { budget, budgets, methods, draws } = flags;
  const options = { ...(await searchOptions(job, flags)), budget, budgets, methods, draws };
  const session = await openNet(job, flags, net);
  const { model, result, answer } = await watchingPlugins(flags, session.solveSweep(options));
  const outcome = (): Outcome => ({ kind: "sweep", result });
  if (result.kind === "unstable-drift") {
    printBeyondHelp(job, model, answer, result);
    return writeOutputs(job, model, outputs, outcome);
  }
  const json = (): object => printed(answer);
  job.print({ json, text: () => sweepText(model, result) });
  await writeOutputs(job, model, outputs, outcome, exporting(job, { model, result, answer }));
}

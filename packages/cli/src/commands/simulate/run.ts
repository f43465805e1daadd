import type { SimulateOptions, SolvedSimulate } from "@bilin/engine";
import { simulationTable } from "@bilin/engine/internal/options";
import { InputError } from "@bilin/lyapunov";
import { pickOptions } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import {
  ensembleAccount,
  ensembleWarnings,
  failuresAccount,
  momentsAccount,
  responseAccount,
  type Account,
  type AccountOptions,
} from "@bilin/report/internal/words";
import type { OutFlags } from "../../flags/output.js";
import type { SelectionFlags } from "../../flags/search.js";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";
import { openNet } from "../../model.js";
import { drawReport } from "../../report.js";
import { searchOptions, watchingPlugins } from "../../search.js";
import { printAnswer } from "../../text/account.js";
import { refuseSelection } from "../protect/refusal.js";
import { drawMoments, drawResponse } from "./drawings.js";
import { timelineCsv } from "./series.js";

type SimulateFlags = Omit<SimulateOptions, keyof SelectionFlags> & SelectionFlags & OutFlags;
type Simulated = Exclude<SolvedSimulate, { kind: "no-selection" }>;

const SAMPLES = 3;

/** The paths to record: some if they are to be written, and else none. */
function recording({ samples, replay, points, out }: SimulateFlags): SimulateOptions {
  if (out) return replay ? {} : { samples: samples ?? SAMPLES };
  if ((samples ?? replay ?? points) === undefined) return {};
  throw new InputError(
    "bad-option",
    "--samples, --replay and --points pick what is written. Add --out paths.csv.",
  );
}

function accountOf(solved: Simulated, options: AccountOptions): Account {
  if (solved.kind === "failures") return failuresAccount(solved.model, solved);
  if (solved.kind === "moments") return momentsAccount(solved);
  if (solved.kind === "response") return responseAccount(solved);
  return ensembleAccount(
    solved.model,
    { result: solved.result, protected: solved.chosen },
    options,
  );
}

function draw(output: Output, solved: Simulated): Promise<string> {
  if (solved.kind === "failures") {
    return drawReport(output, solved.model, { ...solved, kind: "simulate-failures" });
  }
  if (solved.kind === "moments") return drawMoments(solved);
  if (solved.kind === "response") return drawResponse(solved);
  const { model, result, chosen } = solved;
  const [paths, protectedPaths] = solved.paths;
  return drawReport(output, model, {
    kind: "simulate",
    result,
    paths,
    protectedPaths,
    protected: chosen,
  });
}

/** An estimate, or a comparison of two, whose warnings name flags. */
function withFlags<Result extends object>(result: Result): Result {
  const { warnings, before, after } = result as {
    warnings?: readonly { message: string }[];
    before?: object;
    after?: object;
  };
  return {
    ...result,
    ...(warnings && {
      warnings: warnings.map((one) => ({ ...one, message: asFlags(one.message) })),
    }),
    ...(before && after && { before: withFlags(before), after: withFlags(after) }),
  };
}

export async function run(job: Job, flags: SimulateFlags, net: string): Promise<void> {
  const isSampled = flags.attack === undefined && !flags.moments;
  const recorded = isSampled ? recording(flags) : {};
  const outputs = job.plan(flags.out, isSampled ? ["csv", "svg", "html"] : ["csv", "svg"]);
  const { budget, reach, method } = flags;
  const search = await searchOptions(job, flags);
  const session = await openNet(job, flags, net);
  const simulation = session.solveSimulate({
    ...pickOptions(simulationTable, flags),
    ...recorded,
    ...{ ...search, plugin: flags.plugin && search.plugin, budget, reach, method },
  });
  const solved = await watchingPlugins(flags, simulation);
  if (solved.kind === "no-selection") return refuseSelection(job, solved);
  if (flags.json && solved.kind === "ensemble") job.note(...ensembleWarnings(solved.result));
  const answer = withFlags(solved.answer);
  printAnswer(job, { ...solved, answer }, (options) => accountOf(solved, options));
  for (const output of outputs) {
    job.write(
      output,
      output.format === "csv"
        ? timelineCsv(solved.timelines(), solved.kind === "failures" ? "failures" : "time")
        : await draw(output, solved),
    );
  }
}

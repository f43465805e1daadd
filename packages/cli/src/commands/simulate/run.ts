import type { SimulateOptions, SolvedSimulate } from "@bilin/engine";
import { simulationTable } from "@bilin/engine/internal/options";
import { InputError } from "@bilin/lyapunov";
import { pickOptions } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import type { OutFlags } from "../../flags/output.js";
import type { SelectionFlags } from "../../flags/search.js";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";
import { openNet, printed } from "../../model.js";
import { drawReport } from "../../report.js";
import { searchOptions, watchingPlugins } from "../../search.js";
import { refuseSelection } from "../protect/refusal.js";
import { ensembleText, ensembleWarnings } from "./ensemble-text.js";
import { momentsDrawing, momentsText } from "./moments-text.js";
import { responseDrawing, responseText } from "./response-text.js";
import { scenarioText } from "./scenario-text.js";
import { drawTimelines, timelineCsv } from "./series.js";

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

function textOf(solved: Simulated): (string | undefined)[] {
  if (solved.kind === "ensemble") return ensembleText(solved);
  return solved.kind === "moments" ? momentsText(solved) : responseText(solved);
}

function draw(output: Output, solved: Simulated): Promise<string> {
  if (solved.kind === "moments") return drawTimelines(momentsDrawing(solved));
  if (solved.kind === "response") return drawTimelines(responseDrawing(solved));
  const { model, chosen } = solved;
  const [paths, protectedPaths] = solved.paths;
  const result = withFlags(solved.result);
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
  if (flags.json && solved.kind === "ensemble") job.note(...ensembleWarnings(solved));
  job.print({
    json: () => withFlags(printed(solved.answer)),
    text: () => [...scenarioText(solved), ...textOf(solved)],
  });
  for (const output of outputs) {
    job.write(
      output,
      output.format === "csv" ? timelineCsv(solved.timelines()) : await draw(output, solved),
    );
  }
}

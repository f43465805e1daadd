import { join } from "node:path";
import { reproduce, verdictText, type ExperimentName } from "@bilin/paper";
import { plural } from "@bilin/report/format";
import type { OutputFlags } from "../../flags/output.js";
import { explainingFailure, fs } from "../../io/fs.js";
import { planOutput, replaceFile } from "../../io/output.js";
import type { Job } from "../../job.js";
import { commandLine } from "../../report.js";
import { paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";
import { bundledAirports } from "./bundled-airports.js";
import { readOpenFlights } from "./openflights.js";

interface ReproduceFlags extends OutputFlags {
  readonly out: string;
  readonly openflights?: string;
  readonly only?: readonly ExperimentName[];
  readonly seed?: number;
}

export async function run(job: Job, flags: ReproduceFlags): Promise<void> {
  const { out, openflights, only, seed } = flags;
  const airports =
    openflights === undefined ? bundledAirports : await readOpenFlights(openflights, job.load);
  if (!fs.existsSync(out)) {
    explainingFailure(`--out ${out} cannot be made`, () => fs.mkdirSync(out, { recursive: true }));
  }
  const [index] = job.plan([join(out, "index.html")], ["html"]);

  const { progress } = job;
  const result = await reproduce({ only, seed, airports, command: commandLine(), progress });
  const { claims, summary, files } = result;
  const { "index.html": page, ...evidence } = files;
  for (const [name, text] of Object.entries(evidence)) {
    replaceFile(planOutput("--out", join(out, name), ["svg", "csv"]), text);
  }
  replaceFile(index, page);

  job.print({
    json: () => ({ seed: result.seed, claims, files: Object.keys(files) }),
    text: () => [
      table(claims, [
        { title: "experiment", align: "left", cell: ({ experiment }) => experiment },
        { title: "verdict", align: "left", cell: ({ verdict }) => verdictText(verdict) },
        { title: "the paper says", align: "left", cell: ({ paper }) => paper },
      ]),
      paragraph(
        summary,
        `Open ${index.path} for the evidence; ${plural(Object.keys(evidence).length, "file")} of figures and data lie beside it.`,
      ),
    ],
  });
}

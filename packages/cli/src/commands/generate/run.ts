import {
  describeInput,
  generateNetwork,
  exportFormats,
  writeNetwork,
  type WriteFormat,
} from "@bilin/graph";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { networkFile } from "../../network-file.js";

interface GenerateFlags extends OutFlags {
  readonly seed?: number;
  readonly directed?: boolean;
  readonly format?: WriteFormat;
}

export async function run(job: Job, flags: GenerateFlags, spec: string): Promise<void> {
  const outputs = job.plan(flags.out, exportFormats);
  const network = await generateNetwork(spec, flags);
  job.note(...network.notes);
  for (const output of outputs) job.write(output, await networkFile(job, network, output.format));
  if (outputs.length > 0 && !flags.json) return;
  const text = flags.json ? "" : await networkFile(job, network, flags.format ?? "csv");
  job.print({
    json: () => ({
      network: describeInput(network).summary,
      ...(JSON.parse(writeNetwork(network, "json")) as object),
    }),
    text: () => [String(text).trimEnd()],
  });
}

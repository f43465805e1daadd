import { runStudy } from "@bilin/study";
import { exitCodes } from "../../failure.js";
import type { OutputFlags } from "../../flags/output.js";
import type { PluginFlags } from "../../flags/search.js";
import { interruptible } from "../../io/interrupt.js";
import type { Job } from "../../job.js";
import { pluginFiles } from "./plugins.js";
import { failureText, studyText } from "./text.js";

interface StudyFlags extends PluginFlags, OutputFlags {
  readonly out: string;
  readonly threads?: number;
  readonly queue?: string;
  readonly patience?: number;
  readonly recompute?: boolean;
  readonly hedge?: boolean;
}

export async function run(job: Job, flags: StudyFlags, plan: string): Promise<void> {
  const { out, threads, queue, patience, recompute, hedge } = flags;
  const plugins = await pluginFiles(job, flags);
  const notice = (text: string): void => job.note(text);
  const study = await interruptible((signal) => {
    signal.addEventListener("abort", () => notice("Run the same command again to resume."));
    const { progress } = job;
    const asked = { out, threads, queue, patience, recompute, hedge, plugins };
    return runStudy(plan, { ...asked, signal, progress, notice });
  });
  const { runs, resumed, release, files, methods, tallies, hedges } = study;
  const failed = methods.reduce((sum, method) => sum + method.failed, 0);
  job.print({
    json: () => ({
      release,
      runs: runs.length,
      resumed,
      failed,
      files,
      methods,
      chosen: tallies,
      hedges,
    }),
    text: () => studyText(study),
  });
  if (failed === 0) return;
  process.stderr.write(`bilin: ${failureText(study)}\n`);
  process.exitCode = exitCodes.badInput;
}

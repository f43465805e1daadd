// From a command's flags to the engine's session.
import { openSession, type ModelAnswer, type ModelOptions, type Session } from "@bilin/engine";
import { settingsOf } from "@bilin/engine/internal";
import { readingTable, solverTable } from "@bilin/engine/options";
import { exportSystem, systemFormats } from "@bilin/graph";
import { pickOptions, type Input } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import type { ModelFlags } from "./flags/model.js";
import type { Job } from "./job.js";

/** How a session solves, and how it reaches the user's files and terminal. */
export function runningOptions(job: Job, flags: ModelFlags): ModelOptions {
  return {
    ...pickOptions(solverTable, flags),
    seed: flags.seed,
    readFile: job.load,
    progress: job.progress,
    onNote: (note) => job.note(note),
  };
}

/**
 * Opens a session on NET with the reading and model flags, and writes the files that --system asks
 * for. Its notes go to standard error.
 */
export async function openNet(job: Job, flags: ModelFlags, net: string): Promise<Session> {
  const systemFiles = job.plan(flags.system, systemFormats, "--system");
  const session = openSession(
    { path: net },
    {
      ...pickOptions(readingTable, flags),
      ...(await settingsOf(flags, job.load, { areRepeated: true })),
      ...runningOptions(job, flags),
    },
  );
  for (const file of systemFiles) {
    job.write(
      file,
      await exportSystem(await session.model(), file.format, (note) => job.note(note)),
    );
  }
  return session;
}

/** Like `openNet`, but `check` sees the input before anything is solved. */
export async function openCheckedNet(
  job: Job,
  flags: ModelFlags,
  net: string,
  check: (input: Input) => void,
): Promise<Session> {
  const session = await openNet(job, flags, net);
  check((await session.read()).input);
  return session;
}

/** An answer as --json prints it: its notes name flags. */
export function printed<Answer extends Pick<ModelAnswer, "notes">>(answer: Answer): Answer {
  return { ...answer, notes: answer.notes.map(asFlags) };
}

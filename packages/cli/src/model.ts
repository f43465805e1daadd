// From a command's flags to the engine's session.
import { openSession, type ModelAnswer, type ModelOptions, type Session } from "@bilin/engine";
import { readingTable, solverTable } from "@bilin/engine/options";
import { exportSystem, readEdgeList, readNodeList, systemFormats } from "@bilin/graph";
import { pickOptions, settingRows, type Input } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import type { ModelFlags } from "./flags/model.js";
import type { Job } from "./job.js";

/** The model flags, with the texts of each repeated list read and joined. */
async function settingFlags(job: Job, flags: ModelFlags): Promise<ModelOptions> {
  const settings: Record<string, unknown> = {};
  const options = { load: job.load, encoding: flags.encoding };
  for (const [name, { values }] of settingRows) {
    settings[name] = flags[name];
    if (flags[name] === undefined || !["nodes", "edges"].includes(values.kind)) continue;
    const read = values.kind === "nodes" ? readNodeList : readEdgeList;
    const lists = await Promise.all((flags[name] as string[]).map((text) => read(text, options)));
    settings[name] = lists.flat();
  }
  return settings;
}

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
      ...(await settingFlags(job, flags)),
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

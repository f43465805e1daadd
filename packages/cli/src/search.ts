import type { ProtectOptions, Session, SolvedProtect } from "@bilin/engine";
import { InputError } from "@bilin/lyapunov";
import { createRegistry, type Optimizer } from "@bilin/optimizers";
import { reportFailure } from "./failure.js";
import type { PluginFlags, SearchFlags, SelectionFlags } from "./flags/search.js";
import { interruptible } from "./io/interrupt.js";
import { whereThrown } from "./io/stack.js";
import type { Job } from "./job.js";

/** The optimizers of --plugin. Throws `InputError` that names the plugin at a faulty one. */
export async function loadPlugins(job: Job, { plugin = [] }: PluginFlags): Promise<Optimizer[]> {
  const plugins: unknown[] = [];
  for (const name of plugin) {
    const { findPlugin, importPlugin } = await import("./io/plugins.js");
    const file = findPlugin(name);
    job.guard(file);
    plugins.push(...(await importPlugin(name, file)));
    try {
      createRegistry(plugins);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.code, `--plugin ${name}: ${error.message}`, { cause: error });
    }
  }
  return plugins as Optimizer[];
}

/** The flags that every search takes, as the engine's options. */
export async function searchOptions(
  job: Job,
  flags: SearchFlags,
): Promise<{ plugin: Optimizer[] } & Pick<ProtectOptions, "option" | "timeLimit">> {
  const { option, timeLimit } = flags;
  return { plugin: await loadPlugins(job, flags), option, timeLimit };
}

/**
 * Waits for a search. A plugin can fail outside its own call, by a promise that never settles,
 * one that nothing awaits or a timer that throws, and that is its fault and no bug of ours.
 */
export function watchingPlugins<Result>(
  { plugin }: PluginFlags,
  search: Promise<Result>,
): Promise<Result> {
  if (!plugin) return search;
  const fault = (what: string): InputError =>
    new InputError("bad-plugin", `--plugin ${plugin.join(", ")}: ${what}`);
  return new Promise((resolve, reject) => {
    const stalled = (): void =>
      reject(fault("select never answered. Make sure that its promise settles."));
    const failed = (error: unknown): void =>
      reject(
        fault(`a promise was rejected and not awaited: ${String(error)}${whereThrown(error)}`),
      );
    // The command's own listener would call it a bug and exit, so this one goes first.
    const threw = (error: NodeJS.ErrnoException | undefined): void => {
      if (error?.code === "EPIPE") return;
      process.exit(
        reportFailure(
          fault(`a callback threw outside select: ${String(error)}${whereThrown(error)}`),
        ),
      );
    };
    process.once("beforeExit", stalled).on("unhandledRejection", failed);
    process.prependListener("uncaughtException", threw);
    search.finally(() => process.off("uncaughtException", threw)).then(resolve, reject);
  });
}

/** Runs the search that the selection flags ask for, with any further `options`. */
export async function select(
  job: Job,
  flags: SelectionFlags,
  session: Session,
  options: ProtectOptions = {},
): Promise<SolvedProtect> {
  const { budget, reach, method } = flags;
  const search = await searchOptions(job, flags);
  const { anytime } = createRegistry(search.plugin).get(method ?? "auto");
  // During the set-up, and in a method that has nothing to show early, Ctrl-C ends the process.
  const solve = (signal: AbortSignal, listen: () => void): Promise<SolvedProtect> => {
    const onModel = anytime ? listen : undefined;
    return session.solveProtect({ ...search, budget, reach, method, ...options, signal, onModel });
  };
  return watchingPlugins(flags, interruptible(solve, { isDeferred: true }));
}

import type { PluginFlags } from "../../flags/search.js";
import { findPlugin } from "../../io/plugins.js";
import type { Job } from "../../job.js";
import { loadPlugins } from "../../search.js";

/** The files for a pool's threads to load. A faulty plugin is refused as by any other command. */
export async function pluginFiles(job: Job, flags: PluginFlags): Promise<string[]> {
  await loadPlugins(job, flags);
  return (flags.plugin ?? []).map(findPlugin);
}

import { createRegistry } from "@bilin/optimizers";
import type { OutputFlags } from "../../flags/output.js";
import type { PluginFlags } from "../../flags/search.js";
import type { Job } from "../../job.js";
import { loadPlugins } from "../../search.js";
import { table } from "../../text/table.js";

export async function run(job: Job, flags: PluginFlags & OutputFlags): Promise<void> {
  const { optimizers, strategies = [] } = createRegistry(await loadPlugins(job, flags));
  const methods = optimizers.map(({ name, summary, options = {}, randomized, needsNetwork }) => ({
    name,
    summary,
    options,
    randomized: Boolean(randomized),
    needsNetwork: Boolean(needsNetwork),
  }));
  const rows = methods.flatMap(({ name, summary, options }) => [
    [name, summary],
    ...Object.entries(options).map(([option, spec]) => [
      "",
      `  --option ${option}=${spec.default}  ${spec.summary}`,
    ]),
  ]);
  const games = strategies.map(({ name, summary, options = {} }) => ({ name, summary, options }));
  const names = games.map(({ name }) => name).join(", ");
  job.print({
    json: () => ({ methods, strategies: games }),
    text: () => [
      table(rows, [
        { title: "method", align: "left", cell: ([name]) => name },
        { title: "what it does", align: "left", cell: ([, summary]) => summary },
      ]),
      `For attack, hedge and protect --attacker: ${names}.`,
    ],
  });
}

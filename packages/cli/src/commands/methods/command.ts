import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addOutputFlags } from "../../flags/output.js";
import { addPluginFlag } from "../../flags/search.js";

export function methodsCommand(program: Command): void {
  const command = program
    .command("methods")
    .summary("List the methods of selection")
    .description("Lists what --method accepts, with each method's options.")
    .addHelpText(
      "after",
      examples({ "bilin methods --plugin ./mine.mjs": "Include a plugin's methods" }),
    )
    .action(action(() => import("./run.js")));
  addPluginFlag(command);
  addOutputFlags(command, undefined, { details: false });
}

import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addOutputFlags } from "../../flags/output.js";
import { addPluginFlag } from "../../flags/search.js";
import { count, positive } from "../../flags/values.js";

export function studyCommand(program: Command): void {
  const command = program
    .command("study")
    .summary("Run many scenarios, and find one choice for them all")
    .description(
      "Runs every combination of a plan's networks, model settings, methods and budgets. " +
        "Run it again to resume.",
    )
    .argument(
      "<PLAN>",
      'A JSON file such as {"networks": ["net.csv"], "model": {"load": [0.3, 0.8]}, ' +
        '"methods": ["auto", "degree"], "budgets": [5, 10]}',
    )
    .requiredOption("--out <DIR>", "The folder for the stored runs, the tables and the report")
    .option(
      "--threads <N>",
      "Runs at a time. Default: one per core. With --queue, on all workers together. Default: 16",
      count,
    )
    .option("--queue <URL>", "Leave the runs to `bilin worker`, through redis://HOST:PORT")
    .option("--patience <SECONDS>", "How long to wait for a lost queue. Default: 60", positive)
    .option("--recompute", "Make the stored runs again too. Their old records are kept")
    .option("--no-hedge", "Make no choice for all the scenarios, which saves its time")
    .addHelpText(
      "after",
      examples({
        "bilin study plan.json --out results": "Use this machine's cores",
        "bilin study plan.json --out results --queue redis://localhost:6379": "Use workers",
      }),
    )
    .action(action(() => import("./run.js")));
  addPluginFlag(command);
  addOutputFlags(command);
}

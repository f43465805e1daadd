import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { count, repeated } from "../../flags/values.js";

export function analyzeCommand(program: Command): void {
  const command = program
    .command("analyze")
    .summary("Check stability, and find the nodes that suffer most")
    .description(
      "Says whether the system is stable and by what margin, and which nodes suffer most.",
    )
    .option(
      "--rows <N>",
      "How many nodes or edges the text shows. Default: as many as fit a screen",
      count,
    )
    .option(
      "--gramian <FILE>",
      "Write the covariance P (.csv .mtx .json). It takes O(n³) time",
      repeated,
    )
    .addHelpText(
      "after",
      examples({
        "bilin analyze network.csv": "Find the noise level at which it turns unstable",
        "bilin analyze network.csv --noise 0.2 --protect a:b,b:c": "Check a plan of your own",
        "bilin analyze system.json --gramian P.csv": "Solve the generalized Lyapunov equation",
      }),
    )
    .action(action(() => import("./run.js")));
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write each node's variance (.csv .xlsx .geojson), the answer (.json), a figure (.svg) or a report (.html)",
  );
}

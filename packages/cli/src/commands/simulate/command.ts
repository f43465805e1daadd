import { simulationTable } from "@bilin/engine/internal/options";
import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSelectionFlags } from "../../flags/search.js";
import { addRows } from "../../flags/table.js";

export function simulateCommand(program: Command): void {
  const command = program
    .command("simulate")
    .summary("Check the prediction against a simulation")
    .description(
      "Simulates the noisy system, and sets its mean square beside the predicted H2². With " +
        "--protect, --budget or --reach, runs it before and after protection on the same noise.",
    )
    .addHelpText(
      "after",
      examples({
        "bilin simulate network.csv --load 0.2": "Set a simulation beside the prediction",
        "bilin simulate ring:10 --noise 0.5 --budget 3 --out paths.svg":
          "Draw paths before and after protecting 3 edges",
        "bilin simulate ring:6 --drift leaky --mtbf 30d --mttr 2min": "Draw failures and repairs",
        "bilin simulate ring:10 --attack signals.csv": "Follow given signals instead of noise",
      }),
    )
    .action(action(() => import("./run.js")));
  addRows(command.optionsGroup("Simulation:"), Object.entries(simulationTable));
  addSelectionFlags(command);
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write the paths or the response (.csv), a figure (.svg) or a report (.html)",
  );
}

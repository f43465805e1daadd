import { attackerTable } from "@bilin/engine/internal/options";
import { defenceTable } from "@bilin/engine/options";
import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSelectionFlags } from "../../flags/search.js";
import { flagFor } from "../../flags/table.js";

export function protectCommand(program: Command): void {
  const command = program
    .command("protect")
    .summary("Choose the edges to protect")
    .description("Chooses the edges to protect, says what that buys, and proves how good it is.")
    .addHelpText(
      "after",
      examples({
        "bilin protect network.csv --budget 10 --out plan.html": "Choose 10 edges, with a report",
        "bilin protect case118.m --drift swing --budget 10": "Choose 10 lines of a power grid",
        "bilin protect links.csv --period 0.1 --loss drop --budget 5":
          "Choose 5 links that lose packets",
        "bilin protect ring:10 --noise 0.5 --disturb 1 --budget 3 --method exact":
          "Prove the best choice when node 1 is disturbed",
        "bilin protect ring:10 --noise 1 --reach stable":
          "Find the least budget that restores stability",
      }),
    )
    .action(action(() => import("./run.js")));
  addSelectionFlags(command)
    .addOption(flagFor("attacker", attackerTable.attacker).conflicts(["reach", "robustness"]))
    .addOption(flagFor("robustness", defenceTable.robustness))
    .option("--no-robustness", "Skip that, even for a report");
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write each edge's result (.csv .xlsx .geojson .graphml .gexf .json), a figure (.svg) or a report (.html)",
  );
}

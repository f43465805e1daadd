import { attackTable, gameTable } from "@bilin/engine/internal/options";
import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSearchFlags } from "../../flags/search.js";
import { flagFor } from "../../flags/table.js";

export function attackCommand(program: Command): void {
  const command = program
    .command("attack")
    .summary("Find the strongest attack on a few edges")
    .description(
      "Finds the edges that an attacker would shake, and bounds what any others could do.",
    )
    .addHelpText(
      "after",
      examples({
        "bilin attack network.csv --budget 3": "Find the 3 edges that do most damage together",
        "bilin attack ring:10 --noise 1.5 --reach unstable":
          "Find the fewest edges that bring the system down",
      }),
    )
    .action(action(() => import("./run.js")))
    .optionsGroup("Attack:")
    .addOption(flagFor("budget", attackTable.budget))
    .addOption(flagFor("reach", attackTable.reach).conflicts("budget"))
    .addOption(flagFor("method", gameTable.method));
  addModelFlags(addSearchFlags(command));
  addOutputFlags(
    command,
    "Write each edge's result (.csv .xlsx .geojson .graphml .gexf .json), a figure (.svg) or a report (.html)",
  );
}

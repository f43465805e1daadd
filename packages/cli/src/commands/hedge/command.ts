import { gameTable, hedgeTable } from "@bilin/engine/internal/options";
import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSearchFlags } from "../../flags/search.js";
import { flagFor } from "../../flags/table.js";

export function hedgeCommand(program: Command): void {
  const command = program
    .command("hedge")
    .summary("Make one choice for several scenarios")
    .description(
      "Chooses edges to protect that serve several scenarios at once, and proves how well.",
    )
    .addHelpText(
      "after",
      examples({
        "bilin hedge network.csv --budget 5": "Choose 5 edges that hold up under other assumptions",
        "bilin hedge network.csv --budget 5 --scenarios seasons.csv":
          "Choose for the scenarios of a table",
      }),
    )
    .action(action(() => import("./run.js")))
    .optionsGroup("Selection:")
    .addOption(flagFor("budget", hedgeTable.budget))
    .addOption(flagFor("scenarios", hedgeTable.scenarios))
    .addOption(flagFor("method", gameTable.method));
  addModelFlags(addSearchFlags(command));
  addOutputFlags(
    command,
    "Write each edge's result (.csv .xlsx .geojson .graphml .gexf .json), a figure (.svg) or a report (.html)",
  );
}

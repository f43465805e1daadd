import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";

export function infoCommand(program: Command): void {
  const command = program
    .command("info")
    .summary("Show how a file is read")
    .description(
      "Shows how a file is read, and solves nothing. It takes the model flags so that another " +
        "command's line can be reused, but only --drift, which decides on self-loops, matters here.",
    )
    .addHelpText(
      "after",
      examples({
        "bilin info network.csv": "Check the nodes, edges and weights",
        "bilin info flights.xlsx --source from --target to --weight seats": "Name the columns",
        "bilin info case118.m --out grid.graphml": "Convert a file",
      }),
    )
    .action(action(() => import("./run.js")));
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write the network as it was read (.csv .xlsx .geojson .graphml .gexf .json)",
  );
}

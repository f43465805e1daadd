import type { Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { count } from "../../flags/values.js";

export function rankCommand(program: Command): void {
  const command = program
    .command("rank")
    .summary("Score every edge on its own")
    .description(
      "Gives every edge's gain if protected, its harm if attacked alone, and its gradient.",
    )
    .option(
      "--rows <N>",
      "How many edges the text shows. Default: as many as fit a screen. On a large network, the others get only a bound on their gain",
      count,
    )
    .option(
      "--knock-out",
      "Add the effect of losing each edge for good; on a grid with ratings, the worst loading after it",
    )
    .addHelpText(
      "after",
      examples({
        "bilin rank network.csv --disturb a,b": "Rank the edges when a and b are disturbed",
        "bilin rank case.m --drift swing --measure flow --knock-out": "Screen a grid's losses",
        "bilin rank network.csv --out ranked.gexf": "Take the scores to Gephi",
      }),
    )
    .action(action(() => import("./run.js")));
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write each edge's scores (.csv .xlsx .geojson .graphml .gexf .json), a figure (.svg) or a report (.html)",
  );
}

import { experimentNames, type ExperimentName } from "@bilin/paper/names";
import { InvalidArgumentError, type Command } from "commander";
import { action, examples } from "../../command.js";
import { addOutputFlags } from "../../flags/output.js";
import { wholeNumber } from "../../flags/values.js";

function experiments(text: string, earlier: readonly ExperimentName[] = []): ExperimentName[] {
  const named = text.split(",").map((word) => {
    const name = experimentNames.find((known) => known === word.trim());
    if (!name) throw new InvalidArgumentError(`Give some of ${experimentNames.join(", ")}.`);
    return name;
  });
  return [...earlier, ...named];
}

export function reproduceCommand(program: Command): void {
  const command = program
    .command("reproduce")
    .summary("Rerun the paper's experiments")
    .description(
      "Reruns every experiment of Edge Selection in Bilinear Dynamical Networks (de Oliveira, " +
        "Siami and Sontag), and sets each of its claims beside what was computed.",
    )
    .requiredOption("--out <DIR>", "The folder for the figures, the CSV files and index.html")
    .option(
      "--openflights <DIR>",
      "A folder with OpenFlights' airports.dat and routes.dat. Default: the bundled flights of 2008",
    )
    .option("--only <NAMES>", `Run only these: ${experimentNames.join(", ")}`, experiments)
    .option(
      "--seed <N>",
      "For the random graph, the random selections and the paths. Default: 1",
      wholeNumber,
    )
    .addHelpText(
      "after",
      examples({
        "bilin reproduce --out paper": "Run everything, then open paper/index.html",
        "bilin reproduce --out paper --only ring5,ring10": "Run two of the sweeps",
      }),
    )
    .action(action(() => import("./run.js")));
  addOutputFlags(command);
}

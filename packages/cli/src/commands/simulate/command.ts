import { Option, type Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSelectionFlags } from "../../flags/search.js";
import { count, nonNegative, numberWhere, positive } from "../../flags/values.js";

const shareWanted = "a share below 1, such as 0.01, or a percentage, such as 1%";

function share(text: string): number {
  const whole = text.endsWith("%") ? 100 : 1;
  return numberWhere(shareWanted, (x) => x > 0 && x < whole)(text.replace(/%$/, "")) / whole;
}

const pathNumber = numberWhere(
  "path numbers from 0, such as 3,17",
  (x) => Number.isSafeInteger(x) && x >= 0,
);

/** The flags that mean nothing without sampling. */
const sampling = [
  "precision",
  "scheme",
  "step",
  "burnIn",
  "paths",
  "maxSteps",
  "covariance",
  "samples",
  "replay",
];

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
        "bilin simulate ring:10 --attack signals.csv": "Follow given signals instead of noise",
      }),
    )
    .action(action(() => import("./run.js")))
    .optionsGroup("Simulation:")
    .option("--precision <SHARE>", "Stop once the 95% interval is this narrow. Default: 1%", share)
    .addOption(
      new Option("--paths <N>", "Run this many paths instead")
        .argParser(count)
        .conflicts("precision"),
    )
    .option(
      "--max-steps <N>",
      "The cap on steps over all paths. Default: some seconds' worth",
      count,
    )
    .addOption(
      new Option(
        "--scheme <NAME>",
        "How to step. Default: implicit. heun implies --stratonovich",
      ).choices(["implicit", "euler", "heun"]),
    )
    .option("--stratonovich", "Read the noise as Stratonovich does, and not as Itô does")
    .option("--step <TIME>", "The time step. Default: chosen from the system", positive)
    .option("--burn-in <TIME>", "How long a path runs before it is sampled", nonNegative)
    .option(
      "--duration <TIME>",
      "How long a path is sampled, or a response followed. In discrete time, times count steps",
      positive,
    )
    .option("--covariance", "Put the whole covariance matrix in the JSON")
    .option("--samples <N>", "How many paths --out writes. Default: 3", count)
    .addOption(
      new Option("--replay <NUMBERS>", "The paths that --out writes instead, such as 3,17")
        .argParser((text) => text.split(",").map(pathNumber))
        .conflicts("samples"),
    )
    .option("--points <N>", "The most times to record along a path or a response", count)
    .optionsGroup("Without sampling:")
    .addOption(
      new Option(
        "--attack <TABLE>",
        "Follow the signals of a table with the columns time, v NODE and eta A:B",
      ).conflicts([...sampling, "moments", "stratonovich"]),
    )
    .option("--terms <N>", "The terms of the Volterra series for --attack. Default: 4", count)
    .addOption(
      new Option("--moments", "Follow the exact mean square over time").conflicts(sampling),
    );
  addSelectionFlags(command);
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write the paths or the response (.csv), a figure (.svg) or a report (.html)",
  );
}

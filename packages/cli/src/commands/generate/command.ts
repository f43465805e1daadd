import { generators, writeFormats } from "@bilin/graph";
import { Option, type Command } from "commander";
import { action, examples } from "../../command.js";
import { addOutputFlags } from "../../flags/output.js";
import { wholeNumber } from "../../flags/values.js";
import { table } from "../../text/table.js";

function generatorList(): string {
  return `\nGenerators:\n${table(generators, [
    { title: "", align: "left", cell: ({ usage }) => usage },
    { title: "", align: "left", cell: ({ summary }) => summary },
  ])}`;
}

export function generateCommand(program: Command): void {
  const command = program
    .command("generate")
    .summary("Write a generated network")
    .description(
      "Writes a generated network. Every other command also takes a SPEC in place of a file.",
    )
    .argument("<SPEC>", "A generator and its parameters, such as ring:10 or ba:100,2")
    .option("--seed <N>", "Seeds the random generators. Default: 1", wholeNumber)
    .option("--directed", "Make every edge one-way")
    .addOption(
      new Option("--format <NAME>", "The format on standard output. Default: csv")
        .choices(writeFormats)
        .conflicts(["json", "out"]),
    )
    .addHelpText("after", generatorList)
    .addHelpText(
      "after",
      examples({
        "bilin generate ring:10": "Print a ring as CSV",
        "bilin generate ba:1000,2 --seed 7 --out network.graphml": "Save a scale-free network",
      }),
    )
    .action(action(() => import("./run.js")));
  addOutputFlags(command, "Write the network (.csv .xlsx .graphml .gexf .json)", {
    details: false,
  });
}

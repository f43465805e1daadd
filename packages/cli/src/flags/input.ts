import { readingTable } from "@bilin/engine/options";
import { settingRows } from "@bilin/model";
import type { Command } from "commander";
import { addRows, flagFor } from "./table.js";

/** Adds the argument NET, and the flags that say how to read it and which part to keep. */
export function addInputFlags(command: Command): Command {
  command
    .argument("<NET>", "A network or system file, - for standard input, or a spec such as ring:10")
    .optionsGroup("Reading:");
  for (const [name, row] of Object.entries(readingTable)) {
    const flag = flagFor(name, row);
    command.addOption(name === "directed" ? flag.conflicts("undirected") : flag);
    if (name === "header") command.option("--no-header", "A table's first row is data");
  }
  return addRows(
    command,
    settingRows.filter(([, { group }]) => group === "part"),
  );
}

import { searchTable, selectionTable } from "@bilin/engine/options";
import { InvalidArgumentError, type Command } from "commander";
import { flagFor } from "./table.js";
import { repeated } from "./values.js";

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

export interface SearchFlags extends PluginFlags {
  readonly option?: Readonly<Record<string, string>>;
  readonly timeLimit?: number;
  readonly seed?: number;
}

export interface SelectionFlags extends SearchFlags {
  readonly budget?: number;
  readonly reach?: number | "stable";
  readonly method?: string;
}

function assignment(text: string, earlier: object = {}): object {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value };
}

export function addPluginFlag(command: Command): Command {
  const help = "Add the methods of a file or an installed package. May be repeated";
  return command.option("--plugin <MODULE>", help, repeated);
}

/** Adds --plugin, --option and --time-limit. */
export function addSearchFlags(command: Command): Command {
  return addPluginFlag(command)
    .option("--option <NAME=VALUE>", "Set an option of the method. May be repeated", assignment)
    .addOption(flagFor("timeLimit", searchTable.timeLimit));
}

/** Adds the flags that ask for one selection. */
export function addSelectionFlags(command: Command): Command {
  const { budget, reach, method } = selectionTable;
  const summary = "One of those that `bilin methods` lists. Default: auto";
  command
    .optionsGroup("Selection:")
    .addOption(flagFor("budget", budget))
    .addOption(flagFor("reach", reach).conflicts("budget"))
    .addOption(flagFor("method", { ...method, summary }));
  return addSearchFlags(command);
}

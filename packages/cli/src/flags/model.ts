import type { ModelOptions } from "@bilin/engine";
import { solverTable } from "@bilin/engine/options";
import { settingRows, type Setting } from "@bilin/model";
import type { Command } from "commander";
import { addInputFlags } from "./input.js";
import { addRows } from "./table.js";
import { repeated } from "./values.js";

/** The engine's options, but each list of nodes or edges is still the texts of its repeated flag. */
export type ModelFlags = ModelOptions & { readonly system?: readonly string[] };

const headings: Readonly<Record<Exclude<Setting["group"], "part">, string>> = {
  dynamics: "Dynamics (X|COLUMN is one number for all, or the name of a column):",
  noise: "Noise (EDGES is a:b,c:d, or @FILE for a table of them):",
  damage: "Damage (IDS is a,b,c, or @FILE for a table of them):",
  purchases: "What can be bought:",
};

/** Adds the flags that turn a network into a system, and then those of `addInputFlags`. */
export function addModelFlags(command: Command): Command {
  for (const [group, heading] of Object.entries(headings)) {
    const rows = settingRows.filter(([, setting]) => setting.group === group);
    addRows(command.optionsGroup(heading), rows);
  }
  addRows(command.optionsGroup("Solving:"), Object.entries(solverTable));
  command.option("--system <FILE>", "Write the model's matrices (.npz .mat .json)", repeated);
  return addInputFlags(command);
}

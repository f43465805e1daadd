// Makes flags from the rows of an option table.
import type { Option as Row, Values } from "@bilin/model";
import { flagOf } from "@bilin/model/text";
import { InvalidArgumentError, Option, type Command } from "commander";
import { repeated } from "./values.js";

function parser({ fromText, accepts, wanted }: Values<unknown>): (text: string) => unknown {
  return (text) => {
    const value = fromText(text);
    if (accepts(value)) return value;
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };
}

export function flagFor(name: string, { values, summary, placeholder }: Row): Option {
  if (values.kind === "switch") return new Option(flagOf(name), summary);
  const flag = new Option(`${flagOf(name)} <${placeholder}>`, summary);
  if (values.kind === "nodes" || values.kind === "edges") return flag.argParser(repeated);
  // Where the words are only the usual ones, the library judges the others.
  const isClosedChoice = values.kind === "choice" && !values.accepts("");
  return isClosedChoice ? flag.choices(values.words) : flag.argParser(parser(values));
}

export function addRows(command: Command, rows: Iterable<readonly [string, Row]>): Command {
  for (const [name, row] of rows) command.addOption(flagFor(name, row));
  return command;
}

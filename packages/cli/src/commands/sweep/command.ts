import { MOST_BUDGETS } from "@bilin/engine/options";
import { InvalidArgumentError, type Command } from "commander";
import { action, examples } from "../../command.js";
import { addModelFlags } from "../../flags/model.js";
import { addOutputFlags } from "../../flags/output.js";
import { addSearchFlags } from "../../flags/search.js";
import { count, nonNegative } from "../../flags/values.js";

/** The budgets of `5`, `0..20` or `0..100:10`. */
function range(text: string): number[] {
  const [, first, last = first, step = "1"] = /^(.+?)(?:\.\.(.+?)(?::(.+))?)?$/.exec(text) ?? [];
  const [from, to, by] = [first ?? "", last ?? "", step].map(nonNegative);
  const length = Math.floor((to - from) / by + 1e-9) + 1;
  if (!(length >= 1 && length <= MOST_BUDGETS)) {
    throw new InvalidArgumentError(
      `Write a rising range such as 0..20 or 0..100:10, of at most ${MOST_BUDGETS} budgets.`,
    );
  }
  return Array.from({ length }, (_, index) => Number((from + index * by).toPrecision(15)));
}

function budgetList(text: string): number[] | "all" {
  return text === "all" ? text : text.split(",").flatMap(range);
}

function methodList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

export function sweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .summary("Compare budgets and methods")
    .description(
      "Gives H2² against the budget, method by method, beside the bound and the random mean.",
    )
    .optionsGroup("Selection:")
    .option(
      "--budgets <LIST>",
      "Such as 1,2,5 or 0..20 or 0..100:10 or all. Default: all up to a total of 40, else 21 that lie closest at the start",
      budgetList,
    )
    .option("--budget <L>", "Sweep from 0 up to this budget", nonNegative)
    .option(
      "--method, --methods <NAMES>",
      "The methods to compare. Default: auto,linearized,random",
      methodList,
    )
    .option(
      "--draws <N>",
      "How often a random method runs at each budget. Default: 20, or 3 above 1,000 edges",
      count,
    )
    .addHelpText(
      "after",
      examples({
        "bilin sweep network.csv --budget 20 --out curve.svg": "See where more budget stops paying",
        "bilin sweep ring:10 --disturb 1 --methods exact,greedy,degree --out sweep.csv":
          "Compare methods",
      }),
    )
    .action(action(() => import("./run.js")));
  addSearchFlags(command);
  addModelFlags(command);
  addOutputFlags(
    command,
    "Write the table (.csv .xlsx .json), a figure (.svg) or a report (.html)",
  );
}

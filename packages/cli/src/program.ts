import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { examples } from "./command.js";
import { analyzeCommand } from "./commands/analyze/command.js";
import { attackCommand } from "./commands/attack/command.js";
import { hedgeCommand } from "./commands/hedge/command.js";
import { generateCommand } from "./commands/generate/command.js";
import { infoCommand } from "./commands/info/command.js";
import { methodsCommand } from "./commands/methods/command.js";
import { protectCommand } from "./commands/protect/command.js";
import { rankCommand } from "./commands/rank/command.js";
import { simulateCommand } from "./commands/simulate/command.js";
import { studyCommand } from "./commands/study/command.js";
import { reproduceCommand } from "./commands/reproduce/command.js";
import { sweepCommand } from "./commands/sweep/command.js";
import { workerCommand } from "./commands/worker/command.js";
import { safeLines } from "./failure.js";
import { writeStandardOutput } from "./io/standard-output.js";

/** In the order of the help. */
const commands: readonly ((program: Command) => void)[] = [
  protectCommand,
  analyzeCommand,
  rankCommand,
  sweepCommand,
  attackCommand,
  hedgeCommand,
  simulateCommand,
  infoCommand,
  generateCommand,
  methodsCommand,
  reproduceCommand,
  studyCommand,
  workerCommand,
];

export function createProgram(): Command {
  const program = new Command("bilin")
    .description("Tells you which links of a network to protect, with a proof of quality.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: writeStandardOutput,
      outputError: (text, write) => write(safeLines(text.replace(/^error: /, "bilin: "))),
    })
    .addHelpText(
      "after",
      examples({
        "bilin info network.csv": "See how a file is read",
        "bilin protect network.csv --budget 10": "Choose 10 edges to protect",
        "bilin protect --help": "See a command's flags",
      }),
    );
  for (const register of commands) register(program);
  for (const command of program.commands) {
    command.showHelpAfterError(`See: bilin ${command.name()} --help`);
  }
  return program;
}

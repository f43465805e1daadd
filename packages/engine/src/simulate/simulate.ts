import { InputError } from "@bilin/lyapunov";
import { asksForOutages } from "@bilin/model/internal";
import type { SimulateOptions } from "../options/index.js";
import { samplingTable } from "../options/simulation.js";
import type { Question } from "../question.js";
import { solveEnsemble } from "./ensemble.js";
import { checkForFailures, solveFailures } from "./failures.js";
import { solveMoments } from "./moments.js";
import { solveResponse } from "./response.js";
import { asksForSearch, loadScenario } from "./scenario.js";
import { readSignalTable } from "./signals.js";
import type { SolvedSimulate } from "./types.js";

type Name = keyof SimulateOptions;

const samplingNames = Object.keys(samplingTable) as Name[];

/** Each option, and those that would do nothing beside it. */
const conflicts: readonly (readonly [Name, readonly Name[]])[] = [
  ["attack", [...samplingNames, "moments", "stratonovich"]],
  ["moments", samplingNames],
  ["paths", ["precision"]],
  ["replay", ["samples"]],
];

/** Throws `InputError` at an option that would do nothing. */
function checkUse(options: SimulateOptions): void {
  const isGiven = (name: Name): boolean => options[name] !== undefined && options[name] !== false;
  for (const [name, others] of conflicts) {
    const other = isGiven(name) && others.find(isGiven);
    if (!other) continue;
    throw new InputError(
      "bad-option",
      `\`${name}\` cannot be used with \`${other}\`. Give only one.`,
    );
  }
  if (
    (isGiven("attack") || isGiven("moments")) &&
    isGiven("timeLimit") &&
    !asksForSearch(options)
  ) {
    throw new InputError(
      "bad-option",
      "`timeLimit` ends sampling or a search, and this run has neither. Give a shorter `duration`.",
    );
  }
  if (isGiven("terms") && !isGiven("attack")) {
    throw new InputError(
      "bad-option",
      "`terms` counts the Volterra terms of a response. Add `attack` with a table of signals.",
    );
  }
}

export async function solveSimulate(
  question: Question,
  options: SimulateOptions,
): Promise<SolvedSimulate> {
  checkUse(options);
  const hasOutages = asksForOutages(question.settings);
  if (hasOutages) checkForFailures(options);
  const { attack, moments } = options;
  const signals = attack === undefined ? undefined : await readSignalTable(question.load, attack);
  const scenario = await loadScenario(question, options);
  if ("answer" in scenario) return { ...scenario, kind: "no-selection" };
  if (hasOutages) return solveFailures(question, scenario, options);
  if (signals) return solveResponse(question, scenario, signals, options);
  return moments
    ? solveMoments(question, scenario, options)
    : solveEnsemble(question, scenario, options);
}

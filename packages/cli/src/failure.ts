import { ConvergenceError, InputError } from "@bilin/lyapunov";
import { asFlags, terminalText } from "@bilin/model/text";
import { CommanderError } from "commander";

export const exitCodes = { bug: 1, badInput: 2, notStabilized: 3, interrupted: 130 } as const;

/**
 * A message for the terminal. It names options as flags, keeps its line breaks, cannot otherwise
 * steer the terminal, and shows no password.
 */
export function safeLines(text: string): string {
  const shown = asFlags(text).replace(/\b(rediss?:\/*)\S*@/gi, "$1***@");
  return shown.split("\n").map(terminalText).join("\n");
}

function explain(message: string, exitCode: number): number {
  process.stderr.write(`bilin: ${safeLines(message)}\n`);
  return exitCode;
}

/** Says on standard error what went wrong, and returns the exit code. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : exitCodes.badInput;
  if (error instanceof InputError) return explain(error.message, exitCodes.badInput);
  if (error instanceof ConvergenceError) {
    const remedy =
      "No number is given, since none could be trusted. Weights of a narrower range " +
      "(--unweighted), a larger --decay or less noise make the problem easier.";
    return explain(`${error.message} ${remedy}`, exitCodes.badInput);
  }
  if (error instanceof Error && error.name === "AbortError") {
    return explain("Interrupted before there was an answer.", exitCodes.interrupted);
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return explain(`This is a bug in bilin. Please report it.\n${detail}`, exitCodes.bug);
}

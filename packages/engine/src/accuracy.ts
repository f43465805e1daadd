import type { Evaluation } from "@bilin/lyapunov";
import { counted } from "@bilin/model/text";
import { digitsThatHold, roundUp } from "./verdicts/digits.js";

/** Ordinary input stays far below this error, and nobody reads as many digits. */
const NOTABLE_ERROR = 1e-9;

/** A note if the evaluations have fewer digits than a reader would take for granted. */
export function accuracyNotes(...evaluations: readonly Evaluation[]): string[] {
  const error = Math.max(...evaluations.map(({ relativeError }) => relativeError));
  if (error <= NOTABLE_ERROR) return [];
  const digits = digitsThatHold(error);
  const finding =
    digits === 0
      ? "No digit of H2² is certain"
      : `H2² holds to about ${counted(digits, "digit")}: its relative error may reach ${roundUp(error, 1).toExponential()}`;
  const cause =
    "Accuracy is lost where rates or weights span many decades, where outputs cancel, " +
    "and at a load close to 1.";
  return [`${finding}. ${cause}`];
}

/** Gains are printed to four digits, so a smaller error than this does not show. */
const NOTABLE_GAIN_ERROR = 1e-5;

/** A note if gains have few digits, which happens where they are a tiny part of the excess. */
export function gainNotes({ excessError }: Evaluation, largestGain: number): string[] {
  const error = excessError / largestGain;
  if (!(largestGain > 0 && error > NOTABLE_GAIN_ERROR)) return [];
  const digits = digitsThatHold(error);
  const finding =
    digits === 0
      ? "No digit of the gains is certain"
      : `The gains hold to about ${counted(digits, "digit")} at most`;
  return [`${finding}: each may be off by ${roundUp(excessError, 1).toExponential()}.`];
}

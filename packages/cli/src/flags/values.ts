import { InvalidArgumentError } from "commander";

// Each parser takes a flag's text. Commander adds the flag and the text to its message.

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A parser for the finite numbers that pass `test`. `wanted` describes them. */
export function numberWhere(
  wanted: string,
  test: (value: number) => boolean,
): (text: string) => number {
  return (text) => {
    const value = decimal.test(text.trim()) ? Number(text) : NaN;
    if (Number.isFinite(value) && test(value)) return value;
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };
}

export const nonNegative = numberWhere("a number of 0 or more", (value) => value >= 0);
export const positive = numberWhere("a number above 0", (value) => value > 0);
export const wholeNumber = numberWhere("a whole number", Number.isSafeInteger);
export const count = numberWhere(
  "a whole number from 1",
  (value) => Number.isSafeInteger(value) && value >= 1,
);

/** For a flag that may be given several times. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

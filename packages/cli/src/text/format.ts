import { terminalText } from "@bilin/graph";
import { digitsApart } from "@bilin/report/format";

export {
  formatGuarantee as percentAtLeast,
  formatPercent as percent,
  listSome as listed,
  plural as counted,
} from "@bilin/report/format";

/** A number to `digits` significant digits, without trailing zeros. */
export function figure(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "infinite";
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e9) return value.toFixed(0);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}

/** Like `figure`, but it keeps trailing zeros, so that like numbers line up in a column. */
export function aligned(value: number, digits = 4): string {
  const text = value.toPrecision(digits);
  return Number.isFinite(value) && !text.includes("e") ? text : figure(value, digits);
}

/** How many significant digits it takes to tell `a` from `b` and see two digits of the gap. */
export function digitsToTell(a: number, b: number): number {
  return digitsApart([a, b]);
}

/** A text as lines that are safe to print and fit the terminal, with room for an `indent`. */
export function wrapped(text: string, indent = 0): string[] {
  const width = Math.min(process.stdout.columns || 100, 100) - indent;
  const lines: string[] = [];
  for (const word of terminalText(text).split(" ")) {
    const fits = lines.length > 0 && lines[lines.length - 1].length + word.length < width;
    if (fits) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Sentences as one paragraph, safe to print and wrapped to the terminal. */
export function paragraph(...sentences: readonly (string | false | undefined)[]): string {
  return wrapped(sentences.filter(Boolean).join(" ")).join("\n");
}

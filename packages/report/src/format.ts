// The entry `@bilin/report/format`. A command line loads it at every start, so it imports no library
// and leaves `Intl` alone.
import { formatExponential } from "./exponential.js";

/** A number to `digits` significant digits, without trailing zeros. Whole numbers keep every digit. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return "undefined";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return formatExponential(value, digits);
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return String(rounded).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** The significant digits that show the smallest difference among `values` to two digits. */
export function digitsApart(values: readonly number[]): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  let digits = 4;
  for (let index = 1; index < sorted.length; index++) {
    const relative = (sorted[index] - sorted[index - 1]) / Math.abs(sorted[index]);
    if (relative > 1e-11) digits = Math.max(digits, Math.ceil(-Math.log10(relative)) + 2);
  }
  return Math.min(digits, 12);
}

/** Only a whole is 100%. */
export function formatPercent(share: number): string {
  return `${formatNumber(100 * (share < 1 - 1e-9 ? Math.min(share, 0.999) : share), 3)}%`;
}

/** A guarantee as a percentage, rounded down so that it stays true. */
export function formatGuarantee(share: number): string {
  return `${Math.floor(1000 * share + 1e-9) / 10}%`;
}

/** "edges", "buses". */
export function pluralOf(noun: string): string {
  return /(?:s|ch)$/.test(noun) ? `${noun}es` : `${noun}s`;
}

/** "1 edge", "1,200 edges". */
export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${count === 1 ? noun : pluralOf(noun)}`;
}

/** "a", "a and b", "a, b and c", or the first `most` and how many more. */
export function listSome(names: readonly string[], most = 5): string {
  const shown =
    names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** A node's name, followed by the label that people know it by: "4 Eastwick", or "9 (112)". */
export function withLabel(name: string, label: string | undefined): string {
  if (!label || label === name) return name;
  return /^\d/.test(label) ? `${name} (${label})` : `${name} ${label}`;
}

// Times and rates, which always come with a unit: in the value, in each cell, or after a column's name.
import { numberIn, valuesWhere, type Values } from "./values.js";

export const secondsIn = { ms: 1e-3, s: 1, min: 60, h: 3600, d: 86_400, y: 365 * 86_400 } as const;

const spellings: readonly (readonly [RegExp, number])[] = [
  [/^(ms|msec|milliseconds?)$/i, secondsIn.ms],
  [/^(s|secs?|seconds?)$/i, secondsIn.s],
  [/^(mins?|minutes?)$/i, secondsIn.min],
  [/^(h|hrs?|hours?)$/i, secondsIn.h],
  [/^(d|days?)$/i, secondsIn.d],
  [/^(y|yrs?|years?)$/i, secondsIn.y],
];

/** A `time` is in seconds, and a `rate` is per second. */
export type Quantity = "time" | "rate";

/** What a unit such as "h" or "/y" multiplies a number by. Undefined if it is no unit of this quantity. */
function factorOf(unit: string, quantity: Quantity): number | undefined {
  const [, slash, name] = /^(\/?)\s*(.*)$/s.exec(unit.trim())!;
  const seconds = spellings.find(([pattern]) => pattern.test(name))?.[1];
  if (seconds === undefined || (slash === "/") !== (quantity === "rate")) return undefined;
  return quantity === "rate" ? 1 / seconds : seconds;
}

/** A number and the letters after it, as in "4 h" or "0.5/y". */
const amount = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([\p{L}/%\s]*)$/iu;

/**
 * The seconds, or the rate per second, that a value or a cell stands for. `factor` is the unit of its column.
 * Undefined without a unit, which only 0 may lack.
 */
export function quantityIn(
  value: unknown,
  quantity: Quantity,
  factor?: number,
): number | undefined {
  const parts = amount.exec(String(value));
  if (!parts) return undefined;
  const [number, unit] = [numberIn(parts[1])!, parts[2].trim()];
  if (number === 0 && unit === "") return 0;
  const scale = unit === "" ? factor : factorOf(unit, quantity);
  return scale === undefined || !Number.isFinite(number * scale) ? undefined : number * scale;
}

/** The column that a value such as "repair" or "Duration:h" names, with its unit. Undefined for an amount. */
export function columnIn(
  value: unknown,
  quantity: Quantity,
): { readonly name: string; readonly factor?: number } | undefined {
  if (typeof value !== "string" || value.trim() === "" || amount.test(value)) return undefined;
  const colon = value.lastIndexOf(":");
  const factor = colon > 0 ? factorOf(value.slice(colon + 1), quantity) : undefined;
  return factor === undefined ? { name: value } : { name: value.slice(0, colon).trim(), factor };
}

/** One time or rate for all edges, or the column that has one for each. */
export interface QuantityOrColumn extends Values<string | number> {
  readonly quantity: Quantity;
  /** Describes one amount, and completes the remedy "Give …". */
  readonly each: string;
  /** The unit that an example of a column's name ends in. */
  readonly usualUnit: string;
  readonly allows: (value: number) => boolean;
}

function quantityOrColumn(
  rule: Pick<QuantityOrColumn, "quantity" | "each" | "usualUnit" | "allows">,
): QuantityOrColumn {
  const { quantity, each, usualUnit, allows } = rule;
  const accepts = (value: unknown): boolean => {
    if (typeof value !== "string" && typeof value !== "number") return false;
    return columnIn(value, quantity) !== undefined || allows(quantityIn(value, quantity) ?? NaN);
  };
  const wanted = `${each}, or an edge column as COLUMN or COLUMN:${usualUnit}`;
  return { ...valuesWhere<string | number>(wanted, accepts), ...rule, kind: "number-or-column" };
}

export function timeOrColumn(example: string): QuantityOrColumn {
  const each = `a time above 0 with its unit (ms, s, min, h, d or y), such as ${example}`;
  return quantityOrColumn({ quantity: "time", each, usualUnit: "h", allows: (time) => time > 0 });
}

export const rateOrColumn = quantityOrColumn({
  quantity: "rate",
  each: "a rate of 0 or more with its unit (/s, /min, /h, /d or /y), such as 0.5/y",
  usualUnit: "/y",
  allows: (rate) => rate >= 0,
});

import type { EdgeName } from "@bilin/model";
import type { ReadOptions } from "./options.js";

export type ListOptions = Pick<ReadOptions, "load" | "encoding" | "decimal">;

function splitList(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}

/** Reads `a,b,c`, or for `@file` the first column of a table. */
export async function readNodeList(text: string, options: ListOptions = {}): Promise<string[]> {
  if (!text.startsWith("@")) return splitList(text);
  return (await import("../tables/list-table.js")).readNodeColumn(text.slice(1), options);
}

/**
 * Reads `a:b,c:d`, or for `@file` a table of edges. If that has a `protected` column, as results
 * do, only the rows where it is true count.
 */
export async function readEdgeList(text: string, options: ListOptions = {}): Promise<EdgeName[]> {
  if (!text.startsWith("@")) return splitList(text);
  return (await import("../tables/list-table.js")).readEdgeColumns(text.slice(1), options);
}

export interface NumberTable {
  readonly header: readonly string[];
  /** One for each name of the header. An empty cell is NaN. */
  readonly columns: readonly Float64Array[];
  /** Each row's line in the file. */
  readonly lines: readonly number[];
  readonly notes: readonly string[];
}

/** Reads a table of numbers whose first row names the columns, such as a time series. */
export async function readNumberTable(path: string, options: ListOptions): Promise<NumberTable> {
  return (await import("../tables/number-table.js")).readNumberColumns(path, options);
}

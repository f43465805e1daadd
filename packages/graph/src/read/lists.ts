import type { EdgeName } from "@bilin/model";
import type { NumberTable } from "../tables/number-table.js";
import type { ListOptions } from "./options.js";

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

/** Reads a table of numbers whose first row names the columns, such as a time series. */
export async function readNumberTable(path: string, options: ListOptions): Promise<NumberTable> {
  return (await import("../tables/number-table.js")).readNumberColumns(path, options);
}

// What a grid's branch carries. On any other network, these are the weight and weight × difference.
import type { EdgeRow } from "../network.js";

/** 1/x with its sign, in per unit. */
export function susceptanceOf({ weight, susceptance = weight }: EdgeRow): number {
  return susceptance;
}

/** What an edge or one of its rows carries when its source's angle leads its target's by `lead`. */
export function rowFlow(row: EdgeRow, lead: number): number {
  return susceptanceOf(row) * (lead - (row.shift ?? 0));
}

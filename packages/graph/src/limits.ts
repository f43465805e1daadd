import { InputError } from "@bilin/lyapunov";

/** The most that a reader or generator accepts. */
export const limits = Object.freeze({
  /** Of one file, and of its contents after unzipping. */
  bytes: 256 * 2 ** 20,
  nodes: 2_000_000,
  edges: 5_000_000,
  /** Cells of a table or of a matrix that is written out in full. */
  cells: 30_000_000,
  /** Different names of attributes, among the nodes or among the edges. */
  attributes: 100_000,
  /** Levels of XML elements, JSON values, GML lists or DOT subgraphs. */
  nesting: 200,
});

const units = {
  bytes: "bytes",
  nodes: "nodes",
  edges: "edges",
  cells: "cells",
  attributes: "names of attributes",
  nesting: "levels of nesting",
};

/** Throws `InputError` when `count` passes its limit. */
export function checkLimit(kind: keyof typeof limits, count: number, place: string): void {
  if (count <= limits[kind]) return;
  throw new InputError(
    "limit",
    `${place}: it has more than the limit of ${limits[kind].toLocaleString("en-US")} ` +
      `${units[kind]}. Check that it is the right input, or give a smaller part of it.`,
  );
}

export function countOf(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/**
 * Throws where a character that separates values occurs more often than there may be cells. A
 * replacement at that many places would end the process instead of throwing.
 */
export function checkSeparators(text: string, character: string, place: string): void {
  if (text.length > limits.cells) checkLimit("cells", countOf(text, character), place);
}

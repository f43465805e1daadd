import { InputError } from "@bilin/lyapunov";
import type { AttributeValue } from "@bilin/model";
import { quote } from "@bilin/model/text";

type NodeName = string | number;

/** An edge as [source, target, weight], or as an object with any further columns, such as `cost`. */
export type EdgeInput =
  | readonly [source: NodeName, target: NodeName, weight?: number]
  | {
      readonly source: NodeName;
      readonly target: NodeName;
      readonly [column: string]: AttributeValue | null | undefined;
    };

function isName(value: unknown): value is NodeName {
  return typeof value === "string" || Number.isFinite(value);
}

function edgeRecord(edge: unknown, position: number): { source: string; target: string } {
  const refuse = (fault: string): InputError =>
    new InputError("bad-edge", `The edge at index ${position} of the list ${fault}`);
  const items: readonly unknown[] | undefined = Array.isArray(edge) ? edge : undefined;
  const record: Record<string, unknown> = items
    ? { source: items[0], target: items[1], weight: items[2] }
    : { ...(edge as object) };
  const { source, target } = record;
  if (!isName(source) || !isName(target) || (items?.length ?? 0) > 3) {
    throw refuse(
      'is not of the form ["a", "b", weight] or { source: "a", target: "b" }. Write it so.',
    );
  }
  for (const [column, value] of Object.entries(record)) {
    if (typeof value !== "number" || Number.isFinite(value)) continue;
    throw refuse(`has ${value} for ${quote(column)}. Give a finite number.`);
  }
  return { ...record, source: String(source), target: String(target) };
}

/** The edges as node-link JSON, so that they are read by the same rules as a file's. */
export function edgeListFile(list: readonly unknown[]): Uint8Array {
  const edges = Array.from(list, edgeRecord);
  const ids = new Set(edges.flatMap(({ source, target }) => [source, target]));
  const nodes = Array.from(ids, (id) => ({ id }));
  return new TextEncoder().encode(JSON.stringify({ nodes, edges }));
}

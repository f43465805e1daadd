// Small networks without a reader, which lies above this package.
import { InputError, type SparseMatrix } from "@bilin/lyapunov";
import type { AttributeValue, Network, NetworkEdge } from "../network.js";

type Columns = Record<string, readonly (AttributeValue | undefined)[]>;

/** The columns that a reader puts in fields of their own. */
const ownFields = ["cost", "noise", "decay"];

function cellsAt(columns: Columns, place: number) {
  const cells = Object.entries(columns)
    .map(([name, values]) => [name, values[place]] as const)
    .filter(([, value]) => value !== undefined);
  const attributes = Object.fromEntries(cells.filter(([name]) => !ownFields.includes(name)));
  return { ...Object.fromEntries(cells.filter(([name]) => ownFields.includes(name))), attributes };
}

/**
 * "a-b b>c=2 d" has an undirected edge, a directed one of weight 2, and a node by itself. Edges that are
 * written twice merge. The columns have a cell for each edge as it is written, or for each node.
 */
export function networkOf(outline: string, edgeColumns: Columns = {}, nodeColumns: Columns = {}) {
  const names: string[] = [];
  const nodeOf = (name: string) =>
    names.includes(name) ? names.indexOf(name) : names.push(name) - 1;
  const rows = new Map<string, NetworkEdge[]>();
  outline.split(" ").forEach((word, place) => {
    const [, from, sign, to, weight = "1"] = /^([^->]+)([->])?([^=]+)?(?:=(.+))?$/.exec(word)!;
    const source = nodeOf(from);
    if (!sign) return;
    const row = { source, target: nodeOf(to), directed: sign === ">", weight: Number(weight) };
    const key = from + sign + to;
    rows.set(key, [...(rows.get(key) ?? []), { ...row, ...cellsAt(edgeColumns, place) }]);
  });
  const edges = [...rows.values()].map((parallel) => {
    const weight = parallel.reduce((sum, row) => sum + row.weight, 0);
    return parallel.length === 1 ? parallel[0] : { ...parallel[0], weight, parallel };
  });
  const nodes = names.map((name, node) => ({ name, id: name, ...cellsAt(nodeColumns, node) }));
  const file = { format: "csv", edges: edges.length, weightSum: 0 };
  return { kind: "network", name: "net", file, notes: [], nodes, edges } as Network;
}

/** The nodes 1 to `size`, with the edges 1–2, 2–3 and so on. */
export function ringOf(size: number) {
  return networkOf(
    Array.from({ length: size }, (_, k) => `${k + 1}-${((k + 1) % size) + 1}`).join(" "),
  );
}

/** The inverse of `networkOf`. */
export function outlineOf({ nodes, edges }: Network) {
  const words = edges.map(({ source, target, directed, weight }) => {
    const ends = `${nodes[source].name}${directed ? ">" : "-"}${nodes[target].name}`;
    return weight === 1 ? ends : `${ends}=${weight}`;
  });
  return words.join(" ");
}

export function dense({ rows, columns, entries }: SparseMatrix) {
  const matrix = Array.from({ length: rows }, () => Array<number>(columns).fill(0));
  for (const [row, column, value] of entries) matrix[row][column] += value;
  return matrix;
}

/** The message of the input error that a call must end in. */
export async function messageOf(call: () => unknown) {
  const error: unknown = await Promise.resolve()
    .then(call)
    .then(
      () => "The call was not refused.",
      (thrown: unknown) => thrown,
    );
  if (error instanceof InputError) return error.message;
  throw error;
}

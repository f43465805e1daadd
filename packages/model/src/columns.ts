// Looks up the columns of the file that settings name.
import { InputError } from "@bilin/lyapunov";
import type { Attributes, AttributeValue, Network, NetworkEdge, NetworkNode } from "./network.js";
import { numberIn, type NumberOrColumn } from "./settings/values.js";
import { counted, quote, quoteSome } from "./text.js";

/** A node, an edge, or one of the rows that were merged into an edge. */
export interface Holder {
  readonly attributes?: Attributes;
}

/** The columns that a reader has put in fields of their own. */
const ownFields = ["weight", "noise", "cost", "decay"];

export function cellOf(holder: Holder, column: string): AttributeValue | undefined {
  const { attributes } = holder;
  if (attributes && Object.hasOwn(attributes, column)) return attributes[column];
  return ownFields.includes(column) ? (holder as Record<string, number>)[column] : undefined;
}

/** The rows of the file that an edge stands for. */
export function rowsOf(edge: NetworkEdge): readonly (Holder & { readonly weight: number })[] {
  return edge.parallel ?? [edge];
}

export function nodeLabel({ label, name }: NetworkNode): string {
  return label ?? name;
}

export function edgeLabel({ nodes }: Network, { source, target, directed }: NetworkEdge): string {
  return `${nodeLabel(nodes[source])} ${directed ? "→" : "–"} ${nodeLabel(nodes[target])}`;
}

export function columnsOf(network: Network, of: "node" | "edge"): string[] {
  const names = new Set<string>();
  const add = ({ attributes }: Holder): void => {
    for (const name in attributes) names.add(name);
  };
  if (of === "node") network.nodes.forEach(add);
  else for (const edge of network.edges) rowsOf(edge).forEach(add);
  const items: readonly Holder[] = of === "node" ? network.nodes : network.edges;
  const fields = ownFields.filter((name) => items.some((item) => name in item));
  return [...new Set([...names, ...fields])];
}

/** The file's own spelling of a column, whose name may be given in any case. */
export function findColumn(
  network: Network,
  of: "node" | "edge",
  name: string,
): string | undefined {
  const columns = columnsOf(network, of);
  if (columns.includes(name)) return name;
  return columns.find((column) => column.toLowerCase() === name.toLowerCase());
}

/** Like `findColumn`, but throws `InputError` about `setting` if there is no such column. */
export function requireColumn(
  network: Network,
  of: "node" | "edge",
  setting: string,
  name: string,
): string {
  const found = findColumn(network, of, name);
  if (found !== undefined) return found;
  const columns = columnsOf(network, of);
  const known = columns.length > 0 ? `Its ${of} columns are ${quoteSome(columns, 12)}.` : "";
  const side = network.sideTables?.find((table) => table.of === of);
  const table = of === "node" && !side ? "A table of nodes can be added with `nodes`." : "";
  const files = side ? `${network.name} with ${side.name}` : network.name;
  const fault = `\`${setting}\`: ${files} has no ${of} column ${quote(name)}.`;
  throw new InputError("unknown-column", [fault, known, table].filter(Boolean).join(" "));
}

/** How the cells of one column become numbers. */
export interface CellRule extends Pick<NumberOrColumn, "each" | "allows"> {
  readonly setting: string;
  /** What an empty cell counts as, with a note. Without it, an empty cell is an error. */
  readonly empty?: number;
}

/** The settings whose values are shares, for which a column may be headed as in "loss %". */
const shareSettings = ["loss", "efficacy"];
const percentHeader = /%|per ?cent|(?<![a-z])(?:pct|perc)(?![a-z])|[a-z]Pct/i;

/** Reads the numbers of one column, and counts its empty cells. */
class NumberColumn {
  readonly name: string;
  private readonly isPercent: boolean;
  private emptyCells = 0;

  constructor(
    private readonly network: Network,
    private readonly of: "node" | "edge",
    name: string,
    private readonly rule: CellRule,
  ) {
    this.name = requireColumn(network, of, rule.setting, name);
    this.isPercent = shareSettings.includes(rule.setting) && percentHeader.test(this.name);
  }

  /** `owner` gives the name of the node or edge, for a message. */
  read(holder: Holder, owner: () => string): number {
    const cell = cellOf(holder, this.name);
    if (cell === undefined && this.rule.empty !== undefined) {
      this.emptyCells++;
      return this.rule.empty;
    }
    const written = this.isPercent && !String(cell).includes("%") ? `${cell}%` : cell;
    const value = typeof written === "string" ? numberIn(written) : written;
    if (typeof value === "number" && this.rule.allows(value)) return value;
    const side = this.network.sideTables?.find(
      ({ of, columns }) => of === this.of && columns.includes(this.name),
    );
    const found = cell === undefined ? "is empty" : `has ${quote(String(cell))}`;
    throw new InputError(
      "bad-cell",
      `\`${this.rule.setting}\`: in ${(side ?? this.network).name}, the column ${quote(this.name)} ${found} ` +
        `at the ${this.of} ${quote(owner())}. Give ${this.rule.each}.`,
    );
  }

  notes(): string[] {
    const unit = this.isPercent ? [`Read the column ${quote(this.name)} as percent.`] : [];
    if (this.emptyCells === 0) return unit;
    const cells = counted(this.emptyCells, "empty cell");
    return [...unit, `The column ${quote(this.name)} has ${cells}, taken as ${this.rule.empty}.`];
  }
}

/** The number in a setting that is a number or a column, or undefined if it names a column. */
export function constantOf(value: number | string): number | undefined {
  return typeof value === "number" ? value : numberIn(value);
}

/** The numbers of a node column. Adds to `notes`. */
export function nodeColumn(
  network: Network,
  name: string,
  rule: CellRule,
  notes: string[],
): number[] {
  const column = new NumberColumn(network, "node", name, rule);
  const numbers = network.nodes.map((node) => column.read(node, () => node.name));
  notes.push(...column.notes());
  return numbers;
}

/** One number for each node, from a setting that is a number or a column. Adds to `notes`. */
export function nodeNumbers(
  network: Network,
  value: number | string,
  rule: CellRule,
  notes: string[],
): number[] {
  const constant = constantOf(value);
  if (constant !== undefined) return network.nodes.map(() => constant);
  return nodeColumn(network, String(value), rule, notes);
}

/** For each of `edges`, the number that each of its rows has in a column. Adds to `notes`. */
export function rowColumn(
  network: Network,
  edges: readonly number[],
  name: string,
  rule: CellRule,
  notes: string[],
): number[][] {
  const column = new NumberColumn(network, "edge", name, rule);
  const numbers = edges.map((index) => {
    const edge = network.edges[index];
    return rowsOf(edge).map((row) => column.read(row, () => edgeLabel(network, edge)));
  });
  notes.push(...column.notes());
  return numbers;
}

/** Like `rowColumn`, for a setting that is a number or a column. */
export function rowNumbers(
  network: Network,
  edges: readonly number[],
  value: number | string,
  rule: CellRule,
  notes: string[],
): number[][] {
  const constant = constantOf(value);
  if (constant === undefined) return rowColumn(network, edges, String(value), rule, notes);
  return edges.map((edge) => rowsOf(network.edges[edge]).map(() => constant));
}

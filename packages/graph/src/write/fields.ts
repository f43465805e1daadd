/** The columns that a file gets for its nodes and edges, whatever its format. */
import type { Attributes, AttributeValue, EdgeRow, Network } from "@bilin/model";
import { checkLimit } from "../limits.js";
import { keyOf, labelKeys } from "../read/keys.js";
import type { Value } from "./csv.js";

/** One column's values, by node or by edge. */
export type Field = readonly [name: string, values: ArrayLike<Value>];

/** Named lists with one value per edge. */
export type Columns = Readonly<Record<string, ArrayLike<Value>>>;

/** A network, and the results to write with it. */
export interface Annotated {
  readonly network: Network;
  readonly edgeResults: readonly Field[];
  readonly nodeResults: readonly Field[];
}

export function isPresent(value: Value): value is AttributeValue {
  return typeof value === "number" ? Number.isFinite(value) : (value ?? undefined) !== undefined;
}

export function hasValues([, values]: Field): boolean {
  return Array.from(values).some(isPresent);
}

export function recordOf(fields: readonly Field[], index: number): Record<string, Value> {
  return Object.fromEntries(fields.map(([name, values]) => [name, values[index]]));
}

/** The properties with these keys, where at least one item has them. */
function propertyFields<T>(items: readonly T[], keys: readonly (keyof T & string)[]): Field[] {
  return keys.map((key): Field => [key, items.map((item) => item[key] as Value)]).filter(hasValues);
}

interface Owner {
  readonly attributes?: Attributes;
  readonly parallel?: readonly EdgeRow[];
}

function valueIn(attributes: Attributes | undefined, name: string): AttributeValue | undefined {
  return attributes && Object.hasOwn(attributes, name) ? attributes[name] : undefined;
}

/** The different values that an item has in a column: several where merged rows differ. */
export function valuesOf({ attributes, parallel = [] }: Owner, name: string): AttributeValue[] {
  const shared = valueIn(attributes, name);
  if (shared !== undefined) return [shared];
  return parallel.flatMap((row) => valueIn(row.attributes, name) ?? []);
}

/** The names of the columns that came from the file. */
export function attributeNames(items: readonly Owner[]): string[] {
  const names = new Set<string>();
  const add = ({ attributes }: Owner): void => {
    for (const name in attributes) names.add(name);
  };
  for (const item of items) {
    item.parallel?.forEach(add);
    add(item);
  }
  return [...names];
}

/**
 * `ours`, followed by the file's own columns. Where the rows of a merged edge differ, a cell lists
 * their values, as in "L1; L2". A column gets the prefix file_ if it has the name of one of ours, or
 * a key in `meaningful`, under which it would be read back as something else.
 */
export function withAttributes(
  ours: readonly Field[],
  items: readonly Owner[],
  meaningful: readonly string[],
): Field[] {
  const names = attributeNames(items);
  checkLimit("cells", names.length * items.length, "The table to write");
  const oursByKey = new Map(ours.map(([name, values]) => [keyOf(name), values]));
  const taken = new Set([...oursByKey.keys(), ...names.map(keyOf)]);
  const fields = [...ours];
  for (const name of names) {
    const values = items.map((item) => {
      const listed = valuesOf(item, name);
      return listed.length > 1 ? listed.join("; ") : listed.at(0);
    });
    const twin = oursByKey.get(keyOf(name));
    if (twin && values.every((value, index) => value === twin[index])) continue;
    let free = name;
    if (twin || meaningful.includes(keyOf(name))) {
      while (taken.has(keyOf(free))) free = `file_${free}`;
      taken.add(keyOf(free));
    }
    fields.push([free, values]);
  }
  return fields;
}

/** The edges' own numbers, then `results`, then the file's columns. `leading` comes before all. */
export function edgeFields(
  { edges }: Network,
  results: readonly Field[],
  leading: readonly Field[] = [],
): Field[] {
  const ours = [...leading, ...propertyFields(edges, ["weight", "noise", "cost"]), ...results];
  return withAttributes(ours, edges, ["source", "target", "cost", "directed", "undirected"]);
}

/** What a format for graphs holds for each node, beside its id. */
export function nodeFields({ network: { nodes }, nodeResults }: Annotated): Field[] {
  const buses: Field[] = [
    ["busName", nodes.map(({ bus }) => bus?.name)],
    ["kV", nodes.map(({ bus }) => bus?.kv)],
  ];
  const ours = [...propertyFields(nodes, ["decay", "x", "y"]), ...buses.filter(hasValues)];
  const fields = withAttributes([...ours, ...nodeResults], nodes, ["id", "key"]);
  const hasLabels = fields.some(([name]) => labelKeys.includes(keyOf(name)));
  if (!hasLabels && nodes.every(({ name, id }) => name === id)) return fields;
  // Labels that repeat are an attribute, and are written back as they came.
  const repeating = fields.find(([name]) => keyOf(name) === "label");
  const labels = repeating?.[1] ?? nodes.map(({ name }) => name);
  return [["label", labels], ...fields.filter((field) => field !== repeating)];
}

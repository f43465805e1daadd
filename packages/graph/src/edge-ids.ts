import type { Network } from "@bilin/model";
import { keyOf } from "./read/keys.js";
import { attributeNames, valuesOf } from "./write/fields.js";

/** The usual names of a column of edge ids, best first. */
const idKeys = [
  /^id$/,
  /^(?:edge|link|line|branch|pipe|arc|cable|road|segment)(?:id|no|name)$/,
  /^(?:uid|uuid|suid|idx|key|lid)$/,
  /^(?:name|edge|link|line|branch|pipe)$/,
  /^(?:fid|objectid|gid)$/,
];

/** Each network's column, found once. Null where it has none. */
const idColumns = new WeakMap<Network, string | null>();

/** The best column that has a usual name, and in which no two edges share a value. */
function findIdColumn({ edges }: Network): string | null {
  const names = attributeNames(edges);
  const isUnique = (name: string): boolean => {
    const ids = edges.flatMap((edge) => [...new Set(valuesOf(edge, name))]);
    return new Set(ids).size === ids.length;
  };
  const candidates = idKeys.flatMap((key) => names.filter((name) => key.test(keyOf(name))));
  return candidates.find(isUnique) ?? null;
}

/** The ids that the file or the caller gave an edge: several where parallel edges were merged. */
export function edgeIds(network: Network, edge: number): string[] {
  if (!idColumns.has(network)) idColumns.set(network, findIdColumn(network));
  const column = idColumns.get(network);
  return column ? valuesOf(network.edges[edge], column).map(String) : [];
}

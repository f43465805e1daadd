import { quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { findEnds } from "./names.js";
import type { Headed } from "./table.js";

/** Whether a row is the header of a table of edges that Cytoscape exported. */
export function isCytoscapeHeader(row: readonly string[]): boolean {
  const keys = row.slice(0, 200).map(keyOf);
  const has = (key: string): boolean => keys.includes(key) || keys.includes(`shared${key}`);
  return has("name") && has("interaction");
}

/** The ends in a name such as "A (binds) B". A node's name may hold brackets too. */
function splitName(name: string, relation: string): string[] | undefined {
  const parts = name.split(` (${relation}) `);
  if (parts.length === 2) return parts;
  return name.length > 1000 ? undefined : /^(.+?) \([^()]*\) (.+)$/.exec(name)?.slice(1);
}

/**
 * Cytoscape's table of edges has no columns for the ends, only names such as "A (binds) B". This
 * adds the two columns. Any other table is returned as it is.
 */
export function withCytoscapeEnds(table: Headed, draft: Draft): Headed {
  const { header, rows, lines } = table;
  if (!header || !isCytoscapeHeader(header) || findEnds(header)) return table;
  const keys = header.map(keyOf);
  const relation = keys.findIndex((key) => key.endsWith("interaction"));
  const endsIn = (row: readonly string[], column: number): string[] | undefined =>
    splitName(row[column] ?? "", row[relation] ?? "");
  const column = keys.findIndex((key, it) => /^(?:shared)?name$/.test(key) && endsIn(rows[0], it));
  if (column < 0 || draft.options.source !== undefined) return table;
  draft.note(`Took the ends from names such as ${quote(rows[0][column])}.`);
  draft.usedKeys.push(keys[column]);
  draft.spend(rows.length * header.length);
  const extended = rows.map((row, index) => {
    const ends = endsIn(row, column);
    if (ends) return [...header.map((_, it) => row[it] ?? ""), ...ends];
    const fault = `the name ${quote(row[column] ?? "")} does not show the edge's ends.`;
    throw draft.fault(lines[index], `${fault} Write it as "A (relation) B".`, "missing-end");
  });
  return { ...table, header: [...header, "source", "target"], rows: extended };
}

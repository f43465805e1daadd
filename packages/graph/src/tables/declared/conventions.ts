import type { Draft } from "../../read/draft.js";
import type { Headed } from "../table.js";
import type { Row } from "./columns.js";

/** What the comments above a table, as SNAP, KONECT and CAIDA write them, say about all its rows. */
export interface Conventions {
  readonly isDirected: boolean;
  /** Whether the ends are known to be the first two columns, as in all of KONECT. */
  readonly hasEndsFirst: boolean;
  /** Whether sources and targets are two kinds of node, each numbered from 1. */
  readonly isBipartite: boolean;
  /** Whether the third column holds codes for the kind of relation, and no weights. */
  readonly hasRelationCodes: boolean;
}

export function conventionsOf(table: Headed, draft: Draft): Conventions {
  const { comments, rows, delimiter, header } = table;
  const says = (pattern: RegExp): boolean => comments.some((line) => pattern.test(line));
  const isCoded = (row: Row): boolean => /^\d+\|\d+\|(?:-1|0)$/.test(row.slice(0, 3).join("|"));
  const conventions = {
    isDirected: says(/^\s*(?:directed (?:graph|network)|asym\b)/i),
    hasEndsFirst: !header && says(/^\s*(?:bip|a?sym)\b/i),
    isBipartite: says(/^\s*bip\b/i),
    hasRelationCodes:
      !header &&
      (says(/<(?:provider|peer)-as>/i) ||
        /as-rel/i.test(draft.name) ||
        (delimiter === "|" && rows.slice(0, 1000).every(isCoded))),
  };
  if (conventions.isBipartite) {
    draft.note("The network is bipartite: its sides' nodes are called L1, L2, … and R1, R2, …");
  }
  if (conventions.hasRelationCodes && !draft.weightChoice) {
    draft.note("Column 3 holds CAIDA's codes for the relation of two networks, and no weights.");
  }
  return conventions;
}

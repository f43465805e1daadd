import { quote, quoteSome } from "@bilin/model/text";
import { readDirection } from "../../read/direction.js";
import type { Draft } from "../../read/draft.js";
import { keyOf } from "../../read/keys.js";
import { no, yes, type Declared, type FreeColumns, type Row } from "./columns.js";

/** Which way a row's edge runs: from its source to its target, against that, or both ways. */
export type Way = "forward" | "backward" | "both";

/** How one kind of column spells the ways. */
interface Code extends Readonly<Partial<Record<Way, RegExp>>> {
  /** Matches the column's key. */
  readonly key: RegExp;
  /** A value without which the column is taken to mean something else. */
  readonly needs?: RegExp;
  /** Whether such tables may have a row for each direction of a two-way link. */
  readonly mayRepeat?: boolean;
  /** Whether the source is where the edge starts, whatever other columns say. Our exports rely on it. */
  readonly isFinal?: boolean;
}

// GMNS's dir_flag is not among them: it says only which way a link's shape is drawn.
const travel =
  /^(?:(?:is)?oneway|dir|direction(?:ality)?|dirtravel|traveldir(?:ection)?|flowdir(?:ection)?)$/;

/** The first code that explains a column holds for it. */
// prettier-ignore
const codes: readonly Code[] = [
  // Gephi
  { key: /^(?:type|direction)$/, needs: /^(?:directed|undirected|mutual)$/i, forward: /^directed$/i, both: /^(?:undirected|mutual)$/i, isFinal: true },
  // STRING's actions
  { key: /^(?:is)?directional$/, forward: yes, both: no, mayRepeat: true },
  { key: /^(?:is)?(?:undirected|bidirectional|twoway)$/, forward: no, both: yes, mayRepeat: true },
  // Geofabrik's extracts and HERE, in which F means "from" and T means "to"
  { key: travel, needs: /^B$/, forward: /^F$/, backward: /^T$/, both: /^B$/, mayRepeat: true },
  // OpenStreetMap, OSMnx and ArcGIS
  { key: /^(?:is)?oneway$/, forward: /^(?:true|t|yes|y|1|1\.0|ft)$/i, backward: /^(?:-1|-1\.0|reverse|tf)$/i, both: /^(?:false|f|no|n|0|0\.0|b|both|reversible|alternating|na|nan|none|unknown|\[.*\])$/i, mayRepeat: true },
  // AequilibraE and TransCAD
  { key: travel, forward: /^\+?1(?:\.0)?$/, backward: /^-1(?:\.0)?$/, both: /^0(?:\.0)?$/, mayRepeat: true },
  { key: travel, forward: /^(?:forwards?|ft|ab|one[ _-]?way|uni-?directional|in ?direction)$/i, backward: /^(?:backwards?|reversed?|tf|ba|in ?opposite ?direction)$/i, both: /^(?:both(?: ?directions| ways)?|two[ _-]?way|bi-?directional)$/i, mayRepeat: true },
];

/** Whether a column of this name could be read as the directions. */
export function mayGiveDirections(name: string): boolean {
  const key = keyOf(name);
  return /^(?:is)?directed$/.test(key) || codes.some((code) => !code.isFinal && code.key.test(key));
}

const ways = ["forward", "backward", "both"] as const;

function wayOf(code: Code, cell = ""): Way | undefined {
  return ways.find((way) => code[way]?.test(cell));
}

/** A code explains a column if it knows every value, or the one that it needs. */
function explains(code: Code, values: readonly string[]): boolean {
  if (code.needs) return values.some((value) => code.needs?.test(value));
  return values.length > 0 && values.every((value) => wayOf(code, value));
}

export type DeclaredWay = Declared<Way | undefined> & Pick<Code, "mayRepeat" | "isFinal">;

/** A column called directed can mean nothing else, so a cell that is no truth value is an error. */
function statedWay(free: FreeColumns, draft: Draft): DeclaredWay | undefined {
  const column = free
    .called(/^(?:is)?directed$/)
    .find((it) => free.table.rows.some((row) => row[it]));
  if (column === undefined) return undefined;
  const of = (row: Row, line: number): Way | undefined => {
    const isDirected = readDirection(row[column], line, draft);
    if (isDirected === undefined) return undefined;
    return isDirected ? "forward" : "both";
  };
  return { columns: [column], of };
}

function codedWay(
  free: FreeColumns,
  taken: readonly number[],
  draft: Draft,
): DeclaredWay | undefined {
  for (const code of codes) {
    const column = free
      .called(code.key)
      .find((it) => !taken.includes(it) && explains(code, free.values(it)));
    if (column === undefined) continue;
    const others = free.values(column).filter((value) => !wayOf(code, value));
    if (others.length > 0 && draft.options.directed === undefined) {
      const name = quote(free.name(column));
      draft.note(
        `Some rows have no direction in ${name}, but ${quoteSome(others, 3)}, which was ignored.`,
      );
    }
    return {
      columns: [column],
      of: (row) => wayOf(code, row[column]),
      mayRepeat: code.mayRepeat,
      isFinal: code.isFinal,
    };
  }
  const [unread] = free.called(/^(?:is)?oneway$/).filter((it) => free.values(it).length > 0);
  if (unread !== undefined && draft.options.directed === undefined) {
    const holds = `${quote(free.name(unread))} holds ${quoteSome(free.values(unread), 4)}`;
    draft.note(`Took no direction from the table, though ${holds}. Write yes, no or -1 there.`);
  }
  return undefined;
}

/** Each row's way, by a column such as is_directed or oneway. The `taken` columns hold signs. */
export function declaredWay(
  free: FreeColumns,
  taken: readonly number[],
  draft: Draft,
): DeclaredWay | undefined {
  const [stated, coded] = [statedWay(free, draft), codedWay(free, taken, draft)];
  if (coded?.isFinal) return coded;
  const way = stated ?? coded;
  if (!way) return undefined;
  const [column] = way.columns;
  if (draft.options.directed === undefined) {
    draft.note(`Took each edge's direction from the column ${quote(free.name(column))}.`);
  }
  // STRING says apart whether the first protein is the one that acts.
  const acts = free.truthColumn(/^aisacting$/);
  const isTurned = (row: Row): boolean => acts !== undefined && no.test(row[acts] ?? "");
  const of = (row: Row, line: number): Way | undefined => {
    const own = way.of(row, line) ?? coded?.of(row, line);
    return own === "forward" && isTurned(row) ? "backward" : own;
  };
  return { columns: acts === undefined ? [column] : [column, acts], of, mayRepeat: way.mayRepeat };
}

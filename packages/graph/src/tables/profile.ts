import { countsUp, meaningOfCells, type Meaning } from "../read/meanings.js";
import { looksNumeric } from "../read/numbers.js";

/** What the first rows of a table show about one column. */
export interface Profile {
  /** By row. A missing value is "". */
  readonly cells: readonly string[];
  readonly values: ReadonlySet<string>;
  /** The share of the rows that have a value. */
  readonly filled: number;
  readonly kind: "whole" | "fraction" | "text";
  readonly meaning: Meaning | undefined;
  /** Whether it rises by one from each row to the next, over three rows or more. */
  readonly countsRows: boolean;
}

function kindOf(values: readonly string[]): Profile["kind"] {
  if (!values.every((value) => /^\d+$/.test(value) || looksNumeric(value))) return "text";
  const isFraction = (value: string): boolean =>
    /[.,]/.test(value) && !Number.isInteger(Number(value.replace(",", ".")));
  return values.some(isFraction) ? "fraction" : "whole";
}

export function profileOf(rows: readonly (readonly string[])[], column: number): Profile {
  const cells = rows.map(({ [column]: cell = "" }) => (/^(?:-|\\N)$/.test(cell) ? "" : cell));
  const present = cells.filter(Boolean);
  const values = new Set(present);
  return {
    cells,
    values,
    filled: present.length / Math.max(1, rows.length),
    kind: kindOf([...values]),
    meaning: meaningOfCells(present.slice(0, 1000)),
    countsRows: cells.length >= 3 && countsUp(cells),
  };
}

/** What two columns would make as the ends of edges. */
export interface PairProfile {
  /** How many values occur in both. */
  readonly shared: number;
  /** The shared values, as a share of the values in either column. */
  readonly overlap: number;
  /** The shares of the rows that would be self-loops, and that would repeat an earlier edge. */
  readonly loops: number;
  readonly repeats: number;
  /** The share of the rows whose target is the next row's source, as along a path. */
  readonly chained: number;
}

export function profilePair(source: Profile, target: Profile): PairProfile {
  const rows = Math.max(1, source.cells.length);
  const shared = [...source.values].filter((value) => target.values.has(value)).length;
  const edges = new Set(source.cells.map((cell, row) => `${cell}\n${target.cells[row]}`));
  const share = (test: (cell: string, row: number) => boolean): number =>
    source.cells.filter(test).length / rows;
  return {
    shared,
    overlap: shared / Math.max(1, source.values.size + target.values.size - shared),
    loops: share((cell, row) => cell === target.cells[row]),
    repeats: 1 - edges.size / rows,
    chained: share((cell, row) => row === 0 || cell === target.cells[row - 1]),
  };
}

/** Whether the edges from a column without repeated values lead back to where they started. */
export function hasCycle(source: Profile, target: Profile): boolean {
  const next = new Map(source.cells.map((cell, row) => [cell, target.cells[row]]));
  const walkOf = new Map<string, number>();
  return source.cells.some((start, walk) => {
    let node: string | undefined = start;
    for (; node !== undefined && !walkOf.has(node); node = next.get(node)) walkOf.set(node, walk);
    return node !== undefined && walkOf.get(node) === walk;
  });
}

/** Whether two pairs of columns give nearly the same network, with other names for its nodes. */
export function areRenamings(first: readonly Profile[], second: readonly Profile[]): boolean {
  const [forward, backward] = [new Map<string, string>(), new Map<string, string>()];
  let clashes = 0;
  for (const end of [0, 1]) {
    first[end].cells.forEach((name, row) => {
      const other = second[end].cells[row];
      if (name === "" || other === "") return;
      if (!forward.has(name)) forward.set(name, other);
      if (!backward.has(other)) backward.set(other, name);
      if (forward.get(name) !== other || backward.get(other) !== name) clashes++;
    });
  }
  return clashes <= 0.1 * first[0].cells.length;
}

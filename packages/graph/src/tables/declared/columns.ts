/** Finds the columns that state a fact about each row, such as its direction. */
import type { Draft } from "../../read/draft.js";
import { keyOf } from "../../read/keys.js";
import { columnName, widthOf, type Headed } from "../table.js";

export type Row = readonly string[];

/** A fact that some columns state about each row. */
export interface Declared<T> {
  readonly columns: readonly number[];
  of(row: Row, line: number): T;
}

export const yes = /^(?:true|t|yes|y|1|1\.0)$/i;
export const no = /^(?:false|f|no|n|0|0\.0)$/i;

/** A column with more different values than this states no fact. */
const mostValues = 2000;

/** The columns of a table that are neither its ends nor named by a setting. */
export class FreeColumns {
  readonly all: readonly number[];

  constructor(
    readonly table: Headed,
    readonly ends: readonly [source: number, target: number],
    draft: Draft,
  ) {
    const width = Math.max(table.header?.length ?? 0, widthOf(table.rows.slice(0, 100)));
    this.all = [...Array(Math.min(1000, width)).keys()].filter(
      (column) => !ends.includes(column) && !draft.isReserved(columnName(table, column)),
    );
  }

  name(column: number): string {
    return columnName(this.table, column);
  }

  key(column: number): string {
    return keyOf(this.table.header?.[column] ?? "");
  }

  /** Those whose keys match. */
  called(key: RegExp): number[] {
    return this.all.filter((column) => key.test(this.key(column)));
  }

  /** The different values of a column, apart from empty cells. None if there are too many. */
  values(column: number): string[] {
    const values = new Set<string>();
    for (const row of this.table.rows) {
      if (row[column]) values.add(row[column]);
      if (values.size > mostValues) return [];
    }
    return [...values];
  }

  /** The first column with a matching key that holds nothing but yes and no. */
  truthColumn(key: RegExp): number | undefined {
    return this.called(key).find((column) => {
      const values = this.values(column);
      return values.length > 0 && values.every((value) => yes.test(value) || no.test(value));
    });
  }
}
